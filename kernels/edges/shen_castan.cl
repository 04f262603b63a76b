// From an image and its smoothed plane to Shen and Castan's classes: 0 none, 1 weak, 2 strong. The binary
// Laplacian, its true zero crossings and the adaptive gradient are one pass.
//
// A CPU's item slides `window` lines of row sums down `rows` rows of `columns` columns. A GPU's group holds a
// tile of that size, with its halo, in local memory. Sums are taken afresh for each pixel, so none drifts.

#define MAX_WINDOW 31
// A pixel's side is 1 if it is darker than its smoothed value, LIGHT if lighter and 0 if neither, so that
// one sum counts both kinds.
#define LIGHT 1024

INLINE vfloat side_of(vfloat smooth, vfloat value, float rounding) {
    vfloat laplacian = smooth - value, tie = rounding * vabs(value);
    return laplacian > tie ? splat(1.0f) : laplacian < -tie ? splat(LIGHT) : splat(0.0f);
}

// Not light itself, with a light neighbour toward which the smoothed values rise.
INLINE vint crosses(Ring side, Ring smooth) {
    vfloat across = smooth.e > smooth.w ? side.e : smooth.e < smooth.w ? side.w : splat(0.0f);
    vfloat down = smooth.s > smooth.n ? side.s : smooth.s < smooth.n ? side.n : splat(0.0f);
    return side.c < LIGHT && across + down >= LIGHT;
}

// The mean over the light pixels less that over the dark ones is compared without dividing.
INLINE vint class_of(vint crossing, vfloat sides, vfloat dark_sum, vfloat light_sum, float low, float high) {
    vfloat lights = CONVERT(float, CONVERT(int, sides * (1.0f / LIGHT))), darks = sides - LIGHT * lights;
    vfloat pairs = (1.0f / LIGHT) * lights * darks;
    vfloat contrast = light_sum * ((1.0f / LIGHT) * darks) - dark_sum * ((1.0f / LIGHT) * lights);
    vint weak = crossing && pairs > 0.0f && contrast >= low * pairs;
    return weak ? (contrast >= high * pairs ? splat_int(2) : splat_int(1)) : splat_int(0);
}

#if CPU_SCHEDULE
#define PITCH (512 + 48)
#define LINES(name, count) float name[count][PITCH] __attribute__((aligned(64)))

// Of three lines at once. The window is odd.
INLINE void window_sums(vfloat *sum, const float *p, int stride, int window) {
    UNROLL for (int i = 0; i < 3; ++i) sum[i] = load_private(p + i * PITCH);
    NO_UNROLL for (int k = 1; k < window; k += 2) {
        UNROLL for (int i = 0; i < 3; ++i) sum[i] +=
            load_private(p + i * PITCH + k * stride) + load_private(p + i * PITCH + (k + 1) * stride);
    }
}

KERNEL void crossing_classes(GRID, PIXELS(src), GLOBAL const float *RESTRICT smooth,
                             GLOBAL uchar *RESTRICT dst, int height, int width, int window, int mode,
                             GLOBAL const float *RESTRICT limits, float rounding, int rows, int columns) {
    // Each of the last `window` rows has a slot of four lines. All lines start `radius` columns early.
    LINES(slots, 4 * MAX_WINDOW);
    LINES(sums, 3);
    int x0 = GROUP_X * columns, count = imin(columns, width - x0), y0 = GROUP_Y * rows, radius = window / 2;
    int padded = ((count + LANES - 1) / LANES * LANES + 2 * radius + LANES - 1) / LANES * LANES;
    float low = limits[2 * (i64)GROUP_Z], high = limits[2 * (i64)GROUP_Z + 1];
    for (int n = 0; n < imin(rows, height - y0) + 2 * radius; ++n) {
        float *newest = slots[4 * (n % window)];
        int y = y0 + n - radius;
        stage_line(newest, padded, src, src_type, GROUP_Z, y, x0 - radius, height, width, mode, 0.0f);
        stage_line(newest + 3 * PITCH, padded, smooth, PIXEL_FLOAT32, GROUP_Z, y, x0 - radius, height, width,
                   mode, 0.0f);
        for (int x = 0; x < padded; x += LANES) {
            vfloat value = load_private(newest + 3 * PITCH + x);
            vfloat side = side_of(value, load_private(newest + x), rounding);
            store_private(newest + x, side);
            store_private(newest + PITCH + x, side == 1.0f ? value : splat(0.0f));
            store_private(newest + 2 * PITCH + x, side == LIGHT ? value : splat(0.0f));
        }
        if (n < 2 * radius)
            continue;
        i64 next = row_start(GROUP_Z, y + 1, height, width) + x0 - radius;
        for (int x = 0; x < padded; x += LANES) {
            PREFETCH(smooth + next + x);
            prefetch_pixels(src, src_type, next + x);
            vfloat sum[3];
            window_sums(sum, slots[0] + x, 4 * PITCH, window);
            UNROLL for (int i = 0; i < 3; ++i) store_private(sums[i] + x, sum[i]);
        }
        const float *near[3];
        UNROLL for (int i = 0; i < 3; ++i) near[i] = slots[4 * ((n - radius + i - 1) % window)] + radius;
        GLOBAL uchar *out = dst + row_start(GROUP_Z, y - radius, height, width) + x0;
        for (int x = 0; x < count; x += LANES) {
#define SIDE_AT(dy, dx) load_private(near[1 + (dy)] + x + (dx))
#define SMOOTH_AT(dy, dx) load_private(near[1 + (dy)] + 3 * PITCH + x + (dx))
            Ring side = RING_OF(SIDE_AT), value = RING_OF(SMOOTH_AT);
            vfloat sum[3];
            window_sums(sum, sums[0] + x, 1, window);
            store_bytes(out + x, class_of(crosses(side, value), sum[0], sum[1], sum[2], low, high),
                        count - x);
        }
    }
}
#else
#define TILE_WIDTH 32
#define TILE_HEIGHT 16
#define STAGED_WIDTH (TILE_WIDTH + MAX_WINDOW - 1)
#define STAGED_HEIGHT (TILE_HEIGHT + MAX_WINDOW - 1)

