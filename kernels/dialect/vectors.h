// `vfloat` and `vint` hold LANES values: one on a GPU, a register's worth on a CPU.
//
// Arithmetic, comparisons, `&&`, `||`, `!` and `?:` work on both. A true comparison is 1 in a scalar and -1
// in a vector, so use it only as a condition. Loads and stores need no alignment.

#if LANES == 1
typedef float vfloat;
typedef int vint;
typedef uint vuint;
#define LANE(v, i) (v)
#define LOAD_LANES(space, type, p) (*(space const type *)(p))
#define STORE_LANES(space, type, p, v) (*(space type *)(p) = (v))
#define CONVERT(type, v) ((type)(v))
INLINE vint vbits_of(vfloat v) { return bits_of(v); }
INLINE vfloat vfloat_of(vint bits) { return float_of(bits); }
INLINE int any_lane(vint condition) { return condition != 0; }
#else
#define PASTE_NOW(a, b) a##b
#define PASTE(a, b) PASTE_NOW(a, b)
#define WIDE(type) PASTE(type, LANES)
typedef WIDE(float) vfloat;
typedef WIDE(int) vint;
typedef WIDE(uint) vuint;
// A cast to one of these compiles to a single move, which `vloadN` does not on every driver.
typedef WIDE(float) __attribute__((aligned(4))) unaligned_float;
typedef WIDE(int) __attribute__((aligned(4))) unaligned_int;
typedef WIDE(uint) __attribute__((aligned(4))) unaligned_uint;
typedef WIDE(short) __attribute__((aligned(2))) unaligned_short;
typedef WIDE(ushort) __attribute__((aligned(2))) unaligned_ushort;
typedef WIDE(uchar) __attribute__((aligned(1))) unaligned_uchar;
#define LANE(v, i) ((v)[i])
#define LOAD_LANES(space, type, p) (*(space const unaligned_##type *)(p))
#define STORE_LANES(space, type, p, v) (*(space unaligned_##type *)(p) = (v))
#define CONVERT(type, v) __builtin_convertvector(v, WIDE(type))
INLINE vint vbits_of(vfloat v) { return (vint)__builtin_astype(v, vint); }
INLINE vfloat vfloat_of(vint bits) { return (vfloat)__builtin_astype(bits, vfloat); }
// One test of the lanes packed into words. `any` is a call on some drivers, and a branch a lane on others.
INLINE int any_lane(vint condition) {
#if LANES == 16
    return as_ulong(__builtin_convertvector(condition.lo | condition.hi, char8)) != 0;
#elif LANES == 8
    return as_uint(__builtin_convertvector(condition.lo | condition.hi, char4)) != 0;
#else
    return as_uint(__builtin_convertvector(condition, char4)) != 0;
#endif
}
#endif

#define PRIVATE

INLINE vfloat splat(float x) { return (vfloat)(x); }
INLINE vint splat_int(int x) { return (vint)(x); }

INLINE vint lane_numbers(void) {
    vint v = splat_int(0);
    UNROLL for (int i = 0; i < LANES; ++i) LANE(v, i) = i;
    return v;
}

INLINE vfloat load(GLOBAL const float *p) { return LOAD_LANES(GLOBAL, float, p); }
INLINE void store(GLOBAL float *p, vfloat v) { STORE_LANES(GLOBAL, float, p, v); }
INLINE vfloat load_private(const float *p) { return LOAD_LANES(PRIVATE, float, p); }
INLINE void store_private(float *p, vfloat v) { STORE_LANES(PRIVATE, float, p, v); }

// Loads and stores that touch only the first `count` lanes, for the end of a row. Other lanes load as 0.
#define DEFINE_BOUNDED_ACCESS(suffix, stored, computed)                                                      \
    INLINE v##computed load_##suffix(GLOBAL const stored *p, int count) {                                    \
        if (LANES == 1 || count >= LANES)                                                                    \
            return CONVERT(computed, LOAD_LANES(GLOBAL, stored, p));                                         \
        computed part[LANES] = {0};                                                                          \
        NO_UNROLL for (int i = 0; i < count; ++i) part[i] = p[i];                                            \
        return LOAD_LANES(PRIVATE, computed, part);                                                          \
    }                                                                                                        \
    INLINE void store_##suffix(GLOBAL stored *p, v##computed v, int count) {                                 \
        if (LANES == 1 || count >= LANES) {                                                                  \
            STORE_LANES(GLOBAL, stored, p, CONVERT(stored, v));                                              \
            return;                                                                                          \
        }                                                                                                    \
        computed part[LANES];                                                                                \
        STORE_LANES(PRIVATE, computed, part, v);                                                             \
        NO_UNROLL for (int i = 0; i < count; ++i) p[i] = (stored)part[i];                                    \
    }
