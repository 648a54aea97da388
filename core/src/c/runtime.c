/* Reduction. Rules call each other until the fuel of a slice ends or the stack is deep. Then every
   pending call puts its pair off and answers with fresh wires, so no tail calls are needed. */

static List pairs, put_off, deferred, stuck;

#ifdef __GNUC__
#define STACK_POSITION() ((uintptr_t)__builtin_frame_address(0))
#else
#define STACK_POSITION() ((uintptr_t)&(char){0})
#endif

/* Nested calls stay within `stack_span` from `stack_start`, whose middle they start at. Any system
   gives this default. */
uintptr_t stack_start, stack_span = 512 << 10;

static void limit_stack(void) {
#ifdef RLIMIT_STACK
    struct rlimit limit;
    if (getrlimit(RLIMIT_STACK, &limit) == 0) stack_span = limit.rlim_cur < 8 << 20 ? (uintptr_t)limit.rlim_cur : 8 << 20;
#endif
}

/* Ends the slice when calls have nested too deep, whichever way the stack grows. */
#define CHECK_STACK() \
    if (UNLIKELY(STACK_POSITION() - stack_start > stack_span)) fuel = exhausted(fuel)

COLD int64_t exhausted(int64_t fuel) {
    int64_t unused = (fuel >> 28) + 1;
    interactions -= unused;
    return fuel - FUEL(unused, 0);
}

static void trace(int64_t fuel, uint32_t rule) {
    fprintf(stderr, "%lld: %s\n", interactions + slice - (fuel >> 28) + 1, rule_lines[rule]);
}

/* Positions are doubled, as tags are in words. The owner often comes from the last look-up, so the compiler must
   not add it to the rest, which is known sooner. */
static inline Word look_up(const uint32_t *table, Word run, Word owner) {
    uintptr_t start = (uintptr_t)table + run * (sizeof *table / 2);
    CONCEAL(start);
    return *(const uint32_t *)(start + owner * (sizeof *table / 2));
}

static inline void push_pair(List *list, Word owner, Word facing) {
    if (UNLIKELY(list->count + 2 > list->capacity)) grow(list);
    Word *top = list->items + list->count;
    list->count += 2, top[0] = owner, top[1] = facing;
}

/* Replaces a full wire by the word that its other end left. */
static inline bool take_from_wire(Word *word) {
    Word content = is_wire(*word) ? *fields(*word) : 0;
    if (!content) return false;
    release(0, fields(*word));
    *word = content;
    return true;
}

static inline bool outranks(Word a, Word b) { return tag_of(a) > tag_of(b); }

static void link_words(Word a, Word b) {
    while (take_from_wire(&a)) {}
    while (take_from_wire(&b)) {}
    if (is_wire(a) && a == b) release(0, fields(a));
    else if (is_wire(a)) *fields(a) = b;
    else if (is_wire(b)) *fields(b) = a;
    else if (outranks(b, a)) push_pair(&pairs, b, a);
    else push_pair(&pairs, a, b);
}

typedef int64_t Entry(int64_t fuel, Word owner, Word facing);
static Entry *const entries[MARK];

/* A pair from the stack may fire those that it makes active until it has led to so many interactions. The
   floor is the fuel that is left then. */
enum { NESTED_INTERACTIONS = 24 };
static int64_t nesting_floor, nested_pairs;

/* Links two words in an entry, and may fire the pair that this makes. */
static inline int64_t meet(int64_t fuel, Word a, Word b) {
    Word node = a, other = b;
    if (UNLIKELY(is_wire(a))) node = b, other = a;
    if (is_wire(other) && !is_wire(node) && !*fields(other)) return *fields(other) = node, fuel;
    Word partner = is_wire(other) ? *fields(other) : other;
    if (UNLIKELY(is_wire(node) || is_wire(partner) || fuel < nesting_floor)) return link_words(a, b), fuel;
    if (is_wire(other)) release(0, fields(other));
    nested_pairs++;
    return outranks(partner, node) ? entries[tag_of(partner)](fuel, partner, node) : entries[tag_of(node)](fuel, node, partner);
}

