static double seconds;

/* Fires pairs until none is left, or a slice ends after so many interactions in all. */
static void fire_until(long long limit) {
    bool is_watching = false;
    for (int64_t fired = 1, forks = 0, numbers = 0, mark = do_chores(); pairs.count > 0 || release_waves(); fired++) {
        Word facing = pop(&pairs), owner = pop(&pairs);
        size_t height = pairs.count;
        int64_t before = counter, floor_fuel = counter - FUEL(NESTED_INTERACTIONS, 0);
        nesting_floor = is_watching ? INT64_MAX : floor_fuel > 0 ? floor_fuel : 0;
        counter = entries[tag_of(owner)](counter, owner, facing);
        while (UNLIKELY(deferred.count > 0)) link_deferred();
        numbers += is_number(facing);
        forks += pairs.count > height + 2;
        arrange(owner, counter - before, height);
        if (is_watching) follow_wave(owner, facing, counter - before, height);
        if (counter >= mark || counter >= (mark = do_chores())) continue;
        long long nodes = live_nodes;
        refuel(sink_early(height), fired + nested_pairs, forks, numbers);
        fired = nested_pairs = forks = numbers = 0;
        unbury();
        stop_early_starts(live_nodes - nodes);
        is_watching = watches_waves();
        mark = do_chores();
        if (interactions >= limit) return;
    }
}

static void reduce(void) {
    clock_t started = clock();
    stack_start = STACK_POSITION() - stack_span / 2;
    refuel(0, 0, 0, 0);
    /* A function that ran before its small inputs were whole would copy their wires, and wait on each. */
    long long warm = interactions + WARM_UP;
    size_t under_way = 0;
    for (size_t i = 0; i < unlinked.count; i += 2) {
        link_words(unlinked.items[i], unlinked.items[i + 1]);
        if (interactions < warm) fire_until(warm), under_way = pairs.count;
    }
    sink_at_start(under_way);
    unlinked.count = 0;
    fire_until(LLONG_MAX);
    refuel(0, 0, 0, 0);
    /* A parked pair does not see what reaches its other value ports. */
    for (size_t i = 0; i < parked.count; i++) {
        Word *own = fields(parked.items[i]);
        missing_value(rule_for(tag_of(own[OWNER]), tag_of(own[FACING])), own[OWNER], own[FACING], (Word *)(uintptr_t)own[HOLE]);
    }
    seconds += (double)(clock() - started) / CLOCKS_PER_SEC;
}

static int compare_words(const void *a, const void *b) {
    return (*(const Word *)a > *(const Word *)b) - (*(const Word *)a < *(const Word *)b);
}

/* Names each pair of symbols that is stuck, once, and tells whether there is one. */
static bool report_stuck_pairs(void) {
    static List kinds;
    for (size_t i = 0; i < stuck.count / 2 + parked.count; i++) {
        const Word *pair = i < parked.count ? fields(parked.items[i]) : stuck.items + 2 * (i - parked.count);
        if (!has_tag(pair[0], WAITING)) push(&kinds, (Word)tag_of(pair[1]) << 32 | tag_of(pair[0]));
    }
    if (kinds.count > 0) qsort(kinds.items, kinds.count, sizeof(Word), compare_words);
    for (size_t i = 0; i < kinds.count; i++) {
        unsigned owner = (uint32_t)kinds.items[i], facing = (unsigned)(kinds.items[i] >> 32);
        const char *severity = STUCK_IS_ERROR ? "error: " : "warning: ";
        const Rule *rule = rule_for(owner, facing);
        if (i > 0 && kinds.items[i] == kinds.items[i - 1]) continue;
        if (rule) name_rule(severity, rule), fprintf(stderr, "wait for a number that never comes\n%s", rule->place);
        else fprintf(stderr, "%s`%s` and `%s` meet, but have no rule\n", severity, symbols[facing].name, symbols[owner].name);
    }
    return kinds.count > 0;
}

int main(void) {
#ifdef _WIN32
    _setmode(_fileno(stdout), _O_BINARY); /* Lines end as those of inet run do. */
#endif
    limit_memory();
    limit_stack();
    generator = mixed(SEED);
    run_and_print();
    flush_texts();
    if (ferror(stdout)) {
        perror("error: cannot write the results");
        return 2;
    }
    bool is_stuck = report_stuck_pairs();
    if (TIMING)
        fprintf(stderr, "[Reductions: %lld, CPU time: %f, R/s: %f]\n", interactions, seconds,
                seconds > 0 ? (double)interactions / seconds : 0.0);
    return is_stuck && STUCK_IS_ERROR;
}