DEFINE_BOUNDED_ACCESS(floats, float, float)
DEFINE_BOUNDED_ACCESS(ints, int, int)
DEFINE_BOUNDED_ACCESS(ushorts, ushort, int)
DEFINE_BOUNDED_ACCESS(bytes, uchar, int)

#if LANES > 1
// Turns a square of LANES vectors, so that a recursion along rows can run with its lanes across them.
INLINE void transpose_lanes(vfloat *v) {
    vfloat t[LANES];
#if LANES == 8
    // AVX shuffles stay within a 128-bit half, so the halves are exchanged just once.
    UNROLL for (int i = 0; i < 4; ++i) {
        t[i] = (vfloat)(v[i].lo, v[i + 4].lo);
        t[i + 4] = (vfloat)(v[i].hi, v[i + 4].hi);
    }
    UNROLL for (int i = 0; i < 8; i += 4) {
        vfloat a = __builtin_shufflevector(t[i], t[i + 1], 0, 8, 1, 9, 4, 12, 5, 13);
        vfloat b = __builtin_shufflevector(t[i], t[i + 1], 2, 10, 3, 11, 6, 14, 7, 15);
        vfloat c = __builtin_shufflevector(t[i + 2], t[i + 3], 0, 8, 1, 9, 4, 12, 5, 13);
        vfloat d = __builtin_shufflevector(t[i + 2], t[i + 3], 2, 10, 3, 11, 6, 14, 7, 15);
        v[i] = __builtin_shufflevector(a, c, 0, 1, 8, 9, 4, 5, 12, 13);
        v[i + 1] = __builtin_shufflevector(a, c, 2, 3, 10, 11, 6, 7, 14, 15);
        v[i + 2] = __builtin_shufflevector(b, d, 0, 1, 8, 9, 4, 5, 12, 13);
        v[i + 3] = __builtin_shufflevector(b, d, 2, 3, 10, 11, 6, 7, 14, 15);
    }
#elif LANES == 16
    // Four rounds of 16 shuffles: two within the 128-bit quarters, and two that move whole quarters.
#define ROUND(to, from, apart, first, second)                                                                \
    UNROLL for (int i = 0; i < 16; ++i) {                                                                    \
        if (!(i & apart)) {                                                                                  \
            to[i] = __builtin_shufflevector(from[i], from[i + apart], first);                                \
            to[i + apart] = __builtin_shufflevector(from[i], from[i + apart], second);                       \
        }                                                                                                    \
    }
#define IN_QUARTERS(a, b, c, d)                                                                              \
    a, b, c, d, a + 4, b + 4, c + 4, d + 4, a + 8, b + 8, c + 8, d + 8, a + 12, b + 12, c + 12, d + 12
#define QUARTERS(a)                                                                                          \
    a, a + 1, a + 2, a + 3, a + 8, a + 9, a + 10, a + 11, a + 16, a + 17, a + 18, a + 19, a + 24, a + 25,    \
        a + 26, a + 27
    ROUND(t, v, 2, IN_QUARTERS(0, 16, 1, 17), IN_QUARTERS(2, 18, 3, 19))
    ROUND(v, t, 1, IN_QUARTERS(0, 16, 1, 17), IN_QUARTERS(2, 18, 3, 19))
    ROUND(t, v, 4, QUARTERS(0), QUARTERS(4))
    ROUND(v, t, 8, QUARTERS(0), QUARTERS(4))
#undef ROUND
#undef IN_QUARTERS
#undef QUARTERS
#else
    UNROLL for (int round = 1; round < LANES; round *= 2) {
        UNROLL for (int i = 0; i < LANES / 2; ++i) {
            t[i] = (vfloat)(v[2 * i].even, v[2 * i + 1].even);
            t[i + LANES / 2] = (vfloat)(v[2 * i].odd, v[2 * i + 1].odd);
        }
        UNROLL for (int i = 0; i < LANES; ++i) v[i] = t[i];
    }
#endif
}
#else
INLINE void transpose_lanes(vfloat *v) {}
#endif
