/* Prints results as stack code. A node with one output is written in place. Any other wire goes
   through a local: the end that is written first stores it, and the other fetches it. */

enum { TAKE, START, APPLY };

static Word *is_started;
static const char *separator = LINE_START;

static void print_word(const char *prefix, const char *word) {
    print_string(separator), print_string(prefix), print_string(word);
    separator = " ";
}

/* Stores the top in a wire's local at its first end. At its second, fetches it and is true. */
static bool print_local(Word socket) {
    bool is_stored = wire_numbers[socket] != 0;
    print_word(is_stored ? "" : BEFORE_STORED, WIRE_PREFIX);
    print_number((int64_t)wire_number(socket));
    print_string(is_stored ? "" : AFTER_STORED);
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
    if (is_number(net.words[node])) print_number(plain(net.words[node]));
    for (uint32_t index = ports; index > inputs + is_deepest_wanted; index--)
        if (print_local(pushed_socket(node, index - 1))) print_word("", CONNECT);
    if (wanted != NONE && !is_deepest_wanted) print_local(wanted);
}

static void print_tasks(Word first_kind, Word first_subject) {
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
}

/* Whether the principal port is the only output. */
static bool is_upright(unsigned tag) {
    const Symbol *symbol = &symbols[tag];
    bool is_data = symbol->directions[0] == '>';
    for (uint32_t port = 1; port <= symbol->arity; port++) is_data &= symbol->directions[port] == '<';
    return is_data;
}

/* Only a leaf can start the line, so each of the other `words` has its space. */
static void print_plain_tree(Word word) {
    Word kind;
    do {
        for (const Symbol *symbol; (symbol = &symbols[tag_of(word)])->arity > 0;) {
            const uint32_t *inputs = pushed_ports + symbol->first_pushed;
            push_text(&words[tag_of(word)]);
            for (uint32_t index = symbol->arity - 1; index > 0; index--) push_pair(&tasks, fields(word)[inputs[index] - 1], TAKE);
            word = fields(word)[inputs[0] - 1];
        }
        print_word("", is_number(word) ? "" : symbols[tag_of(word)].name);
        if (is_number(word)) print_number(plain(word));
    } while (next_task(&word, &kind));
}

static void end_line(const char *result) {
    if (result) print_word(BEFORE_STORED, result), PRINT(AFTER_STORED);
    PRINT("\n");
    separator = LINE_START;
}

static bool feeds_an_input(Word node) {
    for (uint32_t index = input_count(node); index <= symbol_of(node)->arity; index++)
        if (direction_of(net.across[pushed_socket(node, index)]) != '>') return true;
    return false;
}

static void print_results(const Word *ends) {
    is_started = new_table(net.node_count);
    for (size_t result = 0; result < result_count; result++) {
        if (is_plain) print_plain_tree(ends[result]);
        else print_tasks(TAKE, result);
        end_line(result_names[result]);
    }
    /* What is left after the nodes that feed no input lies on cycles. */
    for (int on_cycles = 0; on_cycles < 2; on_cycles++)
        for (Word node = 0; node < net.node_count; node++)
            if (!is_started[node] && (on_cycles || !feeds_an_input(node))) print_tasks(START, node), end_line(NULL);
}
