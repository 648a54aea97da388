/* Holds back a few elements that go down a long pipeline, so that others can join them. To follow such
   waves slows every pair, so only some slices look for the first. */

enum { BATCH = 8, STAGES = 16, FEWEST_SLICES_PER_LOOK = 16, MOST_SLICES_PER_LOOK = 256, PART_UNWATCHED = 4 };

static List held;

/* The stack is at least so high until the pairs that were let go on top of others are done. Till then those others get no turn. */
static size_t released_floor;

/* The interactions at which the held pairs are let go, or those that were are no longer watched. */
static long long wave_deadline;

static inline bool is_stage(Word node) { return tag_of(node) < WAITING && symbols[tag_of(node)].is_stage; }

/* The youngest goes on top, since it is the furthest behind. */
static void stack_held(void) {
    for (size_t i = 0; i < held.count; i++) push(&pairs, held.items[i]);
    held.count = 0;
}

/* Hears of a pair that has woken those above this height, and what it has added to the counter. */
static inline void follow_wave(Word owner, Word facing, int64_t cost, size_t height) {
    static unsigned passed;
    bool goes_on = cost > FUEL(-BATCH, 0) && is_stage(owner);
    for (size_t i = height; goes_on && i < pairs.count; i += 2) goes_on = is_stage(pairs.items[i]);
    passed = goes_on ? passed + 1 : 0;
    if (pairs.count < released_floor) {
        if (held.count == 0) released_floor = 0;
        stack_held();
        return;
    }
    if (passed < STAGES || pairs.count == height) return;
    passed = 0;
    if (pairs.count == 2 || pairs.count == released_floor || !symbols[tag_of(facing)].arity) return;
    if (held.count == 0) wave_deadline = interactions + SLICE;
    pairs.count -= 2;
    push_pair(&held, pairs.items[pairs.count], pairs.items[pairs.count + 1]);
}

/* It tells whether any was held. */
static bool release_waves(void) {
    if (held.count == 0) return false;
    if (released_floor == 0 || released_floor > pairs.count) released_floor = pairs.count > 0 ? pairs.count + 2 : 0;
    wave_deadline = interactions + SLICE;
    stack_held();
    return true;
}

/* Between two slices, it tells whether to follow waves in the next. */
static bool watches_waves(void) {
    static long long slices, next_look = FEWEST_SLICES_PER_LOOK;
    if (interactions >= wave_deadline) release_waves();
    if (++slices < next_look) return interactions < wave_deadline;
    long long gap = slices / PART_UNWATCHED;
    next_look += gap < FEWEST_SLICES_PER_LOOK ? FEWEST_SLICES_PER_LOOK : gap > MOST_SLICES_PER_LOOK ? MOST_SLICES_PER_LOOK : gap;
    return true;
}
