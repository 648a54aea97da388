/* Prints results as nested terms. */

enum { TEXT, ARGUMENT };

static Word *is_nested;

/* The node whose principal port a socket is. */
static Word principal_node(Word socket) {
    return net.nodes[socket] != NONE && port_of(socket) == 0 ? net.nodes[socket] : NONE;
}

static bool is_symbol(Word node, const char *name, uint32_t arity) {
    return node != NONE && symbol_of(node)->arity == arity && strcmp(symbol_of(node)->name, name) == 0;
}

static Word parent_of(Word node) {
    Word far = net.across[net.first_sockets[node]];
    return principal_node(far) == NONE ? net.nodes[far] : NONE;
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

/* The node that is written in place at an auxiliary socket. */
static Word child_at(Word socket) {
    Word node = principal_node(net.across[socket]);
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

static void open_node(Word node) {
    if (open_numeral(node)) return;
    Word first = net.first_sockets[node];
    if (is_symbol(node, CONS, 2) && !is_symbol(child_at(first + 1), CONS, 2)) {
        push_pair(&tasks, first + 2, ARGUMENT);
        push_text(CONS_OPERATOR);
        push_pair(&tasks, first + 1, ARGUMENT);
        return;
    }
    fputs(symbol_of(node)->name, stdout);
    if (symbol_of(node)->arity > 0) push_text(")");
    for (uint32_t port = symbol_of(node)->arity; port > 0; port--) {
        push_pair(&tasks, first + port, ARGUMENT);
        push_text(port == 1 ? "(" : ", ");
    }
}

/* Prints the term of a principal port, or else the name of the socket's wire. */
static void print_term(Word socket) {
    if (principal_node(socket) == NONE) print_wire(socket);
    else open_node(principal_node(socket));
    while (tasks.count > 0) {
        Word kind = pop(&tasks), task = pop(&tasks);
        if (kind == TEXT) fputs((const char *)(uintptr_t)task, stdout);
        else if (child_at(task) != NONE) open_node(child_at(task));
        else print_wire(net.across[task]);
    }
}

static void print_net(void) {
    find_nested_nodes();
    for (size_t result = 0; result < result_count; result++) {
        if (NAMES_RESULTS) printf("%s%s", result_names[result] ? result_names[result] : "", CONNECTIVE);
        print_term(net.across[result]);
        putchar('\n');
    }
    for (Word root = 0; root < net.node_count; root++) {
        Word socket = net.first_sockets[root], far = net.across[socket];
        if (is_nested[root] || net.nodes[far] == NONE || principal_node(far) < root) continue;
        print_term(is_source(socket) ? socket : far);
        fputs(CONNECTIVE, stdout);
        print_term(is_source(socket) ? far : socket);
        putchar('\n');
    }
}
