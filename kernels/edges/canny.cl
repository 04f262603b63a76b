// From a smoothed plane to Canny's classes: 0 none, 1 weak, 2 strong. Gradient, suppression and both
// thresholds are one pass, which reads each pixel once and writes a byte.
//
// A CPU's item slides a few lines down `rows` rows of `columns` columns. A GPU's group holds a tile of that
// size, with its halo, in local memory.

// `limits` holds low and high. With `adapts` set, both are scaled by the clutter around the pixel: by
// limits[2] + limits[3] * surround^2, kept between limits[4] and limits[5].
#define LIMITS 6

INLINE vfloat scale_of(GLOBAL const float *limits, vfloat surround) {
    return vmin(vmax(limits[2] + limits[3] * surround * surround, splat(limits[4])), splat(limits[5]));
}

INLINE vint class_of(const vfloat *row, const vfloat *column, vfloat gx, vfloat gy, vfloat value, vfloat low,
                     vfloat high, float rounding) {
    vfloat m = row[2], tie = rounding * (vabs(value) + m);
    vint weak = on_ridge(row, column, gx, gy, tie, 0.8f) && m >= low;
    return weak ? (m >= high ? splat_int(2) : splat_int(1)) : splat_int(0);
}

#if CPU_SCHEDULE
#define MARGIN 32 // before a strip's first column in each line, which keeps most loads aligned
#define PITCH (MARGIN + 1024 + 48)
#define REACH (LANES > 2 ? LANES : 2)

KERNEL void ridge_classes(GRID, GLOBAL const float *RESTRICT smooth, GLOBAL uchar *RESTRICT dst, int height,
                          int width, int mode, GLOBAL const float *RESTRICT limits,
                          GLOBAL const float *RESTRICT surround, int adapts, float rounding, int rows,
                          int columns) {
    // Row y lies in line y & 3 or y & 7.
    float values[4][PITCH] __attribute__((aligned(64))), sizes[8][PITCH] __attribute__((aligned(64)));
    float gx[4][PITCH] __attribute__((aligned(64))), gy[4][PITCH] __attribute__((aligned(64)));
    int x0 = GROUP_X * columns, count = imin(columns, width - x0), y0 = GROUP_Y * rows;
    limits += (i64)GROUP_Z * LIMITS;
    float low = limits[0], high = limits[1];
    for (int i = 0; i < 4; ++i) {
        for (int x = 0; x < PITCH; x += LANES)
            store_private(values[i] + x, splat(0.0f));
    }
    for (int y = y0 - 6; y < imin(y0 + rows, height); ++y) {
        stage_line(values[(y + 3) & 3] + MARGIN - 3, count + 6, smooth, PIXEL_FLOAT32, GROUP_Z, y + 3, x0 - 3,
                   height, width, mode, 0.0f);
        if (y < y0 - 4)
            continue;
        i64 start = row_start(GROUP_Z, y, height, width) + x0;
        for (int x = MARGIN - REACH; x < MARGIN + count + REACH; x += LANES) {
#define STAGED(dy, dx) load_private(values[(y + 2 + (dy)) & 3] + x + (dx))
            PREFETCH(smooth + start + 4 * (i64)width + x - MARGIN);
            Ring r = RING_OF(STAGED);
            vfloat right = sobel_x(r), up = sobel_y(r);
            store_private(gx[(y + 2) & 3] + x, right);
            store_private(gy[(y + 2) & 3] + x, up);
            store_private(sizes[(y + 2) & 7] + x, length_of(right, up));
        }
        // Skipping the vectors that hold no edge costs more in missed branches than it saves.
        for (int x = 0; y >= y0 && x < count; x += LANES) {
            int at = MARGIN + x;
            vfloat row[5], column[5];
            UNROLL for (int i = 0; i < 5; ++i) {
                row[i] = load_private(sizes[y & 7] + at + i - 2);
                column[i] = load_private(sizes[(y + i - 2) & 7] + at);
            }
            vfloat scale =
                adapts ? scale_of(limits, load_floats(surround + start + x, count - x)) : splat(1.0f);
            vint classes = class_of(row, column, load_private(gx[y & 3] + at), load_private(gy[y & 3] + at),
                                    load_private(values[y & 3] + at), scale * low, scale * high, rounding);
            store_bytes(dst + start + x, classes, count - x);
        }
    }
}
#else
#define SIDE 32

KERNEL void ridge_classes(GRID, GLOBAL const float *RESTRICT smooth, GLOBAL uchar *RESTRICT dst, int height,
                          int width, int mode, GLOBAL const float *RESTRICT limits,
                          GLOBAL const float *RESTRICT surround, int adapts, float rounding, int rows,
                          int columns) {
    SHARED float values[SIDE + 6][SIDE + 6];
    SHARED float sizes[SIDE + 4][SIDE + 4];
    int x0 = GROUP_X * SIDE, y0 = GROUP_Y * SIDE;
    limits += (i64)GROUP_Z * LIMITS;
    for (int i = LOCAL_ID; i < (SIDE + 6) * (SIDE + 6); i += GROUP) {
        int y = i / (SIDE + 6), x = i % (SIDE + 6);
        values[y][x] =
            extended_pixel(smooth, PIXEL_FLOAT32, GROUP_Z, y0 + y - 3, x0 + x - 3, height, width, mode, 0.0f);
    }
    BARRIER();
    for (int i = LOCAL_ID; i < (SIDE + 4) * (SIDE + 4); i += GROUP) {
        int y = i / (SIDE + 4), x = i % (SIDE + 4);
#define IN_HALO(dy, dx) values[y + 1 + (dy)][x + 1 + (dx)]
        Ring r = RING_OF(IN_HALO);
        sizes[y][x] = length_of(sobel_x(r), sobel_y(r));
    }
    BARRIER();
    int x = LOCAL_ID % SIDE;
    for (int y = LOCAL_ID / SIDE; y < SIDE && y0 + y < height && x0 + x < width; y += GROUP / SIDE) {
#define IN_TILE(dy, dx) values[y + 3 + (dy)][x + 3 + (dx)]
        Ring r = RING_OF(IN_TILE);
        float row[5], column[5];
        UNROLL for (int i = 0; i < 5; ++i) {
            row[i] = sizes[y + 2][x + i];
            column[i] = sizes[y + i][x + 2];
        }
        i64 at = row_start(GROUP_Z, y0 + y, height, width) + x0 + x;
        float scale = adapts ? scale_of(limits, surround[at]) : 1.0f;
        dst[at] = (uchar)class_of(row, column, sobel_x(r), sobel_y(r), r.c, scale * limits[0],
                                  scale * limits[1], rounding);
    }
}
#endif
