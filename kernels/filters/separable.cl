// Correlation with the outer product of two lists of weights, divided by `divisor`. `weights` holds the
// `ny` for the vertical, then the `nx` for the horizontal; weights number `above` and `before` lie on the
// pixel itself.
//
// `separable` reads and writes each pixel once: it filters rows into a tile, and the tile's columns into
// the result. A group owns `rows` rows of `columns` columns. Lists too long for a tile take `along_axis`.

#if CPU_SCHEDULE
#define RUN (8 * LANES)
#define LINE_FLOATS 8192

INLINE void filter_line(float *dst, const float *line, int count, GLOBAL const float *weights, int nx) {
    for (int x = 0; x < count; x += RUN) {
        vfloat sums[8];
        UNROLL for (int i = 0; i < 8; ++i) sums[i] = splat(0.0f);
        int k = 0;
        // Weights that lie a vector apart can share their unaligned loads.
        for (; k + 2 * LANES <= nx; k += LANES) {
            NO_UNROLL for (int end = k + LANES; k < end; ++k) {
                UNROLL for (int i = 0; i < 9; ++i) {
                    vfloat v = load_private(line + x + k + i * LANES);
                    if (i < 8)
                        sums[i] += weights[k] * v;
                    if (i > 0)
                        sums[i - 1] += weights[k + LANES] * v;
                }
            }
        }
        NO_UNROLL for (; k < nx; ++k) {
            UNROLL for (int i = 0; i < 8; ++i) sums[i] += weights[k] * load_private(line + x + k + i * LANES);
        }
        UNROLL for (int i = 0; i < 8; ++i) store_private(dst + x + i * LANES, sums[i]);
    }
}

KERNEL void separable(GRID, PIXELS(src), GLOBAL float *RESTRICT dst, int height, int width,
                      GLOBAL const float *RESTRICT weights, int ny, int nx, int above, int before, int mode,
                      float cval, float divisor, int rows, int columns, int batch) {
    float tile[TILE_FLOATS] __attribute__((aligned(64))), line[LINE_FLOATS] __attribute__((aligned(64)));
    int x0 = GROUP_X * columns, count = imin(columns, width - x0), padded = (count + RUN - 1) / RUN * RUN;
    int y0 = GROUP_Y * rows, y1 = imin(y0 + rows, height), pitch = columns + 16, filled = 0;
    float reciprocal = 1.0f / divisor;
    for (int i = count + nx - 1; i < padded + nx; ++i)
        line[i] = 0.0f;
    for (int top = y0; top < y1; top += batch) {
        int needed = imin(batch, y1 - top) + ny - 1;
        for (; filled < needed; ++filled) {
            stage_line(line, count + nx - 1, src, src_type, GROUP_Z, top + filled - above, x0 - before,
                       height, width, mode, cval);
            filter_line(tile + filled * pitch, line, count, weights + ny, nx);
        }
        for (int y = top; y < imin(top + batch, y1); y += ROWS) {
            GLOBAL float *out = dst + row_start(GROUP_Z, y, height, width) + x0;
            for (int x = 0; x < count; x += LANES) {
                vfloat sums[ROWS];
                UNROLL for (int r = 0; r < ROWS; ++r) sums[r] = splat(0.0f);
                ADD_COLUMN(sums, tile + (y - top) * pitch + x, pitch, weights, 1, ny);
                if (divisor != 1.0f) {
                    UNROLL for (int r = 0; r < ROWS; ++r) sums[r] = divided(sums[r], divisor, reciprocal);
                }
                store_block(out + x, width, sums, y1 - y, count - x);
            }
        }
        if (top + batch < y1)
            slide_tile(tile, pitch, count, filled, ny - 1);
        filled = ny - 1;
    }
}
#else
#define MAX_TAPS 33
#define STAGED_ROWS (2 * GROUP / TILE_WIDTH)

KERNEL void separable(GRID, PIXELS(src), GLOBAL float *RESTRICT dst, int height, int width,
                      GLOBAL const float *RESTRICT weights, int ny, int nx, int above, int before, int mode,
                      float cval, float divisor, int rows, int columns, int batch) {
    SHARED float staged[STAGED_ROWS][TILE_WIDTH + MAX_TAPS - 1];
    SHARED float tile[(TILE_HEIGHT + MAX_TAPS - 1) * TILE_WIDTH];
    int column = LOCAL_ID % TILE_WIDTH, row = LOCAL_ID / TILE_WIDTH, x = GROUP_X * TILE_WIDTH + column;
    int y0 = GROUP_Y * TILE_HEIGHT, needed = TILE_HEIGHT + ny - 1;
    for (int top = 0; top < needed; top += STAGED_ROWS) {
        for (int r = row; r < STAGED_ROWS && top + r < needed; r += GROUP / TILE_WIDTH) {
            for (int i = 0; column + i < TILE_WIDTH + nx - 1; i += TILE_WIDTH)
                staged[r][column + i] = extended_pixel(src, src_type, GROUP_Z, y0 + top + r - above,
                                                       x + i - before, height, width, mode, cval);
        }
        BARRIER();
        for (int r = row; r < STAGED_ROWS && top + r < needed; r += GROUP / TILE_WIDTH) {
            float sum = 0.0f;
            for (int k = 0; k < nx; ++k)
                sum += weights[ny + k] * staged[r][column + k];
            tile[(top + r) * TILE_WIDTH + column] = sum;
        }
        BARRIER();
    }
    float sums[ROWS];
    UNROLL for (int r = 0; r < ROWS; ++r) sums[r] = 0.0f;
    ADD_COLUMN(sums, tile + row * ROWS * TILE_WIDTH + column, TILE_WIDTH, weights, 1, ny);
    UNROLL for (int r = 0; r < ROWS; ++r) sums[r] = divided(sums[r], divisor, 1.0f / divisor);
    int y = y0 + row * ROWS;
    if (x < width && y < height)
        store_block(dst + row_start(GROUP_Z, y, height, width) + x, width, sums, height - y, 1);
}
#endif

// One axis, at any length. Sums of 64 terms at a time keep the rounding error from growing with it.
KERNEL void along_axis(GRID, PIXELS(src), GLOBAL float *RESTRICT dst, int height, int width,
                       GLOBAL const float *RESTRICT weights, int taps, int origin, int vertical, int mode,
                       float cval, float divisor) {
    FOR_VECTORS (x, width) {
        vfloat total = splat(0.0f);
        for (int first = 0; first < taps; first += 64) {
            vfloat sum = splat(0.0f);
            for (int k = first; k < imin(first + 64, taps); ++k) {
                int y = vertical ? GROUP_Y + k - origin : GROUP_Y, at = vertical ? x : x + k - origin;
                sum += weights[k] * extended_pixels(src, src_type, GROUP_Z, y, at, height, width, mode, cval);
            }
            total += sum;
        }
        total = divided(total, divisor, 1.0f / divisor);
        store_floats(dst + row_start(GROUP_Z, GROUP_Y, height, width) + x, total, width - x);
    }
}
