/* Memory. Class 0 is wire cells; any other class is the nodes with that many words. */

enum { CHUNK_WORDS = 4096, CHUNK_BYTES = 8 * CHUNK_WORDS, REGION_BYTES = 2 << 20 };

/* A chunk starts with a map that has a bit for each word, in groups of 64. That is set where a block
   starts that is free but not on a list. */
enum { GROUPS = CHUNK_WORDS / 64, GROUPS_PER_LIST = 8, CHUNKS_TRIED = 8 };

typedef struct {
    Word *items;
    size_t count, capacity;
} List;

static Word *free_lists[WIDEST + 1];
static List chunks[WIDEST + 1];
static size_t bytes_used, bytes_allowed = SIZE_MAX;

/* The interactions left before pending calls are put off, above a count of the nodes made. The rules
   pass it along, so this copy holds only while the runtime has the turn. */
#define FUEL(interactions, nodes) ((interactions) * (INT64_C(1) << 28) + (nodes))
static int64_t slice, counter = FUEL(0, 1 << 27);
static long long interactions, live_nodes; /* before this slice */

static inline int64_t nodes_in(int64_t cost) { return ((cost + (1 << 27)) & (FUEL(1, 0) - 1)) - (1 << 27); }

static _Noreturn void out_of_memory(void) {
    fprintf(stderr, "error: out of memory after at least %lld interactions, with %zu MB in use\n",
            interactions, bytes_used >> 20);
    exit(3);
}

#ifdef __linux__
#ifndef SYSTEM_ROOT
#define SYSTEM_ROOT ""
#endif

/* Lowers `least` to the limit of a control group and to that of each group around it. */
static void heed_groups(const char *mount, char *group, const char *limit_file, size_t *least) {
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        char path[8192];
        size_t limit;
        *end = 0;
        snprintf(path, sizeof path, SYSTEM_ROOT "/sys/fs/cgroup%s%s/%s", mount, group, limit_file);
        FILE *file = fopen(path, "r");
        if (file && fscanf(file, "%zu", &limit) == 1 && limit < *least) *least = limit;
        if (file) fclose(file);
    }
}
#endif

/* Linux grants more than it has and kills the process later, so stop at half of what there is. */
static void limit_memory(void) {
#ifdef __linux__
    size_t available = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    char line[4096];
    FILE *memberships = fopen(SYSTEM_ROOT "/proc/self/cgroup", "r");
    while (memberships && fgets(line, sizeof line, memberships)) {
        char *group = strstr(line, ":/");
        if (!group) continue;
        *group++ = 0;
        group[strcspn(group, "\n")] = 0;
        if (strcmp(line, "0:") == 0) heed_groups("", group, "memory.max", &available);
        else if (strstr(line, "memory")) heed_groups("/memory", group, "memory.limit_in_bytes", &available);
    }
    if (memberships) fclose(memberships);
    bytes_allowed = available / 2;
#endif
}

/* The blocks that last until the program ends. */
static List regions;

static void *counted(void *memory, size_t bytes) {
    bytes_used += bytes;
    if (!memory || bytes_used > bytes_allowed) out_of_memory();
    return memory;
}

COLD static void grow(List *list) {
    size_t more = list->capacity + 64;
    list->capacity += more;
    list->items = counted(realloc(list->items, list->capacity * sizeof(Word)), more * sizeof(Word));
}

static inline void push(List *list, Word item) {
    if (list->count == list->capacity) grow(list);
    list->items[list->count++] = item;
}

static inline Word pop(List *list) { return list->items[--list->count]; }

static inline Word address(const Word *block) { return (Word)(uintptr_t)block; }
static inline Word *block_at(Word address) { return (Word *)(uintptr_t)address; }

static inline Word *chunk_around(Word address) { return block_at(address / CHUNK_BYTES * CHUNK_BYTES); }

/* A table of zeroes that lasts until the program ends. */
static Word *new_table(size_t count) {
    Word *table = counted(calloc(count + 1, sizeof(Word)), count * sizeof(Word));
    push(&regions, (Word)(uintptr_t)table);
    return table;
}

/* An address is a multiple of 8, which leaves its low bits to a program with very many tags. */
#define TAG_MASK (MARK < 1 << 7 ? 0xFFu : MARK < 1 << 15 ? 0xFFFFu : 0x7FFFFu)
static inline bool is_number(Word word) { return HAS_NUMBERS && word & 1; }
static inline bool is_wire(Word word) { return !(word & TAG_MASK); }
static inline bool has_tag(Word word, unsigned tag) { return (word & TAG_MASK) == tag << 1; }
/* The bit of a number turns to the top, which puts it beyond all tags. */
static inline bool is_among(Word word, unsigned first, unsigned last) {
    uint32_t offset = (word & TAG_MASK) - (first << 1);
    return (offset >> 1 | offset << 31) <= last - first;
}
static inline unsigned tag_of(Word word) { return is_number(word) ? 1 : (word & TAG_MASK) >> 1; }
static inline Word *fields(Word word) { return (Word *)(uintptr_t)((word & ~(Word)TAG_MASK) >> 16); }
static inline Word word_of(unsigned tag, Word *block) { return (Word)(uintptr_t)block << 16 | tag << 1; }

