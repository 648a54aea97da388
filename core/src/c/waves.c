/* Holds back a single element that goes down a long pipeline, so that others can join it. To follow such
   waves slows every pair, so only some slices look for the first. */

enum { BATCH = 8, STAGES = 16, SLICES_PER_LOOK = 16 };

static List held;

/* The stack is at least so high until the pairs that were let go are done. Till then none is held. */
static size_t released_floor;

/* The interactions at which the held pairs are let go, or those that were are no longer watched. */
static long long wave_deadline;

/* Hears of a pair that has woken those above this height, and what it has added to the counter. */
static inline void follow_wave(Word owner, Word facing, int64_t cost, size_t height) {
    static unsigned passed;
    unsigned tag = tag_of(owner);
    passed = pairs.count == height + 2 && has_tag(pairs.items[height], tag) && cost > FUEL(-BATCH, 0) ? passed + 1 : 0;
    if (pairs.count < released_floor) released_floor = 0;
    if (passed < STAGES) return;
    passed = 0;
    if (released_floor > 0 || tag >= WAITING || !symbols[tag].is_stage || !symbols[tag_of(facing)].arity) return;
    if (held.count == 0) wave_deadline = interactions + SLICE;
    push_pair(&held, pairs.items[height], pairs.items[height + 1]);
    pairs.count = height;
}

/* Puts the youngest on top, since it is the furthest behind. It tells whether there was any. */
static bool release_waves(void) {
    if (held.count == 0) return false;
    released_floor = pairs.count + 1, wave_deadline = interactions + SLICE;
    for (size_t i = 0; i < held.count; i++) push(&pairs, held.items[i]);
    held.count = 0;
    return true;
}

/* Between two slices, it tells whether to follow waves in the next. */
static bool watches_waves(void) {
    static unsigned slices;
    if (interactions >= wave_deadline) release_waves();
    return ++slices % SLICES_PER_LOOK == 0 || interactions < wave_deadline;
}
