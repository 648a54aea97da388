static void reduce(void) {
    stack_start = STACK_POSITION();
    while (pairs.count > 0) {
        Word facing = pop(&pairs), owner = pop(&pairs);
        size_t height = pairs.count;
        entries[tag_of(owner)](owner, facing);
        if (fuel < SLICE / 2) refuel(height);
    }
    refuel(0);
}

static int compare_words(const void *a, const void *b) {
    return (*(const Word *)a > *(const Word *)b) - (*(const Word *)a < *(const Word *)b);
}

/* Names each pair of symbols that is stuck, once. */
static void report_stuck_pairs(void) {
    size_t count = stuck.count / 2;
    Word *kinds = new_table(count);
    for (size_t i = 0; i < count; i++) kinds[i] = (Word)tag_of(stuck.items[2 * i + 1]) << 16 | tag_of(stuck.items[2 * i]);
    qsort(kinds, count, sizeof(Word), compare_words);
    for (size_t i = 0; i < count; i++)
        if (i == 0 || kinds[i] != kinds[i - 1])
            fprintf(stderr, "%s: `%s` and `%s` meet, but have no rule\n", STUCK_IS_ERROR ? "error" : "warning",
                    symbols[kinds[i] >> 16].name, symbols[tag_of(kinds[i])].name);
}

int main(void) {
#ifdef _WIN32
    _setmode(_fileno(stdout), _O_BINARY); /* Lines end as those of inet run do. */
#endif
    limit_memory();
    limit_stack();
    clock_t started = clock();
    for (size_t result = 0; result < result_count; result++) push(&operands, new_wire());
    Word *results = new_table(result_count);
    for (size_t result = 0; result < result_count; result++) results[result] = operands.items[result];
    copy(&start);
    reduce();
    double seconds = (double)(clock() - started) / CLOCKS_PER_SEC;

    read_back(results);
    make_canonical();
    wire_numbers = new_table(net.socket_count);
    print_net();
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("error: cannot write the results");
        return 2;
    }
    report_stuck_pairs();
    if (TIMING)
        fprintf(stderr, "[Reductions: %lld, CPU time: %f, R/s: %f]\n", interactions, seconds,
                seconds > 0 ? (double)interactions / seconds : 0.0);
    return stuck.count > 0 && STUCK_IS_ERROR;
}
