static void reduce(void);

/* Whether the net is nothing but an upright tree for each result. It takes the wires out of those. */
static bool has_plain_trees(Word *ends) {
    long long nodes = 0;
    for (size_t result = 0; result < result_count; result++) push(&tasks, address(ends + result));
    while (tasks.count > 0) {
        for (Word *field = block_at(pop(&tasks));; field = fields(*field)) {
            while (take_from_wire(field)) {}
            unsigned tag = tag_of(*field);
            if (tag == WIRE || tag == WAITING || !is_upright(tag)) return tasks.count = 0, false;
            nodes++;
            if (symbols[tag].arity == 0) break;
            for (uint32_t port = symbols[tag].arity; port > 1; port--) push(&tasks, address(fields(*field) + port - 1));
        }
    }
    return nodes == live_nodes;
}

static void run_and_print(void) {
    Word *ends = new_table(result_count);
    load(&start, result_count, ends);
    reduce();
    is_plain = has_plain_trees(ends);
    if (!is_plain) {
        read_back(ends);
        make_canonical();
        wire_numbers = new_table(net.socket_count);
    }
    print_results(ends);
}