KERNEL void crossing_classes(GRID, PIXELS(src), GLOBAL const float *RESTRICT smooth,
                             GLOBAL uchar *RESTRICT dst, int height, int width, int window, int mode,
                             GLOBAL const float *RESTRICT limits, float rounding, int rows, int columns) {
    SHARED float values[STAGED_HEIGHT][STAGED_WIDTH];
    SHARED ushort sides[STAGED_HEIGHT][STAGED_WIDTH];
    SHARED float sums[3][TILE_HEIGHT][STAGED_WIDTH];
    int x0 = GROUP_X * TILE_WIDTH, y0 = GROUP_Y * TILE_HEIGHT, radius = window / 2;
    int wide = TILE_WIDTH + 2 * radius;
    for (int i = LOCAL_ID; i < wide * (TILE_HEIGHT + 2 * radius); i += GROUP) {
        int y = i / wide, x = i - y * wide;
        i64 at = row_start(GROUP_Z, fold(y0 + y - radius, height, mode), height, width) +
                 fold(x0 + x - radius, width, mode);
        float value = smooth[at];
        values[y][x] = value;
        sides[y][x] = (ushort)side_of(value, pixel(src, src_type, at), rounding);
    }
    BARRIER();
    for (int i = LOCAL_ID; i < wide * TILE_HEIGHT; i += GROUP) {
        int y = i / wide, x = i - y * wide, count = 0;
        float dark = 0.0f, light = 0.0f;
        for (int k = y; k < y + window; ++k) {
            int side = sides[k][x];
            count += side;
            dark += side == 1 ? values[k][x] : 0.0f;
            light += side == LIGHT ? values[k][x] : 0.0f;
        }
        sums[0][y][x] = (float)count;
        sums[1][y][x] = dark;
        sums[2][y][x] = light;
    }
    BARRIER();
    int x = LOCAL_ID % TILE_WIDTH;
    for (int y = LOCAL_ID / TILE_WIDTH; y < TILE_HEIGHT && y0 + y < height && x0 + x < width;
         y += GROUP / TILE_WIDTH) {
#define SIDE_AT(dy, dx) (float)sides[y + radius + (dy)][x + radius + (dx)]
#define SMOOTH_AT(dy, dx) values[y + radius + (dy)][x + radius + (dx)]
        Ring side = RING_OF(SIDE_AT), value = RING_OF(SMOOTH_AT);
        float sum[3] = {0.0f, 0.0f, 0.0f};
        for (int k = x; k < x + window; ++k) {
            UNROLL for (int i = 0; i < 3; ++i) sum[i] += sums[i][y][k];
        }
        dst[row_start(GROUP_Z, y0 + y, height, width) + x0 + x] =
            (uchar)class_of(crosses(side, value), sum[0], sum[1], sum[2], limits[2 * (i64)GROUP_Z],
                            limits[2 * (i64)GROUP_Z + 1]);
    }
}
#endif
