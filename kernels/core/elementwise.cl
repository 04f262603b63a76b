// Operators on flat arrays, which are walked in rows of `width` elements. An operand with a `step` of 0 is
// one value for all. The numbers of the operators are their positions in the lists of `elementwise.py`.

#define ROW ((i64)GROUP_Y * width)
#define COUNT (size - ROW < width ? (int)(size - ROW) : width)

// A comparison is the set of outcomes for which it holds.
#define LESS 1
#define EQUAL 2
#define GREATER 4
#define UNORDERED 8

INLINE vfloat operand(PIXELS(src), int step, i64 at, int count) {
    return step ? pixels(src, src_type, at, count) : splat(pixel(src, src_type, 0));
}

INLINE vfloat power(vfloat a, vfloat b) {
    return any_lane(b != 2.0f) ? (any_lane(b != 0.5f) ? pow(a, b) : vsqrt(a)) : a * a;
}

KERNEL void calculate(GRID, PIXELS(a), int a_step, PIXELS(b), int b_step, GLOBAL float *RESTRICT dst,
                      i64 size, int width, int op) {
    int count = COUNT;
    FOR_VECTORS (x, count) {
        vfloat p = operand(a, a_type, a_step, ROW + x, count - x);
        vfloat q = operand(b, b_type, b_step, ROW + x, count - x);
        vfloat r = op == 0 ? p + q : op == 1 ? p - q : op == 2 ? p * q : op == 3 ? p / q : vabs(p);
        if (op == 5)
            r = power(p, q);
        store_floats(dst + ROW + x, r, count - x);
    }
}

KERNEL void accumulate(GRID, GLOBAL const float *RESTRICT src, GLOBAL float *RESTRICT dst, i64 size,
                       int width) {
    int count = COUNT;
    FOR_VECTORS (x, count) {
        vfloat sum = load_floats(dst + ROW + x, count - x) + load_floats(src + ROW + x, count - x);
        store_floats(dst + ROW + x, sum, count - x);
    }
}

// Operands have `parts` floats an element: 1 if real, 2 if complex. The modulus is real.
KERNEL void calculate_complex(GRID, GLOBAL const float *RESTRICT a, int a_parts, int a_step,
                              GLOBAL const float *RESTRICT b, int b_parts, int b_step,
                              GLOBAL float *RESTRICT dst, i64 size, int width, int op) {
    int count = COUNT;
    FOR_PIXELS (x, count) {
        i64 at = ROW + x, i = at * a_step * a_parts, j = at * b_step * b_parts;
        float ar = a[i], ai = a_parts == 2 ? a[i + 1] : 0.0f, br = b[j], bi = b_parts == 2 ? b[j + 1] : 0.0f;
        if (op == 4) {
            dst[at] = hypot(ar, ai);
            continue;
        }
        if (op == 3) { // by the reciprocal, without squaring the modulus
            float modulus = hypot(br, bi);
            br = br / modulus / modulus;
            bi = -bi / modulus / modulus;
        }
        dst[2 * at] = op == 0 ? ar + br : op == 1 ? ar - br : ar * br - ai * bi;
        dst[2 * at + 1] = op == 0 ? ai + bi : op == 1 ? ai - bi : ar * bi + ai * br;
    }
}

KERNEL void compare_pixels(GRID, PIXELS(a), int a_step, PIXELS(b), int b_step, GLOBAL uchar *RESTRICT dst,
                           i64 size, int width, int outcomes) {
    int count = COUNT;
    FOR_VECTORS (x, count) {
        vfloat p = operand(a, a_type, a_step, ROW + x, count - x);
        vfloat q = operand(b, b_type, b_step, ROW + x, count - x);
        vint outcome = p < q    ? splat_int(LESS)
                       : p > q  ? splat_int(GREATER)
                       : p == q ? splat_int(EQUAL)
                                : splat_int(UNORDERED);
        store_bytes(dst + ROW + x, ((outcome & outcomes) != 0) & 1, count - x);
    }
}

INLINE int order_of(Number p, Number q) {
    if (p.exponent > SPECIAL || q.exponent > SPECIAL)
        return UNORDERED;
    if (p.exponent == q.exponent && p.digits == q.digits && (p.negative == q.negative || !p.digits))
        return EQUAL;
    if (p.negative != q.negative)
        return p.negative ? LESS : GREATER;
    int smaller = p.exponent != q.exponent ? p.exponent < q.exponent : p.digits < q.digits;
    return smaller != p.negative ? LESS : GREATER;
}

