// The median over a rectangle, for any dtype. Values become 32-bit keys that sort as they do, in a band of
// the extended image, and `select_median` finds each window's middle key. An item owns a vector of pixels.
// A 64-bit value has two keys, in neighbouring planes; its median is found in the high ones first.

#define LEAST (-0x7fffffff - 1)
#define GREATEST 0x7fffffff // also the key of NaN

INLINE vint least_of(vint a, vint b) { return a < b ? a : b; }
INLINE vint greatest_of(vint a, vint b) { return a < b ? b : a; }
#define ORDER(a, b)                                                                                          \
    do {                                                                                                     \
        vint smaller = least_of(a, b);                                                                       \
        b = greatest_of(a, b);                                                                               \
        a = smaller;                                                                                         \
    } while (0)

// Turns a word, with the value's top bit at its own, into a key and back.
INLINE vint flipped(vint word, int kind) {
    return kind == KIND_FLOAT ? word ^ ((word >> 31) & GREATEST) : kind == KIND_SIGNED ? word : word ^ LEAST;
}

INLINE int padding_bits(int size) { return size < 4 ? 32 - 8 * size : 0; }

KERNEL void make_keys(GRID, GLOBAL const void *RESTRICT src, int dtype, int height, int width,
                      GLOBAL int *RESTRICT keys, int key_rows, int key_columns, int first_plane, int top,
                      int left, int mode, u64 cval) {
    int kind = dtype / 16, size = dtype % 16, y = fold(top + GROUP_Y, height, mode);
    int infinity = size == 2 ? 0x7c000000 : size == 4 ? 0x7f800000 : 0x7ff00000;
    i64 row = row_start(first_plane + GROUP_Z, y, height, width);
    keys += row_start(GROUP_Z * (size == 8 ? 2 : 1), GROUP_Y, key_rows, key_columns);
    FOR_VECTORS (x, key_columns) {
        vint high, low = splat_int(0);
        i64 at = row + left + x;
        if (size < 8 && y >= 0 && left + x >= 0 && left + x + LANES <= width) {
            high = size == 4   ? load_ints((GLOBAL const int *)src + at, LANES)
                   : size == 2 ? load_ushorts((GLOBAL const ushort *)src + at, LANES)
                               : load_bytes((GLOBAL const uchar *)src + at, LANES);
        } else {
            int highs[LANES], lows[LANES];
            NO_UNROLL for (int i = 0; i < LANES; ++i) {
                int column = fold(left + x + i, width, mode);
                u64 raw = y < 0 || column < 0 ? cval : load_raw(src, row + column, size);
                highs[i] = (int)(size == 8 ? raw >> 32 : raw);
                lows[i] = size == 8 ? (int)raw : 0;
            }
            high = LOAD_LANES(PRIVATE, int, highs);
            low = LOAD_LANES(PRIVATE, int, lows);
        }
        high = CONVERT(int, CONVERT(uint, high) << padding_bits(size));
        vint key = flipped(high, kind);
        if (kind == KIND_FLOAT) {
            key = ((high & GREATEST) | ((low != 0) & 1)) > infinity ? splat_int(GREATEST) : key;
            low ^= high >> 31;
        }
        store_ints(keys + x, key, key_columns - x);
        if (size == 8)
            store_ints(keys + (i64)key_rows * key_columns + x, low ^ LEAST, key_columns - x);
    }
}

INLINE vint key_at(GLOBAL const int *p) { return LOAD_LANES(GLOBAL, int, p); }

// Forgetful selection (Perrot et al. 2014): the extremes of more than half the keys cannot be the median.
INLINE vint middle_of_square(GLOBAL const int *corner, int pitch, const int side, vint *greatest) {
    const int count = side * side, held = count / 2 + 2;
    vint v[14];
    UNROLL for (int i = 0; i < 14; ++i) {
        if (i < held)
            v[i] = key_at(corner + i / side * pitch + i % side);
    }
    *greatest = splat_int(LEAST);
    UNROLL for (int first = 0; first < 12; ++first) {
        if (first < held - 2) {
            const int last = held - 1, half_of = (held - first + 1) / 2, next = held + first;
            UNROLL for (int i = 0; i < 7; ++i) {
                if (first + i < last - i)
                    ORDER(v[first + i], v[last - i]);
            }
            UNROLL for (int i = 1; i < 7; ++i) {
                if (i < half_of)
                    ORDER(v[first], v[first + i]);
            }
            UNROLL for (int i = 1; i < 7; ++i) {
                if (i < half_of)
                    ORDER(v[last - i], v[last]);
            }
            *greatest = greatest_of(*greatest, v[last]);
            if (next < count)
                v[last] = key_at(corner + next / side * pitch + next % side);
        }
    }
    return v[held - 2];
}

