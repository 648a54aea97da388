/* An interaction net and its rules, compiled by inet. Build it with: cc -O2 FILE.c
   It exits with 0 when done, 1 at a run-time error or at a stuck pair where that is an error, 2 if
   it cannot write and 3 if it runs out of memory. */

/* To load two fields as one vector stalls the processor, if they were just stored one by one. */
#if defined __GNUC__ && !defined __clang__
#pragma GCC optimize("no-tree-slp-vectorize")
#endif

#define _DEFAULT_SOURCE
#define __USE_MINGW_ANSI_STDIO 1
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif
#if defined __unix__ || defined __APPLE__
#include <sys/resource.h>
#endif
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

#ifdef __GNUC__
#define COLD __attribute__((cold, noinline))
#define CONCEAL(variable) __asm__("" : "+r"(variable))
#define NOINLINE __attribute__((noinline))
#define INLINED static inline __attribute__((always_inline, unused))
#define MAYBE_UNUSED __attribute__((unused))
#define LOWEST_BIT(bits) __builtin_ctzll(bits)
#define PREFETCH(block) __builtin_prefetch(block)
#define UNLIKELY(condition) __builtin_expect(condition, 0)
#else
#define COLD
#define CONCEAL(variable) (void)(variable)
#define NOINLINE
#define INLINED static inline
#define MAYBE_UNUSED
#define LOWEST_BIT(bits) count_bits(~(bits) & ((bits) - 1))
#define PREFETCH(block) (void)(block)
#define UNLIKELY(condition) (condition)
#endif
#if __GNUC__ >= 9 || __clang_major__ >= 13
#define MOSTLY(condition) __builtin_expect_with_probability(condition, 1, 0.7)
#else
#define MOSTLY(condition) (condition)
#endif
#if defined __GNUC__ && !defined __clang__
#define COLD_LABEL __attribute__((cold))
#else
#define COLD_LABEL
#endif

enum {
    /* The bounds on the interactions between two pauses. There should be so many for each pair that
       goes by the stack, up to what a stream needs, more for each that makes several active, and
       more for each nested call that a pause puts off or leaves waiting for a number. */
    SLICE = 1 << 20,
    SHORTEST_SLICE = 1 << 9,
    PER_PAIR = 256,
    FOR_STREAMS = 1 << 12,
    PER_FORK = 1 << 12,
    PER_FRAME = 1 << 11,
    FRAME_BYTES = 64,
    BETWEEN_CHORES = 1 << 16, /* the interactions after which free blocks are given back */
    WARM_UP = 1 << 14,        /* those after which consumers no longer wait for their producers to finish */
};

/* One end of a wire. An odd word is a number, above that bit. Any other is an address above a tag.
   With a symbol's tag it is the principal port of a node, which is just its auxiliary words. With
   the tag WIRE it names a cell, which holds zero until one end of the wire leaves its word there
   for the other. */
typedef uint64_t Word;

typedef struct {
    int64_t fuel;
    Word word;
} Output;

typedef struct {
    const char *name;
    uint32_t arity;
    uint32_t rank;          /* its place in the order of names */
    const char *directions; /* for each port: '<' input, '=' unknown, '>' output */
    uint32_t first_pushed;  /* where a stack notation lists its inputs and outputs */
    uint32_t outputs;       /* a bit for each field that its function writes a result to */
    uint32_t zipped;        /* the port of a second stream that it takes turns with, or 0 */
    uint32_t table;         /* the port of what it copies in each round, or 0 */
    uint32_t future_tables; /* a bit for each field that is or becomes such a table */
    bool is_starter;        /* whether it makes one of what it faces */
    bool is_sort;           /* whether it forks on parts of the list that it faces, or goes over all its pairs */
    bool is_iteration;      /* whether each of its rounds makes a state that the next must wait for */
    bool is_copier;
    bool is_bounded;        /* whether one call adds a bounded number of nodes */
    bool is_follower;       /* whether a rule gives it the structure that an earlier call makes */
    bool is_sink;           /* whether it goes on after a rule that shrinks the net, as a fold does */
    bool is_tree_fold;      /* whether it walks a tree and builds no other */
    bool is_tree_loop;      /* whether it is a loop whose rounds walk a tree */
    bool is_stage;          /* whether it stays for the next element of a stream */
} Symbol;

/* Its bytes are followed by padding, so that a short one can be copied in one piece. */
typedef struct {
    const char *bytes;
    size_t length;
} Text;

#define PADDING "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
#define TEXT_OF(literal) {literal PADDING, sizeof literal - 1}

/* How a symbol's nodes are written as terms. Its arguments are a run of the table of those. */
typedef struct {
    const char *nil;
    Text opening;
    uint32_t first_argument, argument_count;
    int stem, level; /* -1 for a statement, and for what is no operator */
    bool groups_right;
} Spelling;

typedef struct {
    uint32_t port;
    Text after;
} Argument;

/* A step of a computation, over earlier ones. A value's operands are its node and its port. */
typedef struct {
    enum { LITERAL, VALUE, BINARY, WRAP, RANDOM, FRESH } kind;
    Word (*operation)(Word, Word);
    Word a, b;
} Expression;

/* A net to copy. An operand indexes the free ports, then the new nodes, then the new wires. */
typedef struct {
    size_t node_count, wire_count, link_count, expression_count;
    const uint32_t *nodes, *fields, *links, *numbers;
    const Expression *expressions;
} Template;

typedef struct {
    uint32_t hand, port;
    const char *name;
} Value;

/* A rule as data: for one that is too large to be code, and for whatever is unusual in one that
   computes. Of two tags, the greater owns their rule. */
typedef struct {
    uint32_t owner, facing, rule, owner_hand;
    size_t value_count, guard_count, branch_count;
    const Value *values;
    const Expression *guards;
    const uint32_t *branches; /* the guard of each body but the last */
    const Template *bodies;
    const char *place;
} Rule;
