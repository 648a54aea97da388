/* Prints results as stack code. A node with one output is written in place. Any other wire goes
   through a local: the end that is written first stores it, and the other fetches it. */

enum { TAKE, START, APPLY };

static Word *is_started;
static const char *separator;

static void print_word(const char *prefix, const char *word) {
    printf("%s%s%s", separator, prefix, word);
    separator = " ";
}

/* Stores the top in a wire's local at its first end. At its second, fetches it and is true. */
static bool print_local(Word socket) {
    bool is_stored = wire_numbers[socket] != 0;
    print_word(is_stored ? "" : BEFORE_STORED, WIRE_PREFIX);
    printf("%llu%s", (unsigned long long)wire_number(socket), is_stored ? "" : AFTER_STORED);
    return is_stored;
}

static uint32_t input_count(Word node) {
    uint32_t count = 0;
    for (const char *direction = symbol_of(node)->directions; *direction; direction++) count += *direction == '<';
    return count;
}

/* A node's inputs and then its outputs, as they are pushed. */
static Word pushed_socket(Word node, uint32_t index) {
    return net.first_sockets[node] + pushed_ports[symbol_of(node)->first_pushed + index];
}

static void push_task(Word kind, Word subject, Word wanted) {
    push_pair(&tasks, wanted, subject);
    push(&tasks, kind);
}

static void take(Word socket) {
    Word far = net.across[socket];
    if (!wire_numbers[socket] && direction_of(far) == '>' && !is_started[net.nodes[far]]) {
        push_task(START, net.nodes[far], far);
        return;
    }
    if (!wire_numbers[socket]) print_word("", PAIR);
    print_local(socket);
}

/* Writes a node's name, and leaves only the wanted output on the stack. */
static void apply(Word node, Word wanted) {
    uint32_t inputs = input_count(node), ports = symbol_of(node)->arity + 1;
    bool is_deepest_wanted = inputs < ports && pushed_socket(node, inputs) == wanted;
    print_word("", is_number(net.words[node]) ? "" : symbol_of(node)->name);
    if (is_number(net.words[node])) printf("%lld", (long long)plain(net.words[node]));
    for (uint32_t index = ports; index > inputs + is_deepest_wanted; index--)
        if (print_local(pushed_socket(node, index - 1))) print_word("", CONNECT);
    if (wanted != NONE && !is_deepest_wanted) print_local(wanted);
}

static void print_line(Word first_kind, Word first_subject, const char *result) {
    separator = LINE_START;
    push_task(first_kind, first_subject, NONE);
    while (tasks.count > 0) {
        Word kind = pop(&tasks), subject = pop(&tasks), wanted = pop(&tasks);
        if (kind == TAKE) take(subject);
        if (kind == APPLY) apply(subject, wanted);
        if (kind != START) continue;
        is_started[subject] = true;
        push_task(APPLY, subject, wanted);
        for (uint32_t index = input_count(subject); index > 0; index--) push_task(TAKE, pushed_socket(subject, index - 1), NONE);
    }
    if (result) print_word(BEFORE_STORED, result);
    puts(result ? AFTER_STORED : "");
}

static bool feeds_an_input(Word node) {
    for (uint32_t index = input_count(node); index <= symbol_of(node)->arity; index++)
        if (direction_of(net.across[pushed_socket(node, index)]) != '>') return true;
    return false;
}

static void print_net(void) {
    is_started = new_table(net.node_count);
    for (size_t result = 0; result < result_count; result++) print_line(TAKE, result, result_names[result]);
    /* What is left after the nodes that feed no input lies on cycles. */
    for (int on_cycles = 0; on_cycles < 2; on_cycles++)
        for (Word node = 0; node < net.node_count; node++)
            if (!is_started[node] && (on_cycles || !feeds_an_input(node))) print_line(START, node, NULL);
}
