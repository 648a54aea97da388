/* The normal form as a port graph. Sockets are numbered: the results, then each node's ports. */

typedef struct {
    size_t node_count, socket_count;
    Word *words, *first_sockets; /* by node; of a word, only its tag or its number counts */
    Word *nodes, *across;        /* by socket */
} Graph;

static Graph net;

/* Plain trees are printed straight from the heap, and then the graph stays empty. */
static bool is_plain;

#define NONE UINT64_MAX

static Graph new_graph(size_t nodes, size_t sockets) {
    Graph graph = {0, result_count, new_table(nodes), new_table(nodes), new_table(sockets), new_table(sockets)};
    for (size_t result = 0; result < result_count; result++) graph.nodes[result] = NONE;
    return graph;
}

/* Gives the socket of the principal port. */
static Word add_node(Graph *graph, Word word) {
    Word first = graph->socket_count;
    for (uint32_t port = 0; port <= symbols[tag_of(word)].arity; port++) graph->nodes[graph->socket_count++] = graph->node_count;
    graph->words[graph->node_count] = word;
    graph->first_sockets[graph->node_count++] = first;
    return first;
}

static const Symbol *symbol_of(Word node) { return &symbols[tag_of(net.words[node])]; }
static Word port_of(Word socket) { return socket - net.first_sockets[net.nodes[socket]]; }

static void join(Word a, Word b) {
    net.across[a] = b;
    net.across[b] = a;
}

static Word read_node(Word node) {
    Word first = add_node(&net, node);
    for (uint32_t port = 0; port < symbols[tag_of(node)].arity; port++) push_pair(&tasks, fields(node)[port], first + port + 1);
    return first;
}

/* An empty cell remembers the socket of its first end. */
static Word mark_of(Word socket) { return socket << 19 | MARK << 1; }

/* Reads each pending word, and joins it to the socket that it faces. */
static void read_pending(void) {
    while (tasks.count > 0) {
        Word socket = pop(&tasks), word = pop(&tasks);
        /* A parked pair stands for its hole, as the other end of a wire would. */
        if (has_tag(word, WAITING)) word = fields(word)[HOLE];
        if (has_tag(word, MARK)) {
            join(socket, word >> 19);
        } else if (!is_wire(word)) {
            join(socket, read_node(word));
        } else {
            Word content = *fields(word);
            *fields(word) = mark_of(socket);
            if (content) push_pair(&tasks, content, socket);
        }
    }
}

static void read_pair(const Word *pair) {
    Word socket = read_node(pair[0]);
    push_pair(&tasks, pair[1], socket);
}

/* No root leads to a vicious circle, but each passes through a cell that holds a node. */
static void read_vicious_circles(void) {
    empty_into_maps(0);
    for (size_t chunk = 0; chunk < chunks[0].count; chunk++) {
        Word *cells = block_at(chunks[0].items[chunk]);
        for (size_t i = GROUPS; i < CHUNK_WORDS; i++) {
            if (cells[i / 64] >> i % 64 & 1 || is_wire(cells[i]) || tag_of(cells[i]) >= WAITING) continue;
            cells[i] = mark_of(read_node(cells[i]));
            read_pending();
        }
    }
}

static void read_back(const Word *ends) {
    /* Every auxiliary port is a word of the heap. */
    size_t nodes = (size_t)live_nodes, ports = nodes * WIDEST;
    if (ports > bytes_used / sizeof(Word)) ports = bytes_used / sizeof(Word);
    net = new_graph(nodes, result_count + nodes + ports);
    for (size_t result = 0; result < result_count; result++) push_pair(&tasks, ends[result], result);
    Word *cells = new_table(parked.count);
    for (size_t i = 0; i < parked.count; i++) {
        Word *own = fields(parked.items[i]), *hole = (Word *)(uintptr_t)own[HOLE];
        own[HOLE] = *hole = word_of(WIRE, &cells[i]);
        read_pair(own);
    }
    for (size_t i = 0; i < stuck.count; i += 2) {
        const Word *pair = stuck.items + i;
        if (!has_tag(pair[0], WAITING)) read_pair(pair);
        else *fields(fields(pair[0])[HOLE]) = fields(pair[1])[HOLE];
    }
    read_pending();
    if (net.node_count < nodes) read_vicious_circles();
}
