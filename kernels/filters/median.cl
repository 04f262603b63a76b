// The median over a rectangle, for any dtype. A band of the extended image becomes keys that sort as its
// values do, and `select_median` finds each window's middle key. An item owns a vector of pixels, in a few
// rows.

#define BAND (CPU_SCHEDULE ? 16 : 1)
#define NAN_KEY ((key) ~(key)0)

#if LANES == 1
typedef int vtally;
#define AS_TALLY(v) ((vtally)(v))
#define AS_KEYS(v) ((vkey)(v))
#define DIFFER(a, b) ((a) != (b))
#else
typedef ushort vtally __attribute__((ext_vector_type(KEYS)));
#define AS_TALLY(v) __builtin_convertvector(v, vtally)
#define AS_KEYS(v) __builtin_convertvector(v, vkey)
#define DIFFER(a, b) any_lane(__builtin_astype((a) ^ (b), vint) != 0)
#endif

INLINE vkey smaller(vkey a, vkey b) { return a < b ? a : b; }

INLINE void sort_pair(vkey *a, vkey *b) {
    vkey least = smaller(*a, *b);
    *b = larger(*a, *b);
    *a = least;
}

// Fills the first `used` columns. Rows are longer, so that whole vectors fit.
KERNEL void make_keys(GRID, GLOBAL const void *RESTRICT src, u64 flip, u64 infinity, int height, int width,
                      GLOBAL void *RESTRICT keys, int key_rows, int key_columns, int used, int first_plane,
                      int top, int left, int mode, u64 cval) {
    Order order = order_of(flip, infinity);
    for (int r = GROUP_Y * BAND; r < imin((GROUP_Y + 1) * BAND, key_rows); ++r) {
        int y = fold(top + r, height, mode);
        GLOBAL const key *in = (GLOBAL const key *)src + row_start(first_plane + GROUP_Z, y, height, width);
        GLOBAL key *out = (GLOBAL key *)keys + row_start(GROUP_Z, r, key_rows, key_columns);
        FOR_COLUMNS(x, key_columns, KEYS) {
            key part[KEYS] = {0};
            if (y >= 0 && left + x >= 0 && left + x + KEYS <= width) {
                STORE_KEYS(GLOBAL, out + x, to_keys(LOAD_KEYS(GLOBAL, in + left + x), order));
                continue;
            }
            NO_UNROLL for (int i = 0; i < imin(KEYS, used - x); ++i) {
                int column = fold(left + x + i, width, mode);
                part[i] = y < 0 || column < 0 ? (key)cval : in[column];
            }
            STORE_KEYS(GLOBAL, out + x, to_keys(LOAD_KEYS(PRIVATE, part), order));
        }
    }
}

// Forgetful selection (Perrot et al. 2014): the extremes of more than half the keys cannot be the median.
INLINE vkey middle_of_square(GLOBAL const key *corner, int pitch, const int side, vkey *greatest) {
    const int count = side * side, held = count / 2 + 2, last = held - 1;
    vkey v[14];
    UNROLL for (int i = 0; i < 14; ++i) {
        if (i < held)
            v[i] = LOAD_KEYS(GLOBAL, corner + i / side * pitch + i % side);
    }
    *greatest = splat_key(0);
    UNROLL for (int first = 0; first < 12; ++first) {
        if (first < held - 2) {
            const int half_of = (held - first + 1) / 2, next = held + first;
            UNROLL for (int i = 0; i < 7; ++i) {
                if (first + i < last - i)
                    sort_pair(&v[first + i], &v[last - i]);
            }
            UNROLL for (int i = 1; i < 7; ++i) {
                if (i < half_of)
                    sort_pair(&v[first], &v[first + i]);
            }
            UNROLL for (int i = 1; i < 7; ++i) {
                if (i < half_of)
                    sort_pair(&v[last - i], &v[last]);
            }
            *greatest = larger(*greatest, v[last]);
            if (next < count)
                v[last] = LOAD_KEYS(GLOBAL, corner + next / side * pitch + next % side);
        }
    }
    return v[held - 2];
}

// Halves the range of keys, and draws its ends in to keys that occur.
INLINE vkey middle_of_any(GLOBAL const key *corner, int pitch, int ny, int nx, vkey *greatest) {
    const vkey none = splat_key(0), one = splat_key(1);
    vkey from = splat_key(NAN_KEY), to = none;
    for (int y = 0; y < ny; ++y) {
        for (int x = 0; x < nx; ++x) {
            from = smaller(from, LOAD_KEYS(GLOBAL, corner + (i64)y * pitch + x));
            to = larger(to, LOAD_KEYS(GLOBAL, corner + (i64)y * pitch + x));
        }
    }
    *greatest = to;
    vtally rank = (vtally)((ushort)(ny * nx / 2));
    while (DIFFER(from, to)) {
        vkey pivot = from + (vkey)((to - from) >> one), below = from, above = to;
        vtally count = AS_TALLY(none);
        for (int y = 0; y < ny; ++y) {
            vkey in_row = none; // at most 255
            for (int x = 0; x < nx; ++x) {
                vkey k = LOAD_KEYS(GLOBAL, corner + (i64)y * pitch + x);
                in_row += k <= pivot ? one : none;
                below = larger(below, k <= pivot ? k : none);
                above = smaller(above, k <= pivot ? splat_key(NAN_KEY) : k);
            }
            count += AS_TALLY(in_row);
        }
        from = AS_KEYS(count <= rank) != none                   ? above
               : AS_KEYS(count == rank + AS_TALLY(one)) != none ? below
                                                                : from;
        to = AS_KEYS(count > rank) != none ? below : AS_KEYS(count == rank) != none ? above : to;
    }
    return from;
}

KERNEL void select_median(GRID, GLOBAL const void *RESTRICT keys, int key_rows, int key_columns, int ny,
                          int nx, GLOBAL void *RESTRICT dst, u64 flip, u64 infinity, int height, int width,
                          int first_plane, int top) {
    Order order = order_of(flip, infinity);
    for (int r = GROUP_Y * BAND; r < imin((GROUP_Y + 1) * BAND, key_rows - ny + 1); ++r) {
        GLOBAL const key *in = (GLOBAL const key *)keys + row_start(GROUP_Z, r, key_rows, key_columns);
        GLOBAL key *out = (GLOBAL key *)dst + row_start(first_plane + GROUP_Z, top + r, height, width);
        FOR_COLUMNS(x, width, KEYS) {
            vkey greatest, middle;
            if (ny == 3 && nx == 3)
                middle = middle_of_square(in + x, key_columns, 3, &greatest);
            else if (ny == 5 && nx == 5)
                middle = middle_of_square(in + x, key_columns, 5, &greatest);
            else
                middle = middle_of_any(in + x, key_columns, ny, nx, &greatest);
            if (order.magnitude)
                middle = greatest == splat_key(NAN_KEY) ? greatest : middle;
            store_keys(out + x, from_keys(middle, order), width - x);
        }
    }
}
