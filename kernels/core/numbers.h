// Reads and writes every real dtype exactly, in integer arithmetic, since many GPUs lack double precision.
//
// A dtype is passed as 16 * kind + itemsize, as `convert.dtype_code` makes it.

#define KIND_BOOL 0
#define KIND_UNSIGNED 1
#define KIND_SIGNED 2
#define KIND_FLOAT 3

#define SPECIAL 5000 // the exponent of infinities; NaN has one more

// The value is ±digits * 2**exponent, with the top bit of `digits` set unless the value is zero.
typedef struct {
    u64 digits;
    int exponent;
    int negative;
} Number;

INLINE u64 load_raw(GLOBAL const void *src, i64 at, int size) {
    if (size == 4)
        return ((GLOBAL const uint *)src)[at];
    if (size == 1)
        return ((GLOBAL const uchar *)src)[at];
    return size == 2 ? ((GLOBAL const ushort *)src)[at] : ((GLOBAL const u64 *)src)[at];
}

INLINE void store_raw(GLOBAL void *dst, i64 at, int size, u64 raw) {
    if (size == 4)
        ((GLOBAL uint *)dst)[at] = (uint)raw;
    else if (size == 1)
        ((GLOBAL uchar *)dst)[at] = (uchar)raw;
    else if (size == 2)
        ((GLOBAL ushort *)dst)[at] = (ushort)raw;
    else
        ((GLOBAL u64 *)dst)[at] = raw;
}

INLINE int fraction_bits(int size) { return size == 2 ? 10 : size == 4 ? 23 : 52; }
INLINE int exponent_bias(int size) { return size == 2 ? 15 : size == 4 ? 127 : 1023; }

INLINE Number decode(u64 raw, int dtype) {
    int kind = dtype / 16, size = dtype % 16, top = 8 * size - 1;
    Number n;
    n.negative = kind >= KIND_SIGNED && raw >> top;
    n.digits = raw;
    n.exponent = 0;
    if (kind == KIND_SIGNED && n.negative)
        n.digits = (0 - raw) & (~(u64)0 >> (63 - top));
    if (kind == KIND_FLOAT) {
        int fraction = fraction_bits(size), bias = exponent_bias(size);
        int biased = (int)(raw >> fraction) & (2 * bias + 1);
        n.digits = raw & (((u64)1 << fraction) - 1);
        if (biased == 2 * bias + 1) {
            n.exponent = SPECIAL + (n.digits != 0);
            n.digits = (u64)1 << 63;
            return n;
        }
        n.digits |= (u64)(biased != 0) << fraction;
        n.exponent = imax(biased, 1) - bias - fraction;
    }
    int shift = n.digits ? leading_zeros(n.digits) : 0;
    n.exponent = n.digits ? n.exponent - shift : -SPECIAL;
    n.digits <<= shift;
    return n;
}

// Floats round to the nearest even. Integers drop the fraction and wrap, as C casts do.
INLINE u64 encode(Number n, int dtype) {
    int kind = dtype / 16, size = dtype % 16;
    if (kind == KIND_BOOL)
        return n.digits != 0;
    if (kind != KIND_FLOAT) {
        u64 whole = iabs(n.exponent) > 63 ? 0
                    : n.exponent < 0      ? n.digits >> -n.exponent
                                          : n.digits << n.exponent;
        return n.negative ? 0 - whole : whole;
    }
    int fraction = fraction_bits(size), bias = exponent_bias(size), biased = n.exponent + 63 + bias;
    u64 sign = (u64)n.negative << (8 * size - 1), infinity = (u64)(2 * bias + 1) << fraction;
    if (biased > 2 * bias)
        return sign | infinity | (u64)(n.exponent > SPECIAL) << (fraction - 1);
    int dropped = 63 - fraction + imax(1 - biased, 0);
    if (dropped > 64)
        return sign;
    u64 kept = dropped < 64 ? n.digits >> dropped : 0, rest = n.digits << (64 - dropped);
    kept += (rest | (kept & 1)) > (u64)1 << 63;
    return sign | (((u64)imax(biased - 1, 0) << fraction) + kept); // the leading digit adds to the exponent
}
