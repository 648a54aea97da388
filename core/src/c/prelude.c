/* An interaction net and its rules, compiled by inet. Build it with: cc -O2 FILE.c
   It exits with 0 when done, 1 at a stuck pair where that is an error, 2 if it cannot write
   and 3 if it runs out of memory. */

#define _DEFAULT_SOURCE
#define __USE_MINGW_ANSI_STDIO 1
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

enum {
    SLICE = 1 << 17, /* the interactions between two pauses */
};

/* One end of a wire: an address above a 16-bit tag. With a symbol's tag it is the principal port
   of a node, which is just its auxiliary words. With the tag WIRE it names a cell, which holds
   zero until one end of the wire leaves its word there for the other. */
typedef uint64_t Word;

typedef struct {
    const char *name;
    uint32_t arity;
    uint32_t rank;          /* its place in the order of names */
    const char *outputs;    /* 'o' for each auxiliary port that its function writes */
    const char *directions; /* for each port: '<' input, '=' unknown, '>' output */
    uint32_t first_pushed;  /* where a stack notation lists its inputs and outputs */
} Symbol;

/* A net to copy. An operand indexes the free ports, then the new nodes, then the new wires. */
typedef struct {
    size_t node_count, wire_count, link_count;
    const uint16_t *nodes;
    const uint32_t *fields, *links;
} Template;

/* A rule too large to be code. Of two tags, the greater owns their rule. */
typedef struct {
    uint32_t owner, facing, rule;
    Template body;
} LargeRule;