static Word *new_chunk(void) {
    static Word *uncut, *end;
    if (end == uncut) {
#ifdef MADV_HUGEPAGE
        Word *region = counted(aligned_alloc(REGION_BYTES, REGION_BYTES), REGION_BYTES);
        if (regions.count > 0) madvise(region, REGION_BYTES, MADV_HUGEPAGE);
#else
        Word *region = counted(malloc(REGION_BYTES), REGION_BYTES);
#endif
        uncut = chunk_around(address(region) + CHUNK_BYTES - 1);
        end = chunk_around(address(region) + REGION_BYTES);
        if (address(end) >> 48) out_of_memory();
        push(&regions, address(region));
    }
    uncut += CHUNK_WORDS;
    return memset(uncut - CHUNK_WORDS, 0, GROUPS * sizeof(Word));
}

static unsigned count_bits(Word bits) {
    bits -= bits >> 1 & 0x5555555555555555u;
    bits = (bits & 0x3333333333333333u) + (bits >> 2 & 0x3333333333333333u);
    return (unsigned)(((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0Fu) * 0x0101010101010101u >> 56);
}

/* The thirds of a chunk that must be free. Single holes would scatter what is built in them, and a list that is
   gathered would gain nothing in the holes that it leaves. A third of the heap may be cut for the latter. */
typedef enum { LOOSE = 1, TIGHT = 2 } Packing;

static bool is_roomy(const Word *chunk, size_t size, Packing packing) {
    size_t free_count = 0;
    for (size_t group = 0; group < GROUPS; group++)
        if (chunk[group]) free_count += count_bits(chunk[group]);
    return 3 * free_count * size >= packing * (size_t)CHUNK_WORDS;
}

/* Goes on through the chunks of a class, and gives free blocks in the order of their addresses. */
NOINLINE static Word *new_free_list(unsigned class, Packing packing) {
    static uint64_t bytes_for_packing;
    static struct { size_t chunk, group; } cursors[WIDEST + 1];
    size_t size = class ? class : 1, *position = &cursors[class].chunk, *group = &cursors[class].group;
    if (3 * bytes_for_packing >= bytes_used) packing = LOOSE;
    List *own = &chunks[class];
    Word head = 0, *link = &head;
    for (size_t tried = 0; own->count > 0 && !head;) {
        Word *chunk = block_at(own->items[*position]);
        if (*group == GROUPS && !is_roomy(chunk, size, packing)) {
            if (tried++ == CHUNKS_TRIED) break;
            *position = (*position + 1) % own->count;
            continue;
        }
        *group %= GROUPS;
        for (size_t last = *group + GROUPS_PER_LIST; *group < last; chunk[(*group)++] = 0)
            for (Word bits = chunk[*group]; bits; bits &= bits - 1)
                link = block_at(*link = address(chunk + *group * 64 + LOWEST_BIT(bits)));
    }
    if (!head) {
        Word *chunk = new_chunk();
        if (packing == TIGHT) bytes_for_packing += CHUNK_WORDS * sizeof(Word);
        push(own, address(chunk));
        *group = GROUPS;
        for (size_t word = GROUPS; word + size <= CHUNK_WORDS; word += size) link = block_at(*link = address(chunk + word));
    }
    *link = 0;
    return block_at(head);
}

static inline void mark_free(Word *block) {
    Word *chunk = chunk_around(address(block));
    chunk[(block - chunk) / 64] |= (Word)1 << (block - chunk) % 64;
}

static void empty_into_maps(unsigned class) {
    while (free_lists[class]) {
        Word *block = free_lists[class];
        free_lists[class] = block_at(*block);
        mark_free(block);
    }
}

/* Whether few of a free list's first steps are leaps. */
static bool is_compact(const Word *block) {
    enum { SAMPLED_STEPS = 64, MOST_LEAPS = 11, LONGEST_STEP = 256 };
    unsigned leaps = 0;
    for (unsigned step = 0; step < SAMPLED_STEPS; step++, block = block_at(*block)) {
        if (!block) return false;
        leaps += *block - address(block) + LONGEST_STEP > 2 * LONGEST_STEP;
    }
    return leaps <= MOST_LEAPS;
}

/* By the lists alone, each copy of a structure would be more scattered than the one before. */
static void give_back(void) {
    for (unsigned class = 0; class <= WIDEST; class++)
        if (!is_compact(free_lists[class])) empty_into_maps(class);
}

static inline Word *take_block(Word **list, unsigned class, Packing packing) {
    Word *block = UNLIKELY(!*list) ? new_free_list(class, packing) : *list;
    *list = block_at(*block);
    return block;
}

static inline Word *allocate(unsigned class) { return take_block(&free_lists[class], class, LOOSE); }

static inline void release(unsigned class, Word *block) {
    *block = address(free_lists[class]);
    free_lists[class] = block;
}

static inline Word new_wire(void) {
    Word *cell = allocate(0);
    *cell = 0;
    return word_of(WIRE, cell);
}

static inline Word new_node(unsigned tag) {
    return word_of(tag, symbols[tag].arity ? allocate(symbols[tag].arity) : NULL);
}
