// The strength of the low and of the high frequencies in sampled blocks of 8 × 8 pixels.
//
// An item owns one block, whose first pixel is (tops[GROUP_Y], lefts[ITEM_X]). A few thousand blocks are
// sampled whatever the image's size, so scattered reads do not matter. `tables` holds four 8 × 8 matrices:
// the cosine bases down and across, and the weights of the two bands. Past the end of an image smaller than a
// block, the bases are zero.

#define SIDE 8

KERNEL void block_bands(GRID, PIXELS(src), int height, int width, GLOBAL const int *RESTRICT tops,
                        GLOBAL const int *RESTRICT lefts, int down, int across,
                        GLOBAL const float *RESTRICT tables, GLOBAL float *RESTRICT bands) {
    if (ITEM_X >= across)
        return;
    int top = tops[GROUP_Y], left = lefts[ITEM_X];
    float first = pixel(src, src_type, row_start(GROUP_Z, top, height, width) + left), reach = 0.0f;
    float terms[SIDE][SIDE];
    UNROLL for (int i = 0; i < SIDE * SIDE; ++i) terms[i / SIDE][i % SIDE] = 0.0f;
    NO_UNROLL for (int y = 0; y < imin(SIDE, height); ++y) {
        i64 row = row_start(GROUP_Z, top + y, height, width) + left;
        float line[SIDE];
        UNROLL for (int u = 0; u < SIDE; ++u) line[u] = 0.0f;
        NO_UNROLL for (int x = 0; x < imin(SIDE, width); ++x) {
            float value = pixel(src, src_type, row + x) - first, size = value < 0.0f ? -value : value;
            reach = size > reach ? size : reach;
            UNROLL for (int u = 0; u < SIDE; ++u) line[u] += tables[(SIDE + x) * SIDE + u] * value;
        }
        UNROLL for (int i = 0; i < SIDE * SIDE; ++i) {
            terms[i / SIDE][i % SIDE] += tables[y * SIDE + i / SIDE] * line[i % SIDE];
        }
    }
    // Squares of the terms themselves could leave the range of float32.
    float unit = reach > 0.0f ? 1.0f / reach : 0.0f, low = 0.0f, high = 0.0f;
    UNROLL for (int i = 0; i < SIDE * SIDE; ++i) {
        float term = unit * terms[i / SIDE][i % SIDE];
        low += tables[2 * SIDE * SIDE + i] * term * term;
        high += tables[3 * SIDE * SIDE + i] * term * term;
    }
    i64 at = 2 * (row_start(GROUP_Z, GROUP_Y, down, across) + ITEM_X);
    bands[at] = reach * sqrt(low);
    bands[at + 1] = reach * sqrt(high);
}
