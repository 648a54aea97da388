/* Renumbers the net so that only its shape shows: a breadth-first walk from the results, then the
   closed parts. Each of those starts at the node of its rarest symbol that gives the least code. */

typedef struct {
    List order;
    Word *numbers; /* by node, counted from 1 */
} Walk;

static Walk whole, trial;
static List code, parts, part_starts;
static Word *orbits, *symbol_counts;

static Word visit(Walk *walk, Word node) {
    if (!walk->numbers[node]) {
        push(&walk->order, node);
        walk->numbers[node] = walk->order.count;
    }
    return walk->numbers[node];
}

static void spread(Walk *walk, size_t next) {
    for (; next < walk->order.count; next++) {
        Word node = walk->order.items[next];
        for (uint32_t port = 0; port <= symbol_of(node)->arity; port++) {
            Word neighbour = net.nodes[net.across[net.first_sockets[node] + port]];
            if (neighbour != NONE) visit(walk, neighbour);
        }
    }
}

static void rewind_walk(Walk *walk, size_t count) {
    while (walk->order.count > count) walk->numbers[pop(&walk->order)] = 0;
}

/* Nodes that a symmetry exchanges share an orbit, whose root is the first that the walk met. */
static Word orbit(Word number) {
    while (orbits[number]) {
        if (orbits[orbits[number]]) orbits[number] = orbits[orbits[number]];
        number = orbits[number];
    }
    return number;
}

/* Whether a number is on a port that its neighbour's spelling leaves out. */
static bool is_label(Word number) {
    Word far = net.across[net.first_sockets[number]];
    const Spelling *spelling = &spellings[tag_of(net.words[net.nodes[far]])];
    bool is_shown = spelling->stem == (int)port_of(far);
    for (uint32_t i = 0; i < spelling->argument_count; i++) is_shown |= arguments[spelling->first_argument + i].port == port_of(far);
    return !is_shown;
}

/* Walks from a node and compares its code with `best`, giving up once it is greater. */
static int compare_start(Word start, const Word *best) {
    int order = best ? 0 : -1;
    rewind_walk(&trial, 0);
    visit(&trial, start);
    code.count = 0;
    for (size_t next = 0; next < trial.order.count && order <= 0; next++) {
        Word node = trial.order.items[next];
        size_t known = code.count;
        push(&code, symbol_of(node)->rank);
        if (is_number(net.words[node])) push(&code, is_label(node) ? 0 : net.words[node]);
        for (uint32_t port = 0; port <= symbol_of(node)->arity; port++) {
            Word far = net.across[net.first_sockets[node] + port];
            push_pair(&code, visit(&trial, net.nodes[far]), port_of(far));
        }
        for (; known < code.count && order == 0; known++) order = (code.items[known] > best[known]) - (code.items[known] < best[known]);
    }
    return order;
}

static Word rarest_tag(const Word *members, size_t count) {
    Word rarest = tag_of(net.words[members[0]]);
    for (size_t i = 0; i < count; i++) symbol_counts[tag_of(net.words[members[i]])]++;
    for (size_t i = 0; i < count; i++) {
        Word tag = tag_of(net.words[members[i]]);
        bool is_tied = symbol_counts[tag] == symbol_counts[rarest];
        if (is_tied ? symbols[tag].rank < symbols[rarest].rank : symbol_counts[tag] < symbol_counts[rarest]) rarest = tag;
    }
    for (size_t i = 0; i < count; i++) symbol_counts[tag_of(net.words[members[i]])] = 0;
    return rarest;
}

/* Appends a part as the length of its code, its nodes' count, its nodes in order, and its code. */
static void add_part(const Word *members, size_t count) {
    Word rarest = rarest_tag(members, count);
    size_t at = parts.count;
    push(&part_starts, at);
    for (size_t i = 0; i < count; i++) {
        Word number = whole.numbers[members[i]];
        if (tag_of(net.words[members[i]]) != rarest || orbit(number) != number) continue;
        int order = compare_start(members[i], parts.count > at ? parts.items + at + 2 + count : NULL);
        for (size_t j = 0; j < count && order == 0; j++) {
            Word a = orbit(whole.numbers[parts.items[at + 2 + j]]), b = orbit(whole.numbers[trial.order.items[j]]);
            if (a != b) orbits[a > b ? a : b] = a > b ? b : a;
        }
        if (order >= 0) continue;
        parts.count = at;
        push_pair(&parts, code.count, count);
        for (size_t j = 0; j < count; j++) push(&parts, trial.order.items[j]);
        for (size_t j = 0; j < code.count; j++) push(&parts, code.items[j]);
    }
}

static int compare_parts(const void *first, const void *second) {
    const Word *a = parts.items + *(const Word *)first, *b = parts.items + *(const Word *)second;
    for (size_t i = 0; i < a[0] && i < b[0]; i++) {
        Word x = a[2 + a[1] + i], y = b[2 + b[1] + i];
        if (x != y) return x < y ? -1 : 1;
    }
    return (a[0] > b[0]) - (a[0] < b[0]);
}

static void order_closed_parts(void) {
    size_t rooted = whole.order.count;
    trial.numbers = new_table(net.node_count);
    orbits = new_table(net.node_count);
    symbol_counts = new_table(WAITING);
    for (Word node = 0; node < net.node_count; node++) {
        if (whole.numbers[node]) continue;
        size_t first = visit(&whole, node) - 1;
        spread(&whole, first);
        add_part(whole.order.items + first, whole.order.count - first);
    }
    qsort(part_starts.items, part_starts.count, sizeof(Word), compare_parts);
    rewind_walk(&whole, rooted);
    for (size_t i = 0; i < part_starts.count; i++) {
        const Word *part = parts.items + part_starts.items[i];
        for (size_t j = 0; j < part[1]; j++) visit(&whole, part[2 + j]);
    }
}

static Word renumbered(const Graph *graph, Word socket) {
    Word node = net.nodes[socket];
    return node == NONE ? socket : graph->first_sockets[whole.numbers[node] - 1] + port_of(socket);
}

static void make_canonical(void) {
    whole.numbers = new_table(net.node_count);
    for (size_t result = 0; result < result_count; result++)
        if (net.nodes[net.across[result]] != NONE) visit(&whole, net.nodes[net.across[result]]);
    spread(&whole, 0);
    if (whole.order.count < net.node_count) order_closed_parts();

    Graph graph = new_graph(net.node_count, net.socket_count);
    for (size_t i = 0; i < net.node_count; i++) add_node(&graph, net.words[whole.order.items[i]]);
    for (Word socket = 0; socket < net.socket_count; socket++)
        graph.across[renumbered(&graph, socket)] = renumbered(&graph, net.across[socket]);
    net = graph;
}

static char direction_of(Word socket) {
    return net.nodes[socket] == NONE ? '=' : symbol_of(net.nodes[socket])->directions[port_of(socket)];
}

/* Wires are numbered from 1 as they are first printed. */
static Word *wire_numbers, wires_numbered;

static Word wire_number(Word socket) {
    if (!wire_numbers[socket]) wire_numbers[socket] = wire_numbers[net.across[socket]] = ++wires_numbered;
    return wire_numbers[socket];
}
