/* Builds the net in stages, and prints the terms of its slots straight from the heap. */

/* By slot: the outer end of its wire or 0, one more than the inner slot of its bridge, and the
   last term that was printed through it. */
static Word *slots, *bridges, *entered, term_count;

/* What each empty cell is called since the last stage: twice its last slot and one, or twice its
   number and two. This is a hash table of cells and those codes. */
static Word *names, name_count, name_capacity, wire_count;

static Word *name_of(Word cell) {
    if (2 * name_count >= name_capacity) {
        Word *old = names, old_capacity = name_capacity;
        name_capacity = 2 * name_capacity + 64, name_count = 0;
        names = new_table(2 * name_capacity);
        for (Word i = 0; i < old_capacity; i++)
            if (old[2 * i]) *name_of(old[2 * i]) = old[2 * i + 1];
    }
    Word at = mixed(cell) % name_capacity;
    while (names[2 * at] && names[2 * at] != cell) at = (at + 1) % name_capacity;
    if (!names[2 * at]) names[2 * at] = cell, name_count++;
    return &names[2 * at + 1];
}

static void name_open_slots(void) {
    if (name_count > 0) memset(names, 0, 2 * name_capacity * sizeof(Word));
    name_count = 0;
    for (Word slot = 0; slot < slot_count; slot++) {
        while (slots[slot] && take_from_wire(&slots[slot])) {}
        if (slots[slot] && (is_wire(slots[slot]) || has_tag(slots[slot], WAITING))) *name_of(slots[slot]) = 2 * slot + 1;
    }
}

typedef struct {
    enum { NODE, NAME, OPEN, CYCLE, UNNAMED } kind;
    Word subject;
} Found;

/* What a word leads to. `from` is one more than the slot that holds it, if one does. */
static Found find(Word word, Word from, bool crosses_bridges) {
    for (;;) {
        if (from && entered[from - 1] == term_count) return (Found){CYCLE, from - 1};
        if (from) entered[from - 1] = term_count;
        while (is_wire(word) && *fields(word)) word = *fields(word);
        if (!is_wire(word) && !has_tag(word, WAITING)) return (Found){NODE, word};
        Word *name = name_of(word), slot = *name / 2;
        if (!*name) *name = 2 * ++wire_count;
        if (*name % 2 == 0) return (Found){UNNAMED, *name / 2 - 1};
        if (slot + 1 == from) return (Found){OPEN, slot};
        if (!crosses_bridges || !bridges[slot]) return (Found){NAME, slot};
        from = bridges[slot];
        word = slots[from - 1];
    }
}

static bool is_named(Found found, const char *name, uint32_t arity) {
    return found.kind == NODE && symbols[tag_of(found.subject)].arity == arity && strcmp(symbols[tag_of(found.subject)].name, name) == 0;
}

static void print_leaf(Found found, bool is_tail) {
    if (is_tail) putchar(',');
    if (found.kind == CYCLE) printf("<Warning:%s is cyclic>", slot_names[found.subject]);
    else if (found.kind == UNNAMED) printf("<%c%llu>", 'a' + (int)(found.subject % 26), (unsigned long long)found.subject / 26 + 1);
    else fputs(slot_names[found.subject], stdout);
    if (is_tail) fputs("...", stdout);
}

/* Standard output takes a lock for each call, which a million short texts would feel. */
static char buffer[1 << 12];
static size_t buffered;

static void flush_texts(void) {
    fwrite(buffer, 1, buffered, stdout);
    buffered = 0;
}

static void print_text(const char *text) {
    for (; *text; buffer[buffered++] = *text++)
        if (buffered == sizeof buffer) flush_texts();
}

static void print_number(int64_t number) {
    char text[24] = "", *first = text + sizeof text - 1;
    uint64_t rest = (uint64_t)llabs(number);
    do *--first = (char)('0' + rest % 10);
    while (rest /= 10);
    if (number < 0) *--first = '-';
    print_text(first);
}

/* A task is a text and how often to repeat it, or a word and the tag of the list that it is the tail of. */
static void print_term(Word slot, bool crosses_bridges) {
    static List tasks;
    const Word IS_TEXT = (Word)1 << 63;
    Word list = 0;
    term_count++;
    for (Found found = find(slots[slot], slot + 1, crosses_bridges);;) {
        const Spelling *spelling = found.kind == NODE ? &spellings[tag_of(found.subject)] : NULL;
        if (!spelling) {
            flush_texts();
            if (found.kind == OPEN && found.subject == slot) fputs("<EMPTY>", stdout);
            else print_leaf(found, list);
        } else if (is_number(found.subject)) {
            print_text(list ? ":" : "");
            print_number(plain(found.subject));
        } else if (list && is_named(found, spellings[list].nil, 0)) {
            print_text("]");
        } else if (spelling->nil) {
            print_text(list ? "," : "[");
            push_pair(&tasks, fields(found.subject)[1], tag_of(found.subject));
            push_pair(&tasks, fields(found.subject)[0], 0);
        } else {
            print_text(list ? ":" : "");
            print_text(spelling->opening);
            for (uint32_t count = spelling->argument_count; count > 0; count--) {
                const Argument *argument = &arguments[spelling->first_argument + count - 1];
                Word text = (Word)(uintptr_t)argument->after, *top = tasks.count ? tasks.items + tasks.count - 2 : NULL;
                if (top && top[1] & IS_TEXT && top[0] == text) top[1]++;
                else push_pair(&tasks, text, IS_TEXT | 1);
                push_pair(&tasks, fields(found.subject)[argument->port - 1], 0);
            }
        }
        while (tasks.count > 0 && (list = pop(&tasks)) & IS_TEXT)
            for (Word text = pop(&tasks); list != IS_TEXT; list--) print_text((const char *)(uintptr_t)text);
        if (tasks.count % 2 == 0) break;
        found = find(pop(&tasks), 0, crosses_bridges);
    }
    flush_texts();
}

static void print_unary(Word slot, const char *place) {
    unsigned long long count = 0;
    term_count++;
    Found found = find(slots[slot], slot + 1, true);
    for (; is_named(found, "S", 1); count++) found = find(*fields(found.subject), 0, true);
    if (is_named(found, "Z", 0)) printf("%llu", count);
    else if (found.kind == OPEN && count == 0) fputs("<EMPTY>", stdout);
    else fflush(stdout), fprintf(stderr, "error: `%s` is not a unary number", slot_names[slot]), stop(place);
}

static void reduce(void);

static void run_and_print(void) {
    slots = new_table(slot_count), bridges = new_table(slot_count), entered = new_table(slot_count);
    Word next_slot = 0, stage = 0;
    for (const uint32_t *action = actions; *action != END; action += 3) {
        uint32_t a = action[1], b = action[2];
        switch (*action) {
        case ADD: load(&nets[a], b, slots + next_slot), next_slot += b; break;
        case JOIN: link_words(slots[a], slots[b]), slots[a] = slots[b] = 0; break;
        case BRIDGE: bridges[b] = a + 1; break;
        case REDUCE: fflush(stdout), reduce(), name_open_slots(), generator = mixed(SEED + ++stage); break;
        case TEXT: fputs(texts[a], stdout); break;
        case TERM: print_term(a, b); break;
        case UNARY: print_unary(a, texts[b]); break;
        }
    }
}
