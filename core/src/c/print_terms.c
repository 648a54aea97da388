/* Prints results as nested terms. */

enum { TEXT, ARGUMENT };

static Word *is_nested;

static const Spelling *spelling_of(Word node) { return &spellings[tag_of(net.words[node])]; }

/* The node whose stem a socket is. */
static Word node_at(Word socket) {
    Word node = net.nodes[socket];
    return node != NONE && (int)port_of(socket) == spelling_of(node)->stem ? node : NONE;
}

static bool is_symbol(Word node, const char *name, uint32_t arity) {
    return node != NONE && symbol_of(node)->arity == arity && spelling_of(node)->stem == 0 && strcmp(symbol_of(node)->name, name) == 0;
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

/* The node that is written in place at a socket. */
static Word child_at(Word socket) {
    Word node = node_at(net.across[socket]);
    return node != NONE && is_nested[node] ? node : NONE;
}

/* Whether values come from this end of its wire. */
static bool is_source(Word socket) {
    char own = direction_of(socket), other = direction_of(net.across[socket]);
    return own != other ? own > other : socket < net.across[socket];
}

static void print_wire(Word far) {
    const char *sigils[] = {WRITE_SIGIL, READ_SIGIL};
    Word first = far < net.across[far] ? far : net.across[far];
    fputs(sigils[is_source(far)], stdout);
    /* Where a result's line does not name it, its wire can. */
    if (!NAMES_RESULTS && first < result_count && result_names[first]) fputs(result_names[first], stdout);
    else printf("%s%llu", WIRE_PREFIX, (unsigned long long)wire_number(far));
}

static void push_text(const char *text) { push_pair(&tasks, (Word)(uintptr_t)text, TEXT); }

static bool open_numeral(Word node) {
    unsigned long long count = 0;
    Word last = NONE;
    for (; is_symbol(node, SUCCESSOR, 1); node = child_at(last), count++) last = net.first_sockets[node] + 1;
    if (is_symbol(node, ZERO, 0) && (count > 0 || HAS_ZERO_NUMERAL)) {
        printf("%llu%s", count, NUMERAL_SUFFIX);
        return true;
    }
    for (unsigned long long i = 0; i < count; i++) {
        printf("%s(", SUCCESSOR);
        push_text(")");
    }
    if (count > 0) push_pair(&tasks, last, ARGUMENT);
    return count > 0;
}

static void push_operand(Word socket, const Spelling *outer, bool is_left, bool is_right) {
    const Spelling *inner = child_at(socket) == NONE ? NULL : spelling_of(child_at(socket));
    bool has_brackets = inner && inner->level >= 0 && outer->level >= 0 && (is_left || is_right) &&
        (inner->level > outer->level || inner->groups_right != outer->groups_right || (inner->level == outer->level && is_right != outer->groups_right));
    if (has_brackets) push_text(")");
    push_pair(&tasks, socket, ARGUMENT);
    if (has_brackets) push_text("(");
}

/* Opens a whole run of cells at once: in brackets if it is a whole list. */
static void open_list(Word node) {
    static List heads;
    const Spelling *cell = spelling_of(node);
    Word tail = NONE;
    for (; node != NONE && spelling_of(node) == cell; node = child_at(tail)) {
        push(&heads, net.first_sockets[node] + 1);
        tail = net.first_sockets[node] + 2;
    }
    bool is_whole = is_symbol(node, cell->nil, 0);
    if (is_whole) push_text("]");
    else push_operand(tail, cell, false, true);
    while (heads.count > 0) {
        if (!is_whole) push_text(arguments[cell->first_argument].after);
        push_operand(pop(&heads), cell, !is_whole, false);
        if (is_whole) push_text(heads.count > 0 ? ", " : "[");
    }
}

static void open_node(Word node) {
    const Spelling *spelling = spelling_of(node);
    Word first = net.first_sockets[node];
    if (is_number(net.words[node])) {
        printf("%lld", (long long)plain(net.words[node]));
    } else if (spelling->nil) {
        open_list(node);
    } else if (is_symbol(node, CONS, 2) && !is_symbol(child_at(first + 1), CONS, 2)) {
        push_pair(&tasks, first + 2, ARGUMENT);
        push_text(CONS_OPERATOR);
        push_pair(&tasks, first + 1, ARGUMENT);
    } else if (!open_numeral(node)) {
        fputs(spelling->opening, stdout);
        for (uint32_t count = spelling->argument_count; count > 0; count--) {
            const Argument *argument = &arguments[spelling->first_argument + count - 1];
            push_text(argument->after);
            push_operand(first + argument->port, spelling, count == 1, count == spelling->argument_count);
        }
    }
}

static void print_node(Word node) {
    for (open_node(node); tasks.count > 0;) {
        Word kind = pop(&tasks), task = pop(&tasks);
        if (kind == TEXT) fputs((const char *)(uintptr_t)task, stdout);
        else if (child_at(task) != NONE) open_node(child_at(task));
        else print_wire(net.across[task]);
    }
}

/* Prints the term of a stem, or else the name of the socket's wire. */
static void print_term(Word socket) {
    if (node_at(socket) == NONE) print_wire(socket);
    else print_node(node_at(socket));
}

static void print_net(void) {
    find_nested_nodes();
    for (size_t result = 0; result < result_count; result++) {
        if (NAMES_RESULTS) printf("%s%s", result_names[result] ? result_names[result] : "", CONNECTIVE);
        print_term(net.across[result]);
        putchar('\n');
    }
    for (Word root = 0; root < net.node_count; root++) {
        if (spelling_of(root)->stem < 0) {
            print_node(root);
        } else {
            Word socket = net.first_sockets[root] + (Word)spelling_of(root)->stem, far = net.across[socket];
            if (is_nested[root] || net.nodes[far] == NONE || node_at(far) < root) continue;
            print_term(is_source(socket) ? socket : far);
            fputs(CONNECTIVE, stdout);
            print_term(is_source(socket) ? far : socket);
        }
        putchar('\n');
    }
}
