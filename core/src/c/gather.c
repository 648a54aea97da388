/* Moves the nodes of a long list next to each other, if splitting, merging or filtering has scattered them. */

/* A stretch is scattered if so many of its nodes are in none of the recent neighbourhoods. Once nodes move, fewer
   will do: a list that was moved in pieces would jump between two places. */
enum { STRETCH = 64, SCATTERED = 44, STILL_SCATTERED = 22, NEIGHBOURS = 4, RECENT = 256 };

/* A shorter list is in the cache, and so is a heap of one region. */
enum { LEFT_IN_PLACE = 8 * STRETCH };
enum { SHORTEST_PAUSE = 1 << 8, LONGEST_PAUSE = 1 << 12, PAUSE_PER_NODE_IN_VAIN = 8 };

/* Goes on while the list is scattered, and gives the number of nodes that it has passed. */
static int64_t walk_and_gather(Word first, unsigned arity, unsigned tail) {
    static Word *orderly_lists[WIDEST + 1];
    uint32_t recent[RECENT] = {0};
    unsigned shift = 6, strangers = STRETCH;
    while ((size_t)1 << shift < NEIGHBOURS * arity * sizeof(Word)) shift++;
    int64_t walked = 0;
    for (Word *place = fields(first) + tail; bytes_used < bytes_allowed / 4;) {
        if (strangers < (walked > LEFT_IN_PLACE ? STILL_SCATTERED : SCATTERED)) break;
        strangers = 0;
        for (unsigned i = 0; i < STRETCH; i++, walked++, place = fields(*place) + tail) {
            while (take_from_wire(place)) {}
            if (!has_tag(*place, tag_of(first))) return walked;
            Word *old = fields(*place);
            PREFETCH(block_at(address(old) + 1024)), PREFETCH(block_at(address(old) + 1088));
            uint32_t key = (uint32_t)(address(old) >> shift), *slot = &recent[(uint32_t)(key * 0x9E3779B1u) >> 24];
            strangers += *slot != key;
            *slot = key;
            if (walked < LEFT_IN_PLACE) continue;
            Word *block = take_block(&orderly_lists[arity], arity, TIGHT);
            for (unsigned field = 0; field < arity; field++) block[field] = ((volatile Word *)old)[field];
            mark_free(old);
            *place = word_of(tag_of(first), block);
        }
    }
    return walked;
}

/* Takes the look that is due. The nodes that it walks must be earned before the next. */
MAYBE_UNUSED NOINLINE static void gather(int64_t fuel, Word first) {
    static int64_t patience = SHORTEST_PAUSE;
    unsigned arity = regions.count > 1 && tag_of(first) < WAITING ? symbols[tag_of(first)].arity : 0, tail = arity;
    while (tail > 0 && !has_tag(fields(first)[tail - 1], tag_of(first))) tail--;
    int64_t walked = tail > 0 ? walk_and_gather(first, arity, tail - 1) : 0, in_vain = walked * PAUSE_PER_NODE_IN_VAIN;
    if (walked > LEFT_IN_PLACE) patience = SHORTEST_PAUSE;
    else if (patience < LONGEST_PAUSE) patience *= 2;
    look_at(fuel - FUEL(walked > LEFT_IN_PLACE ? walked / 2 : in_vain > patience ? in_vain : patience, 0));
}
