// Merges a descriptor's samples over the window around each pixel, cut at the border. Nothing is ever taken
// out of a sum again, so a large value leaves no trace outside its windows.
//
// A block is `window` rows of one image. A launch does the blocks from `first_block` on, through `columns`,
// which holds a row for each field of each of their rows.

#if CPU_SCHEDULE
#define OWNED (512 / LANES) // vectors of a row, for each item
#else
#define OWNED 1
#endif
#define STRETCH (OWNED * GROUP * LANES)
#define FOR_OWNED(i, x, count)                                                                               \
    for (int i = 0, x = LOCAL_ID * LANES; i < OWNED && x < (count); ++i, x += GROUP * LANES)
#define FOR_FIELDS(k) UNROLL for (int k = 0; k < FIELDS; ++k)

INLINE Sum no_sum(void) {
    Sum sum;
    FOR_FIELDS(k) sum.field[k] = splat(0.0f);
    return sum;
}

// The columns of all of a block's windows cross one row. So each is a run upwards from there and a run
// downwards, and a sample is taken twice whatever the window (van Herk, 1992).
KERNEL void down_columns(GRID, PIXELS(src), int height, int width, int window, int first_block,
                         GLOBAL const float *RESTRICT settings, int settings_step, int descriptor,
                         GLOBAL float *RESTRICT columns) {
    int down = (height + window - 1) / window, image = (first_block + GROUP_Y) / down, radius = window / 2;
    int top = (first_block + GROUP_Y) % down * window, rows = imin(window, height - top);
    int x0 = GROUP_X * STRETCH, count = width - x0;
    Source s = {src, src_type, image, height, width, descriptor, settings + (i64)image * settings_step};
    columns += (i64)GROUP_Y * imin(window, height) * FIELDS * width + x0;
    Sum runs[OWNED];
    NO_UNROLL for (int turn = 0; turn < window + rows; ++turn) {
        int upwards = turn < window, row = upwards ? window - 1 - turn : turn - window;
        int y = top + row + (upwards ? -radius : radius), samples = y >= 0 && y < height && turn != window;
        FOR_OWNED(i, x, count) {
            Sum sum = turn == 0 || turn == window ? no_sum() : runs[i];
            if (samples)
                sum = merged(sum, sample(s, y, x0 + x));
            runs[i] = sum;
            if (row < rows) {
                GLOBAL float *at = columns + (i64)row * FIELDS * width + x;
                if (!upwards) {
                    Sum above;
                    FOR_FIELDS(k) above.field[k] = load_floats(at + (i64)k * width, count - x);
                    sum = merged(above, sum);
                }
                FOR_FIELDS(k) store_floats(at + (i64)k * width, sum.field[k], count - x);
            }
        }
    }
}

#define LINE (STRETCH + 100 + 2 * LANES)

INLINE Sum sum_at(LOCAL const float *line, int x) {
    Sum sum;
    FOR_FIELDS(k) sum.field[k] = LOAD_LANES(LOCAL, float, line + k * LINE + x);
    return sum;
}

// A group owns a stretch of one row. It merges runs of 1, 2, 4 ... columns, and each window takes those that
// its side is made of. Bit k of `wanted` asks for the k-th result.
KERNEL void along_rows(GRID, GLOBAL const float *RESTRICT columns, int height, int width, int window,
                       int first_block, GLOBAL const float *RESTRICT settings, int settings_step,
                       int descriptor, int wanted, GLOBAL float *first, GLOBAL float *second,
                       GLOBAL float *third, GLOBAL float *fourth) {
    SHARED float lines[2][FIELDS * LINE];
    int down = (height + window - 1) / window, image = (first_block + GROUP_Z) / down;
    int y = (first_block + GROUP_Z) % down * window + GROUP_Y, x0 = GROUP_X * STRETCH;
    int count = y < height ? imin(STRETCH, width - x0) : 0, span = count ? count + window - 1 : 0;
    columns += ((i64)GROUP_Z * imin(window, height) + GROUP_Y) * FIELDS * width;
    for (int x = LOCAL_ID * LANES; x < span; x += GROUP * LANES) {
        FOR_FIELDS(k) {
            vfloat v = extended_pixels(columns, PIXEL_FLOAT32, 0, k, x0 + x - window / 2, FIELDS, width,
                                       MODE_CONSTANT, 0.0f);
            STORE_LANES(LOCAL, float, lines[0] + k * LINE + x, v);
        }
    }
    BARRIER();
    Sum sums[OWNED];
    FOR_OWNED(i, x, count) sums[i] = sum_at(lines[0], x);
    for (int run = 2, now = 1; run <= window; run *= 2, now ^= 1) {
        for (int x = LOCAL_ID * LANES; x + run <= span; x += GROUP * LANES) {
            Sum sum = merged(sum_at(lines[now ^ 1], x), sum_at(lines[now ^ 1], x + run / 2));
            FOR_FIELDS(k) STORE_LANES(LOCAL, float, lines[now] + k * LINE + x, sum.field[k]);
        }
        BARRIER();
        FOR_OWNED(i, x, window & run ? count : 0) {
            sums[i] = merged(sums[i], sum_at(lines[now], x + (window & (run - 1))));
        }
    }
    FOR_OWNED(i, x, count) {
        vfloat results[4];
        finish(results, sums[i], descriptor, settings + (i64)image * settings_step);
        GLOBAL float *maps[4] = {first, second, third, fourth};
        UNROLL for (int k = 0; k < 4; ++k) {
            if (wanted >> k & 1)
                store_floats(maps[k] + row_start(image, y, height, width) + x0 + x,
                             sums[i].field[0] > 0.0f ? results[k] : splat(NOT_A_NUMBER), count - x);
        }
    }
}
