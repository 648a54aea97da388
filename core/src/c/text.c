/* Writes results. Standard output takes a lock for each call, and a call to copy memory takes longer than
   a short name deserves. So each text goes to a buffer with padding, which the next one overwrites. */

enum { BUFFER_BYTES = 1 << 16, PADDED_BYTES = sizeof PADDING };

static char buffer[BUFFER_BYTES + PADDED_BYTES];
static size_t buffered;

static void flush_texts(void) {
    fwrite(buffer, 1, buffered, stdout);
    fflush(stdout);
    buffered = 0;
}

static void print_string(const char *string) {
    for (; *string; buffer[buffered++] = *string++)
        if (buffered >= BUFFER_BYTES) flush_texts();
}

static inline void print_text(const Text *text) {
    if (UNLIKELY(text->length > PADDED_BYTES || buffered > BUFFER_BYTES)) {
        print_string(text->bytes);
    } else {
        memcpy(buffer + buffered, text->bytes, PADDED_BYTES);
        buffered += text->length;
    }
}

#define PRINT(literal) print_text(&(const Text)TEXT_OF(literal))

static void print_number(int64_t number) {
    char digits[24 + PADDED_BYTES] = "", *end = digits + 24, *first = end;
    uint64_t rest = (uint64_t)llabs(number);
    do *--first = (char)('0' + rest % 10);
    while (rest /= 10);
    if (number < 0) *--first = '-';
    print_text(&(Text){first, (size_t)(end - first)});
}

/* What is still to be written, in pairs of words. One whose second is negative is a text and how often to
   repeat it, so that depth costs no memory. Each printer gives the others their meaning. */
static List tasks;

static inline void push_text(const Text *text) {
    Word *top = tasks.count ? tasks.items + tasks.count - 2 : NULL;
    if (top && top[0] == (uintptr_t)text && (int64_t)top[1] < 0) top[1]--;
    else push_pair(&tasks, (uintptr_t)text, (Word)-1);
}

/* Prints the texts that are due, and takes the task under them if there is one. */
static inline bool next_task(Word *subject, Word *kind) {
    while (tasks.count > 0) {
        *kind = pop(&tasks), *subject = pop(&tasks);
        if ((int64_t)*kind >= 0) return true;
        for (Word left = *kind; left; left++) print_text((const Text *)(uintptr_t)*subject);
    }
    return false;
}
