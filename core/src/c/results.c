static void reduce(void);

static void run_and_print(void) {
    Word *ends = new_table(result_count);
    load(&start, result_count, ends);
    reduce();
    read_back(ends);
    make_canonical();
    wire_numbers = new_table(net.socket_count);
    print_net();
}