// Halves the range of keys, and draws its ends in to keys that occur. With `low_plane`, the keys are the low
// ones where the high key is `high`, and the least or greatest possible where it is below or above.
INLINE vint middle_of_any(GLOBAL const int *corner, int pitch, int ny, int nx, const int second,
                          i64 low_plane, vint high, vint *greatest) {
    int rank = ny * nx / 2;
    vint from = splat_int(LEAST), to = splat_int(GREATEST), pivot = to;
    for (int pass = 0; pass == 0 || any_lane(from < to); ++pass) {
        vint count = splat_int(0), below = splat_int(LEAST), above = splat_int(GREATEST);
        for (int y = 0; y < ny; ++y) {
            for (int x = 0; x < nx; ++x) {
                GLOBAL const int *p = corner + (i64)y * pitch + x;
                vint key = key_at(p);
                if (second)
                    key = key == high  ? key_at(p + low_plane)
                          : key < high ? splat_int(LEAST)
                                       : splat_int(GREATEST);
                count += (key <= pivot) & 1;
                below = key <= pivot ? greatest_of(below, key) : below;
                above = key > pivot || splat_int(pass) == 0 ? least_of(above, key) : above;
            }
        }
        if (pass == 0) {
            from = above;
            to = *greatest = below;
        } else {
            vint open = from < to;
            from = open && count <= rank ? above : open && count == rank + 1 ? below : from;
            to = open && count > rank ? below : open && count == rank ? above : to;
        }
        pivot = (from & to) + ((from ^ to) >> 1);
    }
    return from;
}

// Rows of `keys` are long enough for whole vectors.
KERNEL void select_median(GRID, GLOBAL const int *RESTRICT keys, int key_rows, int key_columns, int ny,
                          int nx, GLOBAL void *RESTRICT dst, int dtype, int height, int width,
                          int first_plane, int top) {
    int kind = dtype / 16, size = dtype % 16;
    i64 row = row_start(first_plane + GROUP_Z, top + GROUP_Y, height, width);
    keys += row_start(GROUP_Z * (size == 8 ? 2 : 1), GROUP_Y, key_rows, key_columns);
    FOR_VECTORS (x, width) {
        vint greatest, key;
        if (ny == 3 && nx == 3)
            key = middle_of_square(keys + x, key_columns, 3, &greatest);
        else if (ny == 5 && nx == 5)
            key = middle_of_square(keys + x, key_columns, 5, &greatest);
        else
            key = middle_of_any(keys + x, key_columns, ny, nx, 0, 0, splat_int(0), &greatest);
        vint word = flipped(key, kind);
        if (kind == KIND_FLOAT)
            word = greatest == GREATEST ? greatest : word;
        word = word >> padding_bits(size);
        if (size == 4) {
            store_ints((GLOBAL int *)dst + row + x, word, width - x);
        } else if (size == 2) {
            store_ushorts((GLOBAL ushort *)dst + row + x, word, width - x);
        } else if (size == 1) {
            store_bytes((GLOBAL uchar *)dst + row + x, word, width - x);
        } else {
            vint low =
                middle_of_any(keys + x, key_columns, ny, nx, 1, (i64)key_rows * key_columns, key, &greatest);
            low ^= kind == KIND_FLOAT ? (word >> 31) ^ LEAST : splat_int(LEAST);
            for (int i = 0; i < imin(LANES, width - x); ++i)
                ((GLOBAL u64 *)dst)[row + x + i] = (u64)(uint)LANE(word, i) << 32 | (uint)LANE(low, i);
        }
    }
}
