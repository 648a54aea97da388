/* Finds out what waits for a producer's output. */

enum { LONGEST_CHAIN = 16 };

/* The node that a word leads to, or zero if that has not come yet. */
static Word arrived(Word word) {
    while (word && is_wire(word)) word = *fields(word);
    return word;
}

/* The function that waits for a symbol's node, or zero. */
static Word consumer_of(Word node) {
    Word next = 0;
    for (uint32_t outputs = symbols[tag_of(node)].outputs; outputs && !next; outputs &= outputs - 1)
        next = arrived(fields(node)[LOWEST_BIT(outputs)]);
    return next && tag_of(next) < WAITING ? next : 0;
}

/* How many functions wait in a chain for a node's output, if one of them has its other stream at hand. */
static unsigned demand(Word node) {
    unsigned length = 0;
    bool has_backlog = false;
    while (length < LONGEST_CHAIN && tag_of(node) < WAITING) {
        Word next = consumer_of(node);
        if (!next) break;
        uint32_t zipped = symbols[tag_of(next)].zipped;
        has_backlog |= zipped && arrived(fields(next)[zipped - 1]);
        node = next, length++;
    }
    return has_backlog ? length : 0;
}

/* Whether a node is a fold or the like, or one waits for its output. That of a tree counts only for a loop of walks. */
static bool is_awaited(Word node) {
    bool is_loop = tag_of(node) < WAITING && symbols[tag_of(node)].is_tree_loop;
    for (unsigned length = 0; length <= LONGEST_CHAIN && node && tag_of(node) < WAITING; length++, node = consumer_of(node))
        if (symbols[tag_of(node)].is_sink || (is_loop && symbols[tag_of(node)].is_tree_fold)) return true;
    return false;
}
