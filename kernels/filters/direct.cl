// Correlation with a kernel of up to MAX_SIDE weights a side, whose weight (`above`, `before`) lies on the
// pixel itself. A group stages its part of the image, border included, and keeps blocks of outputs in
// registers.
//
// The kernel comes as `count` runs of weights down its columns, which leave out the zeros: that saves their
// time, and NaN does not pass through them. `runs` holds the row, column and length of each, at most
// MOST_TAPS.

#define MAX_SIDE 33

#if CPU_SCHEDULE
#define PITCH 2096 // a constant, so that a block's rows need no registers for their addresses
#define TILE_POINTER const float *
#else
#define PITCH (TILE_WIDTH + MAX_SIDE - 1)
#define TILE_POINTER LOCAL const float *
#endif

// A few runs at a time go into `totals`, so that the rounding error does not grow with their number.
INLINE void add_runs(vfloat *totals, TILE_POINTER corner, GLOBAL const float *weights, GLOBAL const int *runs,
                     int count) {
    UNROLL for (int r = 0; r < ROWS; ++r) totals[r] = splat(0.0f);
    for (int first = 0; first < count; first += 16) {
        vfloat sums[ROWS];
        UNROLL for (int r = 0; r < ROWS; ++r) sums[r] = splat(0.0f);
        NO_UNROLL for (int i = first; i < imin(first + 16, count); ++i) {
            TILE_POINTER p = corner + (runs[3 * i] * PITCH + runs[3 * i + 1]);
            int length = runs[3 * i + 2];
            if (length == 7)
                add_taps(sums, p, PITCH, weights, 1, 7);
            else if (length == 6)
                add_taps(sums, p, PITCH, weights, 1, 6);
            else if (length == 5)
                add_taps(sums, p, PITCH, weights, 1, 5);
            else if (length == 4)
                add_taps(sums, p, PITCH, weights, 1, 4);
            else if (length == 3)
                add_taps(sums, p, PITCH, weights, 1, 3);
            else if (length == 2)
                add_taps(sums, p, PITCH, weights, 1, 2);
            else
                add_taps(sums, p, PITCH, weights, 1, 1);
            weights += length;
        }
        UNROLL for (int r = 0; r < ROWS; ++r) totals[r] += sums[r];
    }
}

#if CPU_SCHEDULE
KERNEL void direct(GRID, PIXELS(src), GLOBAL float *RESTRICT dst, int height, int width,
                   GLOBAL const float *RESTRICT weights, GLOBAL const int *RESTRICT runs, int count, int ny,
                   int nx, int above, int before, int mode, float cval, int rows, int columns, int batch) {
    float tile[TILE_FLOATS] __attribute__((aligned(64)));
    int x0 = GROUP_X * columns, wide = imin(columns, width - x0);
    int y0 = GROUP_Y * rows, y1 = imin(y0 + rows, height), filled = 0;
    for (int top = y0; top < y1; top += batch) {
        for (int needed = imin(batch, y1 - top) + ny - 1; filled < needed; ++filled)
            stage_line(tile + filled * PITCH, wide + nx - 1, src, src_type, GROUP_Z, top + filled - above,
                       x0 - before, height, width, mode, cval);
        for (int y = top; y < imin(top + batch, y1); y += ROWS) {
            GLOBAL float *out = dst + row_start(GROUP_Z, y, height, width) + x0;
            i64 next = row_start(GROUP_Z, y + batch + ny - 1 - above, height, width) + x0;
            for (int x = 0; x < wide; x += LANES) {
                vfloat totals[ROWS];
                if (x % 16 == 0) { // the next batch's source arrives during the arithmetic
                    UNROLL for (int r = 0; r < ROWS; ++r)
                        prefetch_pixels(src, src_type, next + (i64)r * width + x);
                }
                add_runs(totals, tile + (y - top) * PITCH + x, weights, runs, count);
                store_block(out + x, width, totals, y1 - y, wide - x);
            }
        }
        if (top + batch < y1)
            slide_tile(tile, PITCH, wide + nx - 1, filled, ny - 1);
        filled = ny - 1;
    }
}
#else
KERNEL void direct(GRID, PIXELS(src), GLOBAL float *RESTRICT dst, int height, int width,
                   GLOBAL const float *RESTRICT weights, GLOBAL const int *RESTRICT runs, int count, int ny,
                   int nx, int above, int before, int mode, float cval, int rows, int columns, int batch) {
    SHARED float tile[(TILE_HEIGHT + MAX_SIDE - 1) * PITCH];
    int column = LOCAL_ID % TILE_WIDTH, row = LOCAL_ID / TILE_WIDTH;
    int x = GROUP_X * TILE_WIDTH + column, y = GROUP_Y * TILE_HEIGHT;
    for (int r = row; r < TILE_HEIGHT + ny - 1; r += GROUP / TILE_WIDTH) {
        for (int i = 0; column + i < TILE_WIDTH + nx - 1; i += TILE_WIDTH)
            tile[r * PITCH + column + i] = extended_pixel(src, src_type, GROUP_Z, y + r - above,
                                                          x + i - before, height, width, mode, cval);
    }
    BARRIER();
    y += row * ROWS;
    if (x < width && y < height) {
        float totals[ROWS];
        add_runs(totals, tile + row * ROWS * PITCH + column, weights, runs, count);
        store_block(dst + row_start(GROUP_Z, y, height, width) + x, width, totals, height - y, 1);
    }
}
#endif