/* The fuel under which a loop has its list looked at, which may be in a later slice, and the same
   within this one. */
static int64_t look_due, look;

static void look_at(int64_t fuel) { look_due = fuel, look = fuel > 0 ? fuel : 0; }

/* About how many calls were nested when the last were put off. */
static int64_t cut_frames;

/* The rounds of folds that this slice has finished in a loop. */
static int64_t folded;

/* Takes those, and gives them if the last few folds could have nested on the machine stack. */
static int64_t rounds_of_short_folds(bool has_put_off) {
    static int64_t length, longest;
    int64_t rounds = folded;
    length += rounds, folded = 0;
    if (has_put_off && length > 0) {
        longest -= longest / 4;
        if (longest < length) longest = length;
        length = 0;
    }
    return longest > 0 && longest <= (int64_t)stack_span / FRAME_BYTES ? rounds : 0;
}

NOINLINE static void put_call_off(Word node, Word facing) {
    if (put_off.count == 0) cut_frames = llabs((intptr_t)(STACK_POSITION() - stack_start - stack_span / 2)) / FRAME_BYTES;
    push_pair(&put_off, node, facing);
}

/* Takes the node of a function that cannot fire, whose gap is still to be filled. */
static inline void defer(int64_t fuel, Word node, Word facing) {
    if (fuel < 0 && !is_wire(facing) && !outranks(facing, node)) put_call_off(node, facing);
    else push_pair(&deferred, node, facing);
}

/* Links one of those, once all calls have returned. */
COLD void link_deferred(void) {
    Word facing = pop(&deferred);
    link_words(pop(&deferred), facing);
}

/* Gives free blocks back if that is due, also within a long slice. It tells under what fuel to ask again. */
static int64_t do_chores(void) {
    static long long last;
    long long now = interactions + slice - (counter >> 28);
    if (now - last >= BETWEEN_CHORES) last = now, give_back();
    int64_t next = counter - FUEL(BETWEEN_CHORES, 0), low = FUEL(slice, 0) / 2;
    return next > low ? next : low;
}

/* Starts a slice. The calls that were put off go under the pairs that were woken since `height`,
   innermost on top, so that consumers keep up with producers. Erasers go above all. */
static void refuel(size_t height, int64_t fired, int64_t forks, int64_t numbers) {
    size_t woken = pairs.count - height, waiting = put_off.count;
    size_t under = 0;
    for (size_t i = 0; i < waiting; i += 2) push_pair(&pairs, 0, 0), under += fields(put_off.items[i]) ? 2 : 0;
    if (under > 0) memmove(pairs.items + height + under, pairs.items + height, woken * sizeof(Word));
    for (size_t above = height + under + woken; put_off.count > 0;) {
        Word facing = pop(&put_off), owner = pop(&put_off);
        size_t *next = fields(owner) ? &height : &above;
        pairs.items[*next] = owner, pairs.items[*next + 1] = facing, *next += 2;
    }
    interactions += slice - (counter >> 28);
    live_nodes += nodes_in(counter - (1 << 27));
    int64_t wanted = fired * PER_PAIR < FOR_STREAMS ? fired * PER_PAIR : FOR_STREAMS;
    wanted += forks * PER_FORK + (waiting > 0 ? (int64_t)waiting / 2 - 1 : 0) * PER_FRAME;
    wanted += ((numbers < cut_frames ? numbers : cut_frames) + rounds_of_short_folds(waiting > 0)) * PER_PAIR;
    slice -= slice / 16;
    if (slice < wanted) slice = wanted;
    if (slice < SHORTEST_SLICE) slice = SHORTEST_SLICE;
    if (slice > SLICE) slice = SLICE;
    int64_t until_look = counter > look_due ? counter - look_due : 0;
    counter = FUEL(slice, 1 << 27);
    look_at(counter - until_look);
}
