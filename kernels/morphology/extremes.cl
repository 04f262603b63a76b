// The largest key under a footprint of any shape, after Urbach and Wilkinson (2008).
//
// A group owns a tile of the result, and takes the footprint in pieces. For each it stages the pixels in
// reach, and then doubles again and again the length of the run whose maximum each entry holds. Two entries
// cover any chord, so the cost follows the footprint's height and not its area.
//
// `plan` holds for each piece its top, left, height, width and number of lengths, and for each length the
// number of taps followed by their rows and columns within the piece.

#if CPU_SCHEDULE
#define PIECE 129
#define TILE_ROWS 64
#define RUN (4 * KEYS)
#define TILE_COLUMNS (1024 / KEY_BYTES)
#define PITCH (TILE_COLUMNS + PIECE - 1 + 128 / KEY_BYTES)

static __attribute__((noinline)) void stage_keys(key *line, int count, GLOBAL const key *plane, int y, int x,
                                                 int height, int width, int mode, key outside, Order order) {
    y = fold(y, height, mode);
    GLOBAL const key *row = plane + (i64)imax(y, 0) * width;
    int first = y < 0 ? count : iclamp(-x, 0, count), last = y < 0 ? count : iclamp(width - x, first, count);
    for (int i = 0; i < first; i += KEYS)
        STORE_KEYS(PRIVATE, line + i, splat_key(outside));
    for (int i = first; i < last; i += KEYS)
        STORE_KEYS(PRIVATE, line + i, to_keys(load_keys(row + x + i, width - x - i), order));
    for (int i = last; i < count; i += KEYS)
        STORE_KEYS(PRIVATE, line + i, splat_key(outside));
    if (mode != MODE_CONSTANT) {
        NO_UNROLL for (int i = first ? 0 : last; i < count; i = i + 1 == first ? last : i + 1) {
            line[i] = to_key(row[fold(x + i, width, mode)], order);
        }
    }
}

KERNEL void chords(GRID, GLOBAL const void *RESTRICT src, GLOBAL void *RESTRICT dst, int height, int width,
                   u64 flip, u64 infinity, int mode, u64 cval, GLOBAL const int *RESTRICT plan, int pieces) {
    key runs[(TILE_ROWS + PIECE - 1) * PITCH] __attribute__((aligned(64)));
    vkey best[TILE_ROWS][TILE_COLUMNS / KEYS];
    Order order = order_of(flip, infinity);
    GLOBAL const key *plane = (GLOBAL const key *)src + row_start(GROUP_Z, 0, height, width);
    int y0 = GROUP_Y * TILE_ROWS, rows = imin(TILE_ROWS, height - y0), started = 0;
    int x0 = GROUP_X * TILE_COLUMNS, columns = imin(TILE_COLUMNS, width - x0);
    for (int piece = 0; piece < pieces; ++piece) {
        int staged = rows + plan[2] - 1, count = columns + plan[3] - 1, lengths = plan[4];
        for (int r = 0; r < staged; ++r)
            stage_keys(runs + r * PITCH, count, plane, y0 + plan[0] + r, x0 + plan[1], height, width, mode,
                       to_key((key)cval, order), order);
        plan += 5;
        for (int level = 0; level < lengths; ++level) {
            int reach = (1 << level) / 2, taps = *plan++;
            count -= reach;
            for (int r = 0; level && r < staged; ++r) {
                for (key *at = runs + r * PITCH; at < runs + r * PITCH + count; at += KEYS)
                    STORE_KEYS(PRIVATE, at, larger(LOAD_KEYS(PRIVATE, at), LOAD_KEYS(PRIVATE, at + reach)));
            }
            for (int x = 0; taps && x < columns; x += RUN) {
                for (int r = 0; r < rows; ++r) {
                    vkey most[4];
                    UNROLL for (int i = 0; i < 4; ++i) most[i] =
                        started ? best[r][x / KEYS + i] : splat_key(0);
                    NO_UNROLL for (int tap = 0; tap < taps; ++tap) {
                        const key *at = runs + (r + plan[2 * tap]) * PITCH + x + plan[2 * tap + 1];
                        UNROLL for (int i = 0; i < 4; ++i) {
                            most[i] = larger(most[i], LOAD_KEYS(PRIVATE, at + i * KEYS));
                        }
                    }
                    UNROLL for (int i = 0; i < 4; ++i) best[r][x / KEYS + i] = most[i];
                }
            }
            started |= taps;
            plan += 2 * taps;
        }
    }
    for (int r = 0; r < rows; ++r) {
        GLOBAL key *out = (GLOBAL key *)dst + row_start(GROUP_Z, y0 + r, height, width) + x0;
        for (int x = 0; x < columns; x += KEYS)
            store_keys(out + x, from_keys(best[r][x / KEYS], order), columns - x);
    }
}
#else
#define TILE_ROWS 16
#define TILE_COLUMNS 32
#define STAGED_ROWS (TILE_ROWS + 15 - 1)
#define PITCH (TILE_COLUMNS + 33 - 1)
#define STEP (GROUP / TILE_COLUMNS)

