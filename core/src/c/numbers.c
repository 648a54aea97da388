/* Arithmetic on words. The number n is 2n + 1, and the even word 0 stands for a division by zero. */

#define NUMBER(n) ((Word)(n) << 1 | 1)
static inline int64_t plain(Word word) { return (int64_t)word >> 1; }

INLINED Word op_add(Word a, Word b) { return a + b - 1; }
INLINED Word op_subtract(Word a, Word b) { return a - b + 1; }
INLINED Word op_multiply(Word a, Word b) {
#ifdef __GNUC__
    /* One factor must be shifted first, and a constant's shift costs nothing. */
    if (__builtin_constant_p(a)) return (b - 1) * (Word)plain(a) + 1;
#endif
    return (a - 1) * (Word)plain(b) + 1;
}

/* Small numbers that are not negative take the processor's faster division. A constant needs none. */
#ifdef __GNUC__
#define ARE_SMALL(a, b) (!__builtin_constant_p(b) && !UNLIKELY(((a) | (b)) >> 32 != 0))
#else
#define ARE_SMALL(a, b) false
#endif

INLINED Word op_divide(Word a, Word b) {
#ifdef __GNUC__
    /* The quotient of the word itself, if that is not negative, lacks only the bit of a number. */
    if (__builtin_constant_p(b) && b > NUMBER(1) && b <= NUMBER(16) && !UNLIKELY((int64_t)a < 0))
        return a / (b >> 1) | 1;
#endif
    if (b == NUMBER(0)) return 0;
    return ARE_SMALL(a, b) ? NUMBER((uint32_t)a / (uint32_t)(b - 1)) : NUMBER(plain(a) / plain(b));
}
INLINED Word op_remainder(Word a, Word b) {
#ifdef __SIZEOF_INT128__
    /* Straight from the quotient's fraction, after Lemire, Kaser and Kurz. A power of two needs only a mask. */
    if (__builtin_constant_p(b) && b > NUMBER(0) && b < NUMBER(1 << 24) && (b - 1) & (b - 2)
        && !UNLIKELY(a >> __builtin_clzll(b) != 0))
        return (Word)(__extension__(unsigned __int128)(a * (UINT64_MAX / (b - 1) + 1)) * (b - 1) >> 64);
#endif
    if (b == NUMBER(0)) return 0;
    if (ARE_SMALL(a, b)) return (uint32_t)a % (uint32_t)(b - 1);
    return (Word)((int64_t)(a & ~(Word)1) % (int64_t)(b - 1)) + 1;
}
INLINED Word op_equal(Word a, Word b) { return NUMBER(a == b); }
INLINED Word op_unequal(Word a, Word b) { return NUMBER(a != b); }
INLINED Word op_less(Word a, Word b) { return NUMBER((int64_t)a < (int64_t)b); }
INLINED Word op_atmost(Word a, Word b) { return NUMBER((int64_t)a <= (int64_t)b); }
INLINED Word op_greater(Word a, Word b) { return NUMBER((int64_t)a > (int64_t)b); }
INLINED Word op_atleast(Word a, Word b) { return NUMBER((int64_t)a >= (int64_t)b); }
INLINED Word op_and(Word a, Word b) { return NUMBER(a != NUMBER(0) && b != NUMBER(0)); }
INLINED Word op_or(Word a, Word b) { return NUMBER(a != NUMBER(0) || b != NUMBER(0)); }
static inline Word wrap32(Word a) { return NUMBER((int32_t)plain(a)); }

/* A compiler that sees a choice makes a branch, which is often mispredicted. */
static inline Word selected(uint8_t test, Word a, Word b) {
#if defined __GNUC__ && defined __x86_64__
    __asm__("test %b1, %b1; cmove %2, %0" : "+r"(a) : "q"(test), "r"(b) : "cc");
    return a;
#else
    Word mask = -(Word)(test != 0);
    CONCEAL(mask);
    return (a & mask) | (b & ~mask);
#endif
}

/* SplitMix64. */
static uint64_t generator;

static uint64_t mixed(uint64_t bits) {
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9u;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBu;
    return bits ^ bits >> 31;
}

static uint64_t draw(void) { return mixed(generator += 0x9E3779B97F4A7C15u); }

static Word random_below(Word bound) {
    uint64_t bits = draw();
    return bound == NUMBER(0) ? 0 : NUMBER(bits % (uint64_t)llabs(plain(bound)));
}

static List results;

/* Leaves the value of each expression in `results`. `pair` has the left node and the right. */
static void evaluate(const Expression *expression, size_t count, const Word *pair) {
    for (results.count = 0; results.count < count; expression++) {
        bool has_operand = expression->kind >= BINARY && expression->kind != FRESH;
        Word a = has_operand ? results.items[expression->a] : expression->a, b = expression->b;
        if (has_operand && !a) push(&results, 0);
        else switch (expression->kind) {
        case LITERAL: push(&results, a); break;
        case VALUE: push(&results, b ? fields(pair[a])[b - 1] : pair[a]); break;
        case WRAP: push(&results, wrap32(a)); break;
        case RANDOM: push(&results, random_below(a)); break;
        case FRESH: push(&results, NUMBER(draw())); break;
        case BINARY: {
            bool skips = expression->operation == (a == NUMBER(0) ? op_and : op_or);
            push(&results, skips || results.items[b] ? expression->operation(a, results.items[b]) : 0);
        }
        }
    }
}