// Exact for any two real dtypes.
KERNEL void compare_any(GRID, GLOBAL const void *RESTRICT a, int a_dtype, int a_step,
                        GLOBAL const void *RESTRICT b, int b_dtype, int b_step, GLOBAL uchar *RESTRICT dst,
                        i64 size, int width, int outcomes) {
    int count = COUNT;
    FOR_PIXELS (x, count) {
        Number p = decode(load_raw(a, (ROW + x) * a_step, a_dtype % 16), a_dtype);
        Number q = decode(load_raw(b, (ROW + x) * b_step, b_dtype % 16), b_dtype);
        dst[ROW + x] = (order_of(p, q) & outcomes) != 0;
    }
}

KERNEL void bitwise(GRID, GLOBAL const void *RESTRICT a, int a_step, GLOBAL const void *RESTRICT b,
                    int b_step, GLOBAL void *RESTRICT dst, int itemsize, i64 size, int width, int op) {
    int count = COUNT;
    if (itemsize == 1 && a_step) {
        FOR_VECTORS (x, count) {
            vint p = load_bytes((GLOBAL const uchar *)a + ROW + x, count - x);
            vint q = b_step ? load_bytes((GLOBAL const uchar *)b + ROW + x, count - x)
                            : splat_int(*(GLOBAL const uchar *)b);
            store_bytes((GLOBAL uchar *)dst + ROW + x, op == 0 ? p & q : op == 1 ? p | q : p ^ q, count - x);
        }
        return;
    }
    FOR_PIXELS (x, count) {
        u64 p = load_raw(a, (ROW + x) * a_step, itemsize), q = load_raw(b, (ROW + x) * b_step, itemsize);
        store_raw(dst, ROW + x, itemsize, op == 0 ? p & q : op == 1 ? p | q : p ^ q);
    }
}

// Reduces the middle axis of (outer, length, inner), of which the first `available` elements exist.
// `op` is 0 for the least value, 1 for the greatest and 2 for the sum; `size` counts results.
KERNEL void reduce(GRID, GLOBAL const void *RESTRICT src, int dtype, i64 available, i64 length, i64 inner,
                   GLOBAL void *RESTRICT dst, i64 size, int width, int op) {
    int count = COUNT, kind = dtype / 16, itemsize = dtype % 16;
    u64 sign = (u64)1 << (8 * itemsize - 1), all = sign | (sign - 1);
    FOR_PIXELS (x, count) {
        i64 at = ROW + x, first = at / inner * length * inner + at % inner, end = first + length * inner;
        end = end < available ? end : available;
        if (op == 2 && kind == KIND_FLOAT) {
            float sum = 0.0f, lost = 0.0f;
            for (i64 i = first; i < end; i += inner) { // Neumaier's compensated sum
                float v = ((GLOBAL const float *)src)[i], next = sum + v;
                lost += fabs(sum) < fabs(v) ? (v - next) + sum : (sum - next) + v;
                sum = next;
            }
            ((GLOBAL float *)dst)[at] = lost == lost ? sum + lost : sum;
        } else if (op == 2) {
            u64 sum = 0, offset = kind == KIND_SIGNED ? sign : 0;
            for (i64 i = first; i < end; i += inner)
                sum += (load_raw(src, i, itemsize) ^ offset) - offset;
            ((GLOBAL u64 *)dst)[at] = sum;
        } else {
            u64 best = load_raw(src, first, itemsize), best_key = 0;
            u64 infinity = (u64)(2 * exponent_bias(itemsize) + 1) << fraction_bits(itemsize);
            for (i64 i = first; i < end; i += inner) {
                u64 raw = load_raw(src, i, itemsize), key = kind >= KIND_SIGNED ? raw ^ sign : raw;
                key = kind == KIND_FLOAT && (raw & sign) ? raw ^ all : key;
                key = kind == KIND_FLOAT && (raw & ~sign) > infinity ? all : op == 0 ? key ^ all : key;
                best = key > best_key ? raw : best;
                best_key = key > best_key ? key : best_key;
            }
            store_raw(dst, at, itemsize, best);
        }
    }
}
