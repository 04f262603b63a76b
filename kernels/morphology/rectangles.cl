// The largest key in a rectangle, `tall` rows from `above` rows up and `wide` columns from `before` to the
// left. Down the columns it is van Herk's method (1992): in a block of at most `tall` results, each window
// is a suffix of the first one and a prefix of what follows. Suffixes wait in the result's own memory.

#if CPU_SCHEDULE
// The width must be at least KEYS. A row's last vector steps back, and repeating a maximum does no harm.
#define FOR_KEYS(x, width)                                                                                   \
    for (int x##_at = 0, x = 0; x##_at < (width); x##_at += KEYS, x = imin(x##_at, (width) - KEYS))

INLINE vkey largest_of_four(GLOBAL const key *at, int first, int second, int third) {
    return larger(larger(LOAD_KEYS(GLOBAL, at), LOAD_KEYS(GLOBAL, at + first)),
                  larger(LOAD_KEYS(GLOBAL, at + second), LOAD_KEYS(GLOBAL, at + third)));
}

// `line` holds a row from element `before` on. Runs grow fourfold in each pass, all within the cache.
INLINE void finish_row(GLOBAL key *line, GLOBAL key *out, int width, int wide, int before, int mode,
                       key outside, Order order) {
    int count = width + wide - 1, span = 1;
    if (mode == MODE_CONSTANT) {
        for (int i = before; i > 0; i -= KEYS)
            STORE_KEYS(GLOBAL, line + i - KEYS, splat_key(outside));
        for (int i = before + width; i < count; i += KEYS)
            STORE_KEYS(GLOBAL, line + i, splat_key(outside));
    } else {
        for (int i = before ? 0 : width; i < count; i = i + 1 == before ? before + width : i + 1)
            line[i] = line[before + fold(i - before, width, mode)];
    }
    for (; 4 * span < wide; span *= 4) {
        count -= 3 * span;
        for (int i = 0; i < count; i += KEYS)
            STORE_KEYS(GLOBAL, line + i, largest_of_four(line + i, span, 2 * span, 3 * span));
    }
    int last = wide - span, first = imin(span, last), second = imin(2 * span, last);
    FOR_KEYS (x, width)
        STORE_KEYS(GLOBAL, out + x, from_keys(largest_of_four(line + x, first, second, last), order));
}

// An item owns `rows` whole rows, counted through all planes, and `pitch` keys of `scratch`. It asks for
// each next row itself, since the hardware does not foresee rows that are taken upward.
KERNEL void rectangle(GRID, GLOBAL const void *RESTRICT src, GLOBAL void *dst, int height, int width,
                      u64 flip, u64 infinity, int mode, u64 cval, int tall, int above, int wide, int before,
                      int planes, i64 rows, GLOBAL void *scratch, int pitch) {
    Order order = order_of(flip, infinity);
    key outside = to_key((key)cval, order);
    GLOBAL key *running = (GLOBAL key *)scratch + (i64)GROUP_X * pitch;
    GLOBAL key *line = running + (width / KEYS + 2) * KEYS;
    i64 end = (GROUP_X + 1) * rows < (i64)planes * height ? (GROUP_X + 1) * rows : (i64)planes * height;
    for (i64 start = GROUP_X * rows; start < end;) {
        int y = start % height, block = imin(imin(tall, height - y), end - start < tall ? end - start : tall);
        GLOBAL const key *plane = (GLOBAL const key *)src + (start - y) * width;
        GLOBAL key *out = (GLOBAL key *)dst + start * width;
#define ROW_KEYS(x)                                                                                          \
    (row < 0 ? splat_key(outside) : to_keys(LOAD_KEYS(GLOBAL, plane + (i64)row * width + x), order))
        for (int i = tall - 1; i >= 0; --i) {
            int row = fold(y - above + i, height, mode);
            GLOBAL key *suffix = i == 0 ? line + before : out + (i64)imin(i, block - 1) * width;
            GLOBAL const key *shorter = out + (i64)imin(i + 1, block - 1) * width;
            FOR_KEYS (x, width) {
                PREFETCH(plane + (i64)imax(row - 1, 0) * width + x);
                PREFETCH(out + (i64)iclamp(i - 1, 0, block - 1) * width + x);
                vkey keys = ROW_KEYS(x);
                STORE_KEYS(GLOBAL, suffix + x,
                           i == tall - 1 ? keys : larger(keys, LOAD_KEYS(GLOBAL, shorter + x)));
            }
        }
        for (int i = 0; i < block; ++i, out += width) {
            int row = fold(y - above + tall - 1 + i, height, mode);
            FOR_KEYS (x, i ? width : 0) {
                PREFETCH(plane + (i64)imin(row + 1, height - 1) * width + x);
                vkey prefix = i == 1 ? ROW_KEYS(x) : larger(ROW_KEYS(x), LOAD_KEYS(GLOBAL, running + x));
                STORE_KEYS(GLOBAL, running + x, prefix);
                STORE_KEYS(GLOBAL, line + before + x, larger(prefix, LOAD_KEYS(GLOBAL, out + x)));
            }
            finish_row(line, out, width, wide, before, mode, outside, order);
        }
        start += block;
    }
}
#else
// An item owns one column of a block, so a warp reads along a row. Rows are done between two transposes.
KERNEL void down_columns(GRID, GLOBAL const void *RESTRICT src, GLOBAL void *dst, int height, int width,
                         u64 flip, u64 infinity, int mode, u64 cval, int tall, int above) {
    if (ITEM_X >= width)
        return;
    Order order = order_of(flip, infinity);
    int y = GROUP_Y * tall, block = imin(tall, height - y);
    GLOBAL const key *column = (GLOBAL const key *)src + row_start(GROUP_Z, 0, height, width) + ITEM_X;
    GLOBAL key *out = (GLOBAL key *)dst + row_start(GROUP_Z, y, height, width) + ITEM_X;
    key suffix = 0, prefix = 0;
    for (int i = tall - 1; i >= 0; --i) {
        int row = fold(y - above + i, height, mode);
        suffix = larger(suffix, to_key(row < 0 ? (key)cval : column[(i64)row * width], order));
        if (i < block)
            out[(i64)i * width] = i ? suffix : from_keys(suffix, order);
    }
    for (int i = 1; i < block; ++i) {
        int row = fold(y - above + tall - 1 + i, height, mode);
        prefix = larger(prefix, to_key(row < 0 ? (key)cval : column[(i64)row * width], order));
        out[(i64)i * width] = from_keys(larger(prefix, out[(i64)i * width]), order);
    }
}

// A group owns a square of 32.
KERNEL void transpose(GRID, GLOBAL const void *RESTRICT src, GLOBAL void *RESTRICT dst, int height,
                      int width) {
    SHARED key square[32][33];
    int lane = LOCAL_ID % 32, x0 = 32 * GROUP_X, y0 = 32 * GROUP_Y;
    for (int i = LOCAL_ID / 32; i < 32; i += GROUP / 32) {
        if (y0 + i < height && x0 + lane < width)
            square[i][lane] =
                ((GLOBAL const key *)src)[row_start(GROUP_Z, y0 + i, height, width) + x0 + lane];
    }
    BARRIER();
    for (int i = LOCAL_ID / 32; i < 32; i += GROUP / 32) {
        if (x0 + i < width && y0 + lane < height)
            ((GLOBAL key *)dst)[row_start(GROUP_Z, x0 + i, width, height) + y0 + lane] = square[lane][i];
    }
}
#endif
