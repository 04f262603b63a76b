// Whole-image values of label probabilities, as partial results that the host adds up in a fixed order.
// A group owns `rows` rows of a stretch of `columns` columns, and its items share each row.

// Per group: the least probability, and the least and greatest sum over the labels. NaN counts as infinite.
KERNEL void extremes(GRID, GLOBAL const float *RESTRICT src, int labels, int height, int width, int rows,
                     int columns, GLOBAL float *RESTRICT found) {
    SHARED float scratch[GROUP];
    int x0 = GROUP_X * columns, x1 = imin(x0 + columns, width), y0 = GROUP_Y * rows;
    vfloat least = splat(0.0f), low = splat(1.0f), high = low;
    for (int y = y0; y < imin(y0 + rows, height); ++y) {
        for (int x = x0 + LOCAL_ID * LANES; x < x1; x += GROUP * LANES) {
            vfloat sum = lane_numbers() < x1 - x ? splat(0.0f) : splat(1.0f);
            for (int a = 0; a < labels; ++a) {
                vfloat p = load_floats(src + row_start(GROUP_Z * labels + a, y, height, width) + x, x1 - x);
                least = vmin(p, least);
                sum += p;
            }
            low = vmin(sum, low);
            high = vmax(sum == sum ? sum : splat(INFINITE), high);
        }
    }
    float first = group_min(scratch, LOCAL_ID, lanes_min(least));
    float second = group_min(scratch, LOCAL_ID, lanes_min(low));
    float third = group_max(scratch, LOCAL_ID, lanes_max(high));
    if (LOCAL_ID == 0) {
        int across = (width + columns - 1) / columns, down = (height + rows - 1) / rows;
        i64 at = 3 * (row_start(GROUP_Z, GROUP_Y, down, across) + GROUP_X);
        found[at] = first;
        found[at + 1] = second;
        found[at + 2] = third;
    }
}

#define SIDE 3

// Sums of (p[a] - centres[a]) times (p[b] - centres[b]) at an offset, over the pixels of a rectangle whose
// partner lies in the image. GROUP_X chooses the offset, from the window's centre on in reading order, and
// SIDE x SIDE pairs of labels; groups that follow each other read the same pixels, which are then in cache.
KERNEL void pair_sums(GRID, GLOBAL const float *RESTRICT src, GLOBAL const float *RESTRICT centres,
                      int labels, int height, int width, int top, int left, int bottom, int right, int size,
                      int rows, int columns, GLOBAL float *RESTRICT found) {
    SHARED float scratch[GROUP];
    int chunks = (labels + SIDE - 1) / SIDE, place = size * size / 2 + GROUP_X / (chunks * chunks);
    int dy = place / size - size / 2, dx = place % size - size / 2;
    int across = (right - left + columns - 1) / columns, down = (bottom - top + rows - 1) / rows;
    int x0 = left + GROUP_Y % across * columns, x1 = imin(imin(x0 + columns, right), width - dx);
    int y0 = top + GROUP_Y / across * rows, y1 = imin(imin(y0 + rows, bottom), height - dy);
    int own[SIDE], other[SIDE];
    vfloat totals[SIDE * SIDE];
    UNROLL for (int i = 0; i < SIDE; ++i) {
        own[i] = GROUP_Z * labels + imin(GROUP_X / chunks % chunks * SIDE + i, labels - 1);
        other[i] = GROUP_Z * labels + imin(GROUP_X % chunks * SIDE + i, labels - 1);
    }
    UNROLL for (int i = 0; i < SIDE * SIDE; ++i) totals[i] = splat(0.0f);
    for (int y = y0; y < y1; ++y) {
        vfloat sums[SIDE * SIDE];
        UNROLL for (int i = 0; i < SIDE * SIDE; ++i) sums[i] = splat(0.0f);
        for (int x = imax(x0, -dx) + LOCAL_ID * LANES; x < x1; x += GROUP * LANES) {
            vfloat p[SIDE], q[SIDE];
            UNROLL for (int i = 0; i < SIDE; ++i) {
                p[i] = load_floats(src + row_start(own[i], y, height, width) + x, x1 - x) - centres[own[i]];
                p[i] = lane_numbers() < x1 - x ? p[i] : splat(0.0f);
                q[i] = load_floats(src + row_start(other[i], y + dy, height, width) + x + dx, x1 - x) -
                       centres[other[i]];
            }
            UNROLL for (int i = 0; i < SIDE * SIDE; ++i) sums[i] += p[i / SIDE] * q[i % SIDE];
        }
        UNROLL for (int i = 0; i < SIDE * SIDE; ++i) totals[i] += sums[i];
    }
    i64 at = row_start(GROUP_Z, GROUP_Y, down * across, (size * size + 1) / 2 * chunks * chunks) + GROUP_X;
    UNROLL for (int i = 0; i < SIDE * SIDE; ++i) {
        float total = group_sum(scratch, LOCAL_ID, lanes_sum(totals[i]));
        if (LOCAL_ID == 0)
            found[at * SIDE * SIDE + i] = total;
    }
}
