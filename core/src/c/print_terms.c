/* Prints results as nested terms. The *place* of a term is its word in a plain tree. In a graph it is twice
   its node, or for a wire one more than twice the far socket. */

static Word *is_nested;
static unsigned zero_tag, successor_tag, cons_tag;
static const Text opener = TEXT_OF("("), closer = TEXT_OF(")"), comma = TEXT_OF(", "), list_closer = TEXT_OF("]"), cons_operator = TEXT_OF(CONS_OPERATOR);

static const Spelling *spelling_of(Word node) { return &spellings[tag_of(net.words[node])]; }

static bool is_upright(unsigned tag) { return spellings[tag].stem == 0; }

/* The node whose stem a socket is. */
static Word node_at(Word socket) {
    Word node = net.nodes[socket];
    return node != NONE && (int)port_of(socket) == spelling_of(node)->stem ? node : NONE;
}

static bool is_symbol(unsigned tag, const char *name, uint32_t arity) {
    return symbols[tag].arity == arity && is_upright(tag) && strcmp(symbols[tag].name, name) == 0;
}

/* One that no place has, if there is no such symbol. */
static unsigned tag_named(const char *name, uint32_t arity) {
    unsigned tag = WIRE + 1;
    while (tag < WAITING && !is_symbol(tag, name, arity)) tag++;
    return tag;
}

static Word parent_of(Word node) {
    if (spelling_of(node)->stem < 0) return NONE;
    Word far = net.across[net.first_sockets[node] + (Word)spelling_of(node)->stem];
    return node_at(far) == NONE ? net.nodes[far] : NONE;
}

/* A vicious circle is cut open at the first node that is met twice on the way up. */
static void find_nested_nodes(void) {
    Word *climbers = new_table(net.node_count);
    is_nested = new_table(net.node_count);
    for (Word start = 0; start < net.node_count; start++) {
        Word node = start;
        for (; node != NONE && !climbers[node]; node = parent_of(node)) {
            climbers[node] = start + 1;
            is_nested[node] = parent_of(node) != NONE;
        }
        if (node != NONE && climbers[node] == start + 1) is_nested[node] = false;
    }
}

/* What is written at a socket. */
static Word place_at(Word socket) {
    Word far = net.across[socket], node = node_at(far);
    return node != NONE && is_nested[node] ? 2 * node : 2 * far + 1;
}

static inline Word word_at(Word place) { return is_plain ? place : place % 2 ? word_of(WIRE, NULL) : net.words[place / 2]; }

static inline unsigned tag_at(Word place) { return tag_of(word_at(place)); }

static inline Word argument_of(Word place, uint32_t port) {
    return is_plain ? fields(place)[port - 1] : place_at(net.first_sockets[place / 2] + port);
}

/* Whether values come from this end of its wire. */
static bool is_source(Word socket) {
    char own = direction_of(socket), other = direction_of(net.across[socket]);
    return own != other ? own > other : socket < net.across[socket];
}

static void print_wire(Word far) {
    Word first = far < net.across[far] ? far : net.across[far];
    print_string(is_source(far) ? READ_SIGIL : WRITE_SIGIL);
    /* Where a result's line does not name it, its wire can. */
    if (!NAMES_RESULTS && first < result_count && result_names[first]) print_string(result_names[first]);
    else PRINT(WIRE_PREFIX), print_number((int64_t)wire_number(far));
}

static inline void push_term(Word place) { push_pair(&tasks, place, 0); }

static void open_numeral(Word place) {
    int64_t count = 0;
    for (; tag_at(place) == successor_tag; count++) place = argument_of(place, 1);
    if (tag_at(place) == zero_tag) {
        print_number(count), PRINT(NUMERAL_SUFFIX);
        return;
    }
    for (; count > 0; count--) PRINT(SUCCESSOR "("), push_text(&closer);
    push_term(place);
}

static inline void push_operand(Word place, const Spelling *outer, bool is_left, bool is_right) {
    const Spelling *inner = outer->level >= 0 && tag_at(place) != WIRE ? &spellings[tag_at(place)] : NULL;
    bool has_brackets = inner && inner->level >= 0 && (is_left || is_right) &&
        (inner->level > outer->level || inner->groups_right != outer->groups_right || (inner->level == outer->level && is_right != outer->groups_right));
    if (has_brackets) push_text(&closer);
    push_term(place);
    if (has_brackets) push_text(&opener);
}

/* Opens a whole run of cells at once: in brackets if it is a whole list. */
static void open_list(Word place) {
    static List heads;
    const Spelling *cell = &spellings[tag_at(place)];
    for (unsigned tag = tag_at(place); tag_at(place) == tag; place = argument_of(place, 2)) push(&heads, argument_of(place, 1));
    bool is_whole = is_symbol(tag_at(place), cell->nil, 0);
    if (is_whole) PRINT("["), push_text(&list_closer);
    else push_operand(place, cell, false, true);
    while (heads.count > 0) {
        if (!is_whole) push_text(&arguments[cell->first_argument].after);
        push_operand(pop(&heads), cell, !is_whole, false);
        if (is_whole && heads.count > 0) push_text(&comma);
    }
}

/* Writes the start of a term, and leaves the rest as tasks. */
static inline void open_term(Word place) {
    unsigned tag = tag_at(place);
    const Spelling *spelling = &spellings[tag];
    if (tag == WIRE) {
        print_wire(place / 2);
    } else if (is_number(word_at(place))) {
        print_number(plain(word_at(place)));
    } else if (spelling->nil) {
        open_list(place);
    } else if (tag == cons_tag && tag_at(argument_of(place, 1)) != cons_tag) {
        push_term(argument_of(place, 2));
        push_text(&cons_operator);
        push_term(argument_of(place, 1));
    } else if (tag == successor_tag || (tag == zero_tag && HAS_ZERO_NUMERAL)) {
        open_numeral(place);
    } else {
        print_text(&spelling->opening);
        for (uint32_t count = spelling->argument_count; count > 0; count--) {
            const Argument *argument = &arguments[spelling->first_argument + count - 1];
            push_text(&argument->after);
            push_operand(argument_of(place, argument->port), spelling, count == 1, count == spelling->argument_count);
        }
    }
}

static void print_term(Word place) {
    Word kind;
    do open_term(place);
    while (next_task(&place, &kind));
}

/* The term of a stem, or else the name of the socket's wire. */
static void print_end(Word socket) { print_term(node_at(socket) == NONE ? 2 * socket + 1 : 2 * node_at(socket)); }

static void print_results(const Word *ends) {
    zero_tag = tag_named(ZERO, 0), successor_tag = tag_named(SUCCESSOR, 1), cons_tag = tag_named(CONS, 2);
    find_nested_nodes();
    for (size_t result = 0; result < result_count; result++) {
        if (NAMES_RESULTS) print_string(result_names[result] ? result_names[result] : ""), PRINT(CONNECTIVE);
        if (is_plain) print_term(ends[result]);
        else print_end(net.across[result]);
        PRINT("\n");
    }
    for (Word root = 0; root < net.node_count; root++) {
        if (spelling_of(root)->stem < 0) {
            print_term(2 * root);
        } else {
            Word socket = net.first_sockets[root] + (Word)spelling_of(root)->stem, far = net.across[socket];
            if (is_nested[root] || net.nodes[far] == NONE || node_at(far) < root) continue;
            print_end(is_source(socket) ? socket : far);
            PRINT(CONNECTIVE);
            print_end(is_source(socket) ? far : socket);
        }
        PRINT("\n");
    }
}
