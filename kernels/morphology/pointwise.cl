// Exact steps on single pixels of any dtype, between the dilations and erosions of a composite. Arrays are
// walked as `size` elements in rows of `width`.

#define FOR_ELEMENTS(x) FOR_COLUMNS(x, left_in_row(size, GROUP_Y, width), KEYS)
#define GET(p)                                                                                               \
    load_keys((GLOBAL const key *)(p) + (i64)GROUP_Y * width + x, left_in_row(size, GROUP_Y, width) - x)
#define PUT(p, v)                                                                                            \
    store_keys((GLOBAL key *)(p) + (i64)GROUP_Y * width + x, v, left_in_row(size, GROUP_Y, width) - x)

INLINE int left_in_row(i64 size, int row, int width) {
    return size - (i64)row * width < width ? (int)(size - (i64)row * width) : width;
}

// For half and double precision, which a device may lack, rounded as IEEE 754 asks.
INLINE u64 subtract_floats(u64 first, u64 second, int dtype) {
    Number a = decode(first, dtype), b = decode(second, dtype);
    b.negative = !b.negative;
    if (b.exponent > a.exponent || (b.exponent == a.exponent && b.digits > a.digits)) {
        Number larger = b;
        b = a;
        a = larger;
    }
    if (a.exponent >= SPECIAL) {
        a.exponent += b.exponent == SPECIAL && a.negative != b.negative;
        return encode(a, dtype);
    }
    int shift = imin(a.exponent - b.exponent + 1, 63);
    u64 aligned = b.digits >> shift | (u64)(b.digits << (64 - shift) != 0);
    u64 sum = a.negative == b.negative ? (a.digits >> 1) + aligned : (a.digits >> 1) - aligned;
    if (sum == 0)
        return 0;
    a.digits = sum << leading_zeros(sum);
    a.exponent += 1 - leading_zeros(sum);
    return encode(a, dtype);
}

// Sets `overflowed` if an integer difference does not fit. For bool it is the difference of sets.
KERNEL void subtract(GRID, GLOBAL const void *RESTRICT first, GLOBAL const void *RESTRICT second, i64 size,
                     int width, int dtype, GLOBAL void *RESTRICT dst, GLOBAL int *overflowed) {
    int kind = dtype / 16;
    vkey wrong = splat_key(0);
    FOR_ELEMENTS (x) {
        vkey a = GET(first), b = GET(second), difference = a - b;
        if (kind == KIND_BOOL) {
            difference = a > b ? splat_key(1) : splat_key(0);
        } else if (kind == KIND_UNSIGNED) {
            wrong |= a < b ? splat_key(1) : splat_key(0);
        } else if (kind == KIND_SIGNED) {
            wrong |= (a ^ b) & (a ^ difference) & TOP_BIT;
        } else {
#if KEY_BYTES == 4
            difference =
                (vkey)CONVERT(uint, vbits_of(vfloat_of(CONVERT(int, a)) - vfloat_of(CONVERT(int, b))));
#elif KEY_BYTES > 1
            NO_UNROLL for (int i = 0; i < KEYS; ++i) {
                LANE(difference, i) = (key)subtract_floats(LANE(a, i), LANE(b, i), dtype);
            }
#endif
        }
        PUT(dst, difference);
    }
    key lanes[KEYS], any_wrong = 0;
    STORE_KEYS(PRIVATE, lanes, wrong);
    for (int i = 0; i < KEYS; ++i)
        any_wrong |= lanes[i];
    if (any_wrong)
        ATOMIC_OR(overflowed, 1);
}

// The one with the larger key.
KERNEL void choose(GRID, GLOBAL const void *RESTRICT first, GLOBAL const void *RESTRICT second, i64 size,
                   int width, u64 flip, u64 infinity, GLOBAL void *RESTRICT dst) {
    Order order = order_of(flip, infinity);
    FOR_ELEMENTS (x)
        PUT(dst, from_keys(larger(to_keys(GET(first), order), to_keys(GET(second), order)), order));
}

// The two halves of a step of grey reconstruction, which settles the key's bit `bit`.
INLINE vkey trial_level(vkey keys, int bit) {
    key one = (key)((key)1 << bit);
    return (keys & (key)(0 - one)) | one;
}

// 1 where a pixel is below its trial level and may rise to it, and 2 if a neighbour is there already.
KERNEL void classify(GRID, GLOBAL const void *RESTRICT values, GLOBAL const void *RESTRICT dilated,
                     GLOBAL const void *RESTRICT limit, i64 size, int width, u64 flip, u64 infinity, int bit,
                     GLOBAL uchar *RESTRICT classes) {
    Order order = order_of(flip, infinity);
    FOR_ELEMENTS (x) {
        vkey keys = to_keys(GET(values), order), level = trial_level(keys, bit);
        vkey open = to_keys(GET(dilated), order) >= level ? splat_key(2) : splat_key(1);
        open = keys < level && to_keys(GET(limit), order) >= level ? open : splat_key(0);
        store_flags(classes + (i64)GROUP_Y * width + x, open, left_in_row(size, GROUP_Y, width) - x);
    }
}

KERNEL void lift(GRID, GLOBAL const void *RESTRICT values, GLOBAL const uchar *RESTRICT reached, i64 size,
                 int width, u64 flip, u64 infinity, int bit, GLOBAL void *RESTRICT dst) {
    Order order = order_of(flip, infinity);
    FOR_ELEMENTS (x) {
        vkey raw = GET(values), level = from_keys(trial_level(to_keys(raw, order), bit), order);
        vkey flags = load_flags(reached + (i64)GROUP_Y * width + x, left_in_row(size, GROUP_Y, width) - x);
        PUT(dst, flags != splat_key(0) ? level : raw);
    }
}
