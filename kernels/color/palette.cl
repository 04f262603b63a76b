// The work per pixel of colour quantisation: a histogram of colours, and each pixel's nearest in a palette.
//
// Both take a colour as whole numbers from 0 to STEPS, so that every device gives the same answer. An image's
// `scales` are its least value and the steps per unit. Grey has only the first of the three numbers.

#define STEPS 16320
#define BIN_SHIFT 9
#define BINS 32768

typedef struct {
    vint part[3], valid;
} Colour;

INLINE Colour colour_at(PIXELS(src), int channels, GLOBAL const float *scales, int image, int y, int x,
                        int height, int width, int count) {
    Colour c = {{splat_int(0), splat_int(0), splat_int(0)}, splat_int(1)};
    UNROLL for (int k = 0; k < 3; ++k) {
        if (k < channels) {
            vfloat v = pixels(src, src_type, row_start(image * channels + k, y, height, width) + x, count);
            vfloat steps = vfma(v - scales[2 * image], splat(scales[2 * image + 1]), splat(0.5f));
            c.valid = c.valid && vabs(v) <= LARGEST_FLOAT;
            c.part[k] = CONVERT(int, vmin(vmax(steps, splat(0.0f)), splat(STEPS)));
        }
    }
    return c;
}

// A bin holds its number of pixels, and for each part their sum beyond the bin's corner.
INLINE void add_to_bin(GLOBAL int *bins, int bin, const int *sums) {
    UNROLL for (int k = 0; k < 4; ++k) {
#if CPU_SCHEDULE
        bins[4 * bin + k] += sums[k];
#else
        ATOMIC_ADD(bins + 4 * bin + k, sums[k]);
#endif
    }
}

// Counts a rectangle of one image into one histogram for every `part_rows` rows. A CPU's group has one to
// itself. A GPU's item owns `rows` rows of a column, and adds up runs of one bin before it touches the
// histogram.
KERNEL void count_colours(GRID, PIXELS(src), int channels, GLOBAL const float *RESTRICT scales, int height,
                          int width, int image, int top, int left, int bottom, int right, int rows,
                          int columns, int part_rows, GLOBAL int *RESTRICT bins) {
    int y0 = top + GROUP_Y * rows;
    int x0 = left + GROUP_X * columns, x1 = imin(x0 + columns, right), held = 0, run[4] = {0, 0, 0, 0};
    bins += (i64)(GROUP_Y * rows / part_rows) * (4 * BINS);
    for (int y = y0; y < imin(y0 + rows, bottom); ++y) {
        for (int x = x0 + LOCAL_ID * LANES; x < x1; x += GROUP * LANES) {
            Colour c = colour_at(src, src_type, channels, scales, image, y, x, height, width, x1 - x);
            vint valid = c.valid && lane_numbers() < x1 - x, bin = c.part[0];
            if (channels > 1)
                bin = (bin >> BIN_SHIFT) << 10 | (c.part[1] >> BIN_SHIFT) << 5 | c.part[2] >> BIN_SHIFT;
            vint beyond = valid ? splat_int(channels > 1 ? (1 << BIN_SHIFT) - 1 : 0) : splat_int(0);
            vint sums[4] = {valid & 1, c.part[0] & beyond, c.part[1] & beyond, c.part[2] & beyond};
            UNROLL for (int i = 0; i < LANES; ++i) {
                if (CPU_SCHEDULE || LANE(bin, i) != held) {
                    if (CPU_SCHEDULE || run[0])
                        add_to_bin(bins, held, run);
                    run[0] = run[1] = run[2] = run[3] = 0;
                    held = LANE(bin, i);
                }
                UNROLL for (int k = 0; k < 4; ++k) run[k] += LANE(sums[k], i);
            }
        }
    }
    if (run[0])
        add_to_bin(bins, held, run);
}

// The first of the nearest, or -1 for a missing pixel. For a palette colour p the table holds -2p and p.p,
// since the pixel's own square is the same for all.
KERNEL void nearest_colour(GRID, PIXELS(src), int channels, GLOBAL const float *RESTRICT scales, int height,
                           int width, GLOBAL const int *RESTRICT tables, int colours,
                           GLOBAL int *RESTRICT dst) {
    GLOBAL const int *table = tables + (i64)GROUP_Z * colours * 4;
    FOR_VECTORS (x, width) {
        Colour c = colour_at(src, src_type, channels, scales, GROUP_Z, GROUP_Y, x, height, width, width - x);
        vint best = splat_int(0x7fffffff), index = splat_int(0);
        for (int k = 0; k < colours; ++k) {
            GLOBAL const int *p = table + 4 * k;
            vint distance = c.part[0] * p[0] + c.part[1] * p[1] + c.part[2] * p[2] + p[3];
            index = distance < best ? splat_int(k) : index;
            best = distance < best ? distance : best;
        }
        store_ints(dst + row_start(GROUP_Z, GROUP_Y, height, width) + x, c.valid ? index : splat_int(-1),
                   width - x);
    }
}
