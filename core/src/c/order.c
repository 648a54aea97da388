/* Which pair goes next. Those that one has made active go in the order of their making, so they run as
   calls would, and walk memory as it was written. Only the consumers of a stream's batch go by how few
   nodes they add, and one that is buried comes up once the net has grown. So does the producer of a stream
   that a fold waits for, or a function whose other stream piles up. A loop that copies a table lets that be finished first. */

enum { LEAST_INTERACTIONS = 32, MOST_WOKEN = 8, MEMORY = 8, BACKLOG = 1 << 15, OLDEST = 8, OLDEST_PRODUCERS = 64 };
enum { MOST_PASSED = 64, MANY_NODES = 64, FAST_GROWTH = 1 << 12, MOST_STOPPED = 256 };
enum { SUSPECTS_BACKLOG = BACKLOG / 8, FOLLOWERS_BACKLOG = 8 * BACKLOG };

/* By the tag of its owner, a moving sum of the nodes that a pair adds. */
static int64_t growth[MARK];

/* The oldest pair that a fold waited for at the last look. While there is one, the next look comes sooner. */
static Word passed_over[2];

static inline bool is_producer(Word owner) { return growth[tag_of(owner)] > MEMORY * MANY_NODES; }

static inline void swap_pairs(Word *a, Word *b) {
    Word owner = a[0], facing = a[1];
    a[0] = b[0], a[1] = b[1];
    b[0] = owner, b[1] = facing;
}

/* Takes the pairs from `height` on, and what the one that woke them has added to the counter. */
static inline void arrange(Word owner, int64_t cost, size_t height) {
    Word *woken = pairs.items + height, *end = pairs.items + pairs.count;
    if (UNLIKELY(cost < FUEL(-LEAST_INTERACTIONS, 0))) {
        growth[tag_of(owner)] += nodes_in(cost) - growth[tag_of(owner)] / MEMORY;
        if (end - woken <= 2 * MOST_WOKEN) {
            for (Word *next = woken; next < end; next += 2)
                for (Word *pair = next; pair > woken && growth[tag_of(*pair)] > growth[tag_of(pair[-2])]; pair -= 2) swap_pairs(pair, pair - 2);
            return;
        }
    }
    for (; end - woken > 2; woken += 2) swap_pairs(woken, end -= 2);
}

/* Of the pairs that were woken from `height` on, moves those to the bottom that had better wait for the calls
   that were put off. It gives the height above them. */
static size_t sink_early(size_t height) {
    bool is_copy_unfinished = true;
    for (size_t i = 0; is_copy_unfinished && i < put_off.count; i += 2) is_copy_unfinished = symbols[tag_of(put_off.items[i])].is_copier;
    for (size_t i = height, end = height + 2 * MOST_WOKEN; HAS_TABLES && put_off.count > 0 && i < pairs.count && i < end; i += 2) {
        if (!is_early(pairs.items[i], is_copy_unfinished)) continue;
        for (size_t above = i; above > height; above -= 2) swap_pairs(pairs.items + above, pairs.items + above - 2);
        height += 2;
    }
    return height;
}

/* Of the pairs from `height` on, puts those that lack a table under the producers that are under way. */
static void sink_at_start(size_t height) {
    for (size_t i = height; i < pairs.count && i < 2 * MOST_PASSED; i += 2) {
        if (search_tables(pairs.items[i], pairs.items[i + 1]) != HOLED_TREE) continue;
        for (size_t above = i; above > 0; above -= 2) swap_pairs(pairs.items + above, pairs.items + above - 2);
    }
}

/* The position of the oldest pair that a fold waits for, if it did so the last time too, or the height of the stack. */
static size_t starved_pair(void) {
    for (size_t i = 0; i < pairs.count && i < 2 * OLDEST_PRODUCERS; i += 2) {
        const Word *pair = pairs.items + i;
        if (!is_awaited(pair[0]) || must_wait(pair[0])) continue;
        if (pair[0] == passed_over[0] && pair[1] == passed_over[1]) return i;
        passed_over[0] = pair[0], passed_over[1] = pair[1];
        return pairs.count;
    }
    passed_over[0] = 0;
    return pairs.count;
}

/* The position of the pair that should come up, or the height of the stack. */
static size_t buried_pair(bool may_follow) {
    size_t starved = starved_pair();
    if (starved < pairs.count) return starved;
    for (size_t i = 0; i < pairs.count && i < 2 * OLDEST; i += 2) {
        size_t tag = tag_of(pairs.items[i]);
        if ((growth[tag] < 0 || (tag < WAITING && symbols[tag].is_bounded)) && !must_wait(pairs.items[i])) return i;
    }
    size_t chosen = pairs.count, most = 0;
    for (size_t i = 0; i < pairs.count && i < 2 * OLDEST_PRODUCERS; i += 2) {
        size_t own = demand(pairs.items[i]);
        if (own > most && !must_wait(pairs.items[i])) chosen = i, most = own;
    }
    if (most > 0 || !may_follow) return chosen;
    for (size_t i = 0; i < pairs.count && i < 2 * OLDEST; i += 2) {
        Word owner = pairs.items[i];
        if (tag_of(owner) >= WAITING || !symbols[tag_of(owner)].is_follower || is_producer(owner) || must_wait(owner)) continue;
        if (search_tables(owner, pairs.items[i + 1]) == WHOLE_TREE) return i;
    }
    return chosen;
}

/* Whether the net has grown by more than so many nodes since it had the fewest, in which case that starts again. */
static bool has_grown(long long *fewest_nodes, long long most) {
    bool has_passed = live_nodes - *fewest_nodes > most;
    if (has_passed || live_nodes < *fewest_nodes) *fewest_nodes = live_nodes;
    return has_passed;
}

static void bring_up(size_t position) {
    for (size_t i = position; i + 2 < pairs.count; i += 2) swap_pairs(pairs.items + i, pairs.items + i + 2);
}

static void unbury(void) {
    static long long fewest_nodes, fewest_for_followers;
    bool may_follow = has_grown(&fewest_for_followers, FOLLOWERS_BACKLOG);
    if (!has_grown(&fewest_nodes, passed_over[0] ? SUSPECTS_BACKLOG : BACKLOG) && !may_follow) return;
    bring_up(buried_pair(may_follow));
}

/* If a slice has added many nodes and the pairs on top lack their tables, the next one may be what makes those. */
static void stop_early_starts(long long node_change) {
    if (!HAS_TABLES || node_change < FAST_GROWTH) return;
    for (size_t depth = 2; depth <= pairs.count && depth <= 2 * MOST_STOPPED; depth += 2) {
        if (lacks_table(pairs.items[pairs.count - depth])) continue;
        bring_up(pairs.count - depth);
        return;
    }
}
