/* Fires a pair from its rule's data, and parks one that waits for a number. */

/* A parked pair is a node on the wire that it waits for, with these fields. */
enum { OWNER, FACING, HOLE, POSITION, WAITING_WORDS };

/* The links of the nets that a run starts from are `unlinked` until their turn. */
static List operands, parked, unlinked;

static _Noreturn void stop(const char *place) {
    fprintf(stderr, "\n%s", place);
    exit(1);
}

static void name_rule(const char *before, const Rule *rule) {
    uint32_t tags[] = {rule->owner, rule->facing};
    fflush(stdout);
    fprintf(stderr, "%s`%s` and `%s` ", before, symbols[tags[!rule->owner_hand]].name, symbols[tags[rule->owner_hand]].name);
}

/* Computes a net's numbers, and tells whether that took no division by zero. */
static bool compute(const Template *net, const Word *pair) {
    evaluate(net->expressions, net->expression_count, pair);
    const uint32_t *number = net->numbers;
    for (size_t i = 0; i < net->node_count; i++)
        if (HAS_NUMBERS && net->nodes[i] == 1 && !results.items[*number++]) return false;
    return true;
}

/* Builds a net whose free ports are the operands, and whose numbers are computed. */
static void copy(const Template *net, void (*link)(Word, Word)) {
    size_t first_node = operands.count;
    const uint32_t *field = net->fields, *number = net->numbers;
    for (size_t i = 0; i < net->node_count; i++)
        push(&operands, HAS_NUMBERS && net->nodes[i] == 1 ? results.items[*number++] : new_node(net->nodes[i]));
    for (size_t i = 0; i < net->wire_count; i++) push(&operands, new_wire());
    for (size_t i = 0; i < net->node_count; i++)
        for (uint32_t port = 0; port < symbols[net->nodes[i]].arity; port++)
            fields(operands.items[first_node + i])[port] = operands.items[*field++];
    for (size_t i = 0; i < net->link_count; i++)
        link(operands.items[net->links[2 * i]], operands.items[net->links[2 * i + 1]]);
    live_nodes += (long long)net->node_count;
    operands.count = 0;
}

static void link_later(Word a, Word b) { push_pair(&unlinked, a, b); }

/* Builds a net beside the others, and writes the outer ends of its free ports to `ends`. */
static void load(const Template *net, size_t free_count, Word *ends) {
    for (size_t free = 0; free < free_count; free++) push(&operands, ends[free] = new_wire());
    if (!compute(net, ends)) {
        fputs("error: division by zero", stderr);
        stop("");
    }
    copy(net, link_later);
}

static int compare_rules(const void *first, const void *second) {
    const Rule *a = first, *b = second;
    return a->owner != b->owner ? (int)a->owner - (int)b->owner : (int)a->facing - (int)b->facing;
}

static const Rule *rule_for(unsigned owner, unsigned facing) {
    Rule key = {.owner = owner, .facing = facing};
    return bsearch(&key, rules, rule_count, sizeof key, compare_rules);
}

/* The first value port that waits. One that faces another node than a number ends the program. */
static Word *missing_value(const Rule *rule, Word owner, Word facing, const Word *parked_on) {
    Word *missing = NULL;
    for (const Value *value = rule->values; value < rule->values + rule->value_count; value++) {
        if (!value->port) continue;
        Word *field = &fields(value->hand == rule->owner_hand ? owner : facing)[value->port - 1];
        while (field != parked_on && take_from_wire(field)) {}
        if (field == parked_on || is_number(*field)) continue;
        if (!is_wire(*field) && !has_tag(*field, WAITING)) {
            name_rule("error: the rule of ", rule);
            fprintf(stderr, "fails: `%s` must be a number, but is `%s`", value->name, symbols[tag_of(*field)].name);
            stop(rule->place);
        }
        if (!missing) missing = field;
    }
    return missing;
}

static _Noreturn void fail_to_divide(const Rule *rule, const Word *pair) {
    name_rule("error: the rule of ", rule);
    fputs("fails: division by zero", stderr);
    for (size_t i = 0; i < rule->value_count; i++) {
        const Value *value = &rule->values[i];
        Word word = value->port ? fields(pair[value->hand])[value->port - 1] : pair[value->hand];
        fprintf(stderr, "%s%s = %lld", i == 0 ? ", with " : i + 1 < rule->value_count ? ", " : " and ", value->name, (long long)plain(word));
    }
    stop(rule->place);
}

static void park(Word owner, Word facing, Word *hole) {
    Word waiting = word_of(WAITING, allocate(WAITING_WORDS)), *own = fields(waiting);
    own[OWNER] = owner, own[FACING] = facing, own[HOLE] = (Word)(uintptr_t)hole, own[POSITION] = parked.count;
    push(&parked, waiting);
    link_words(*hole, waiting);
}

/* Gives a parked pair the word that has come, and makes it active again. */
static int64_t wake(int64_t fuel, Word waiting, Word word) {
    Word *own = fields(waiting);
    if (has_tag(word, WAITING)) {
        push_pair(&stuck, waiting, word);
        return fuel;
    }
    *(Word *)(uintptr_t)own[HOLE] = word;
    push_pair(&pairs, own[OWNER], own[FACING]);
    Word last = pop(&parked);
    fields(parked.items[own[POSITION]] = last)[POSITION] = own[POSITION];
    release(WAITING_WORDS, fields(waiting));
    return fuel;
}

/* Fires a pair, parks it, or finds that it is stuck or fails. */
NOINLINE static int64_t interpret(int64_t fuel, Word owner, Word facing) {
    const Rule *rule = rule_for(tag_of(owner), tag_of(facing));
    Word *hole = rule ? missing_value(rule, owner, facing, NULL) : NULL;
    if (!rule) push_pair(&stuck, owner, facing);
    if (hole) park(owner, facing, hole);
    if (!rule || hole) return fuel;

    Word pair[2] = {facing, facing};
    pair[rule->owner_hand] = owner;
    evaluate(rule->guards, rule->guard_count, pair);
    size_t chosen = 0;
    while (chosen < rule->branch_count && results.items[rule->branches[chosen]] == NUMBER(0)) chosen++;
    bool is_decided = chosen == rule->branch_count || results.items[rule->branches[chosen]];
    if (!is_decided || !compute(&rule->bodies[chosen], pair)) fail_to_divide(rule, pair);

    if (TRACE) trace(fuel, rule->rule);
    const Value *value = rule->values, *end = value + rule->value_count;
    for (uint32_t hand = 0; hand < 2; hand++) {
        uint32_t arity = symbols[tag_of(pair[hand])].arity;
        for (uint32_t port = 0; port <= arity; port++) {
            bool is_value = value < end && value->hand == hand && value->port == port;
            value += is_value;
            if (port > 0 && is_value) live_nodes--;
            if (port > 0 && !is_value) push(&operands, fields(pair[hand])[port - 1]);
        }
        if (arity > 0) release(arity, fields(pair[hand]));
    }
    copy(&rule->bodies[chosen], link_words);
    return fuel + FUEL(-1, -2);
}

/* Takes the node of a function that cannot fire, although it faces no wire. */
static inline int64_t suspend(int64_t fuel, Word node, Word facing) {
    if (outranks(facing, node)) push_pair(&pairs, facing, node);
    else if (fuel < 0) put_call_off(node, facing);
    else return interpret(fuel, node, facing);
    return fuel;
}
