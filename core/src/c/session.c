/* Builds the net in stages, and prints the terms of its slots straight from the heap. */

/* By slot: the outer end of its wire or 0, one more than the inner slot of its bridge, and the
   last term that was printed through it. */
static Word *slots, *bridges, *entered, term_count;

/* What each empty cell is called since the last stage: twice its last slot and one, or twice its
   number and two. This is a hash table of cells and those codes. */
static Word *names, name_count, name_capacity, wire_count;

static Word *name_of(Word cell) {
    if (2 * name_count >= name_capacity) {
        Word *old = names, old_capacity = name_capacity;
        name_capacity = 2 * name_capacity + 64, name_count = 0;
        names = new_table(2 * name_capacity);
        for (Word i = 0; i < old_capacity; i++)
            if (old[2 * i]) *name_of(old[2 * i]) = old[2 * i + 1];
    }
    Word at = mixed(cell) % name_capacity;
    while (names[2 * at] && names[2 * at] != cell) at = (at + 1) % name_capacity;
    if (!names[2 * at]) names[2 * at] = cell, name_count++;
    return &names[2 * at + 1];
}

static void name_open_slots(void) {
    if (name_count > 0) memset(names, 0, 2 * name_capacity * sizeof(Word));
    name_count = 0;
    for (Word slot = 0; slot < slot_count; slot++) {
        while (slots[slot] && take_from_wire(&slots[slot])) {}
        if (slots[slot] && (is_wire(slots[slot]) || has_tag(slots[slot], WAITING))) *name_of(slots[slot]) = 2 * slot + 1;
    }
}

typedef struct {
    enum { NODE, NAME, OPEN, CYCLE, UNNAMED } kind;
    Word subject;
} Found;

static inline bool is_node(Word word) { return !is_wire(word) && !has_tag(word, WAITING); }

/* What a word leads to. `from` is one more than the slot that holds it, if one does. */
static Found find(Word word, Word from, bool crosses_bridges) {
    for (;;) {
        if (from && entered[from - 1] == term_count) return (Found){CYCLE, from - 1};
        if (from) entered[from - 1] = term_count;
        while (is_wire(word) && *fields(word)) word = *fields(word);
        if (is_node(word)) return (Found){NODE, word};
        Word *name = name_of(word), slot = *name / 2;
        if (!*name) *name = 2 * ++wire_count;
        if (*name % 2 == 0) return (Found){UNNAMED, *name / 2 - 1};
        if (slot + 1 == from) return (Found){OPEN, slot};
        if (!crosses_bridges || !bridges[slot]) return (Found){NAME, slot};
        from = bridges[slot];
        word = slots[from - 1];
    }
}

static bool is_named(Found found, const char *name, uint32_t arity) {
    return found.kind == NODE && symbols[tag_of(found.subject)].arity == arity && strcmp(symbols[tag_of(found.subject)].name, name) == 0;
}

static void print_leaf(Found found, bool is_tail) {
    if (is_tail) PRINT(",");
    if (found.kind == CYCLE) {
        PRINT("<Warning:"), print_string(slot_names[found.subject]), PRINT(" is cyclic>");
    } else if (found.kind == UNNAMED) {
        print_string((char[]){'<', (char)('a' + found.subject % 26), 0}), print_number((int64_t)found.subject / 26 + 1), PRINT(">");
    } else {
        print_string(slot_names[found.subject]);
    }
    if (is_tail) PRINT("...");
}

/* A task is a word, and the tag of the list that it is the tail of. */
static void print_term(Word slot, bool crosses_bridges) {
    term_count++;
    Found found = find(slots[slot], slot + 1, crosses_bridges);
    for (Word word = 0, list = 0;; found = is_node(word) ? (Found){NODE, word} : find(word, 0, crosses_bridges)) {
        Word node = found.subject;
        const Spelling *spelling = found.kind == NODE ? &spellings[tag_of(node)] : NULL;
        if (!spelling) {
            if (found.kind == OPEN && found.subject == slot) PRINT("<EMPTY>");
            else print_leaf(found, list);
        } else if (is_number(node)) {
            if (list) PRINT(":");
            print_number(plain(node));
        } else if (spelling->nil) {
            if (list) PRINT(",");
            else PRINT("[");
            push_pair(&tasks, fields(node)[1], tag_of(node));
            word = fields(node)[0], list = 0;
            continue;
        } else if (list && is_named(found, spellings[list].nil, 0)) {
            PRINT("]");
        } else {
            if (list) PRINT(":");
            print_text(&spelling->opening);
            const Argument *first = &arguments[spelling->first_argument], *argument = first + spelling->argument_count;
            while (argument > first) {
                push_text(&(--argument)->after);
                word = fields(node)[argument->port - 1], list = 0;
                if (argument > first) push_pair(&tasks, word, 0);
            }
            if (spelling->argument_count > 0) continue;
        }
        if (!next_task(&word, &list)) return;
    }
}

static void print_unary(Word slot, const char *place) {
    int64_t count = 0;
    term_count++;
    Found found = find(slots[slot], slot + 1, true);
    for (; is_named(found, "S", 1); count++) found = find(*fields(found.subject), 0, true);
    if (is_named(found, "Z", 0)) print_number(count);
    else if (found.kind == OPEN && count == 0) PRINT("<EMPTY>");
    else flush_texts(), fprintf(stderr, "error: `%s` is not a unary number", slot_names[slot]), stop(place);
}

static void reduce(void);

static void run_and_print(void) {
    slots = new_table(slot_count), bridges = new_table(slot_count), entered = new_table(slot_count);
    Word next_slot = 0, stage = 0;
    for (const uint32_t *action = actions; *action != END; action += 3) {
        uint32_t a = action[1], b = action[2];
        switch (*action) {
        case ADD: load(&nets[a], b, slots + next_slot), next_slot += b; break;
        case JOIN: link_words(slots[a], slots[b]), slots[a] = slots[b] = 0; break;
        case BRIDGE: bridges[b] = a + 1; break;
        case REDUCE: reduce(), name_open_slots(), generator = mixed(SEED + ++stage); break;
        case TEXT: print_string(texts[a]); break;
        case TERM: print_term(a, b); break;
        case UNARY: print_unary(a, texts[b]); break;
        }
        /* The next may take long, or end the program. */
        flush_texts();
    }
}
