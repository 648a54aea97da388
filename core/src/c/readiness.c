/* Tells which pairs would start a loop before the table that it copies is whole. Such a loop leaves a copy of
   the front waiting for each round, and what it puts out has holes in turn. */

enum { SHORT_CHAIN = 4, MOST_SEARCHED = 1 << 16 };

static bool lacks_table(Word node) {
    uint32_t table = tag_of(node) < WAITING ? symbols[tag_of(node)].table : 0;
    return table && !arrived(fields(node)[table - 1]);
}

/* Whether a node is or feeds a function that would start a loop on it, or a loop whose table has not come.
   While a copy is unfinished, any table may be that. What only feeds a sort is not early. */
static bool is_early(Word node, bool is_copy_unfinished) {
    if (tag_of(node) < WAITING && symbols[tag_of(node)].is_sort) return true;
    for (unsigned length = 0; length < SHORT_CHAIN && node && tag_of(node) < WAITING; length++, node = consumer_of(node)) {
        const Symbol *own = &symbols[tag_of(node)];
        if (own->is_starter || (own->table && is_copy_unfinished) || lacks_table(node)) return true;
    }
    return false;
}

/* Whether a node might start a loop on a table with holes, if it ran out of turn. */
static bool must_wait(Word node) { return tag_of(node) < WAITING && (symbols[tag_of(node)].is_iteration || is_early(node, false)); }

/* What a search has found, the worst last. */
typedef enum { WHOLE_TREE, LARGE_TREE, HOLED_TREE } Finding;

static Finding search_for_hole(Word tree) {
    static List pending;
    pending.count = 0;
    push(&pending, tree);
    for (size_t words = 0; pending.count > 0; words++) {
        if (words == MOST_SEARCHED) return LARGE_TREE;
        Word part = arrived(pop(&pending));
        if (!part) return HOLED_TREE;
        for (uint32_t i = 0; tag_of(part) < WAITING && i < symbols[tag_of(part)].arity; i++) push(&pending, fields(part)[i]);
    }
    return WHOLE_TREE;
}

/* The worst among the tables that a pair and the functions that it feeds will need. */
static Finding search_tables(Word node, Word facing) {
    if (tag_of(node) >= WAITING) return WHOLE_TREE;
    Finding worst = symbols[tag_of(node)].is_starter || symbols[tag_of(node)].is_sort ? search_for_hole(facing) : WHOLE_TREE;
    for (unsigned length = 0; length < SHORT_CHAIN && node; length++, node = consumer_of(node))
        for (uint32_t tables = symbols[tag_of(node)].future_tables; tables; tables &= tables - 1) {
            Finding own = search_for_hole(fields(node)[LOWEST_BIT(tables)]);
            if (own > worst) worst = own;
        }
    return worst;
}
