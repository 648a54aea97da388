/* Reduction. Rules call each other until the fuel of a slice ends or the stack is deep. Then every
   pending call puts its pair off and answers with fresh wires, so no tail calls are needed. */

static List pairs, put_off, stuck, operands;
static Word parameters[WIDEST_COMPILED];

static inline void count(int fired, int node_change) {
    fuel -= fired;
    live_nodes += node_change;
}

#ifdef __GNUC__
#define STACK_POSITION() ((uintptr_t)__builtin_frame_address(0))
#else
#define STACK_POSITION() ((uintptr_t)&(char){0})
#endif

/* Nested calls may take `stack_bytes` from `stack_start`. Any system gives twice this default. */
static uintptr_t stack_start, stack_bytes = 256 << 10;

static void limit_stack(void) {
#ifdef RLIMIT_STACK
    struct rlimit limit;
    if (getrlimit(RLIMIT_STACK, &limit) == 0) stack_bytes = limit.rlim_cur < 8 << 20 ? (uintptr_t)limit.rlim_cur / 2 : 4 << 20;
#endif
}

/* Ends the slice when calls have nested too deep, whichever way the stack grows. */
#define CHECK_STACK() \
    if (STACK_POSITION() - stack_start + stack_bytes > 2 * stack_bytes) interactions -= fuel + 1, fuel = -1

static void trace(uint32_t rule) {
    fprintf(stderr, "%lld: %s\n", interactions + SLICE - fuel + 1, rule_lines[rule]);
}

static inline void push_pair(List *list, Word owner, Word facing) {
    push(list, owner);
    push(list, facing);
}

/* Replaces a full wire by the word that its other end left. */
static inline bool take_from_wire(Word *word) {
    Word content = tag_of(*word) == WIRE ? *fields(*word) : 0;
    if (!content) return false;
    release(0, *word);
    *word = content;
    return true;
}

static inline void link_words(Word a, Word b) {
    while (take_from_wire(&a)) {}
    while (take_from_wire(&b)) {}
    if (tag_of(a) == WIRE && a == b) release(0, a);
    else if (tag_of(a) == WIRE) *fields(a) = b;
    else if (tag_of(b) == WIRE) *fields(b) = a;
    else if (tag_of(a) >= tag_of(b)) push_pair(&pairs, a, b);
    else push_pair(&pairs, b, a);
}

/* Builds a net whose free ports are the operands. */
static void copy(const Template *net) {
    size_t first_node = operands.count;
    for (size_t i = 0; i < net->node_count; i++) push(&operands, new_node(net->nodes[i]));
    for (size_t i = 0; i < net->wire_count; i++) push(&operands, new_wire());
    const uint32_t *field = net->fields;
    for (size_t i = 0; i < net->node_count; i++)
        for (uint32_t port = 0; port < symbols[net->nodes[i]].arity; port++)
            fields(operands.items[first_node + i])[port] = operands.items[*field++];
    for (size_t i = 0; i < net->link_count; i++)
        link_words(operands.items[net->links[2 * i]], operands.items[net->links[2 * i + 1]]);
    live_nodes += (long long)net->node_count;
    operands.count = 0;
}

static int compare_rules(const void *first, const void *second) {
    const LargeRule *a = first, *b = second;
    return a->owner != b->owner ? (int)a->owner - (int)b->owner : (int)a->facing - (int)b->facing;
}

static void take_fields(Word node) {
    uint32_t arity = symbols[tag_of(node)].arity;
    for (uint32_t port = 0; port < arity; port++) push(&operands, fields(node)[port]);
    if (arity > 0) release(arity, node);
}

/* Fires a pair by its template, or finds it stuck. */
static void fire_uncompiled(Word owner, Word facing) {
    LargeRule key = {.owner = tag_of(owner), .facing = tag_of(facing)};
    const LargeRule *rule = bsearch(&key, large_rules, large_rule_count, sizeof key, compare_rules);
    if (!rule) {
        push_pair(&stuck, owner, facing);
        return;
    }
    if (TRACE) trace(rule->rule);
    count(1, -2);
    take_fields(facing);
    take_fields(owner);
    copy(&rule->body);
}

/* Builds the node of a function that cannot fire, from the parameters that it left. */
void suspend(unsigned tag, Word facing) {
    Word node = new_node(tag);
    for (uint32_t port = 0; port < symbols[tag].arity; port++) {
        Word word = parameters[port];
        if (symbols[tag].outputs[port] == 'o') word = *(Word *)(uintptr_t)parameters[port] = new_wire();
        fields(node)[port] = word;
    }
    if (tag_of(facing) == WIRE || tag_of(facing) > tag) link_words(facing, node);
    else if (fuel < 0) push_pair(&put_off, node, facing);
    else fire_uncompiled(node, facing);
}

/* Starts a slice. The calls that were put off go under the pairs that were woken since `height`,
   innermost on top, so that consumers keep up with producers. */
static void refuel(size_t height) {
    size_t woken = pairs.count - height, waiting = put_off.count;
    for (size_t i = 0; i < waiting; i++) push(&pairs, 0);
    if (waiting > 0) memmove(pairs.items + height + waiting, pairs.items + height, woken * sizeof(Word));
    for (; put_off.count > 0; height += 2) {
        pairs.items[height + 1] = pop(&put_off);
        pairs.items[height] = pop(&put_off);
    }
    interactions += SLICE - fuel;
    fuel = SLICE;
}