KERNEL void chords(GRID, GLOBAL const void *RESTRICT src, GLOBAL void *RESTRICT dst, int height, int width,
                   u64 flip, u64 infinity, int mode, u64 cval, GLOBAL const int *RESTRICT plan, int pieces) {
    SHARED key runs[2][STAGED_ROWS * PITCH];
    Order order = order_of(flip, infinity);
    GLOBAL const key *plane = (GLOBAL const key *)src + row_start(GROUP_Z, 0, height, width);
    int column = LOCAL_ID % TILE_COLUMNS, row = LOCAL_ID / TILE_COLUMNS;
    int y0 = GROUP_Y * TILE_ROWS, x0 = GROUP_X * TILE_COLUMNS, side = 0;
    key best[TILE_ROWS / STEP];
    UNROLL for (int i = 0; i < TILE_ROWS / STEP; ++i) best[i] = 0;
    // One loop over the lengths of all pieces, with one barrier: each turn fills the side not being read.
    int level = 0, lengths = 0, staged = 0, count = 0;
    while (pieces > 0) {
        int reach = (1 << level) / 2, top = 0, left = 0;
        if (level == 0) {
            top = y0 + plan[0];
            left = x0 + plan[1];
            staged = TILE_ROWS + plan[2] - 1;
            count = TILE_COLUMNS + plan[3] - 1;
            lengths = plan[4];
            plan += 5;
        }
        count -= reach;
        for (int r = row; r < staged; r += STEP) {
            for (int c = column; c < count; c += TILE_COLUMNS) {
                key value;
                if (level == 0) {
                    int y = fold(top + r, height, mode), x = fold(left + c, width, mode);
                    value = to_key(y < 0 || x < 0 ? (key)cval : plane[(i64)y * width + x], order);
                } else {
                    value = larger(runs[!side][r * PITCH + c], runs[!side][r * PITCH + c + reach]);
                }
                runs[side][r * PITCH + c] = value;
            }
        }
        BARRIER();
        for (int taps = *plan++; taps > 0; --taps, plan += 2) {
            int at = (row + plan[0]) * PITCH + column + plan[1];
            UNROLL for (int i = 0; i < TILE_ROWS / STEP; ++i) {
                best[i] = larger(best[i], runs[side][at + i * STEP * PITCH]);
            }
        }
        side = !side;
        level = level + 1 == lengths ? 0 : level + 1;
        pieces -= level == 0;
    }
    UNROLL for (int i = 0; i < TILE_ROWS / STEP; ++i) {
        int y = y0 + row + i * STEP, x = x0 + column;
        if (y < height && x < width)
            ((GLOBAL key *)dst)[row_start(GROUP_Z, y, height, width) + x] = from_keys(best[i], order);
    }
}
#endif
