// Counts the pixels of a rectangle into bins. A group owns `rows` rows, and adds to one of `parts`
// histograms, which the host sums: a CPU's group has its own and needs no atomics, and a GPU's counts in
// local memory first where the bins fit there.
//
// With `raw` set, an integer pixel is its own bin.

#define LOCAL_BINS 4096

KERNEL void histogram(GRID, PIXELS(src), int height, int width, int top, int left, int bottom, int right,
                      int rows, GLOBAL const float *RESTRICT tables, int bins, int raw, int parts,
                      GLOBAL int *RESTRICT counts) {
    GLOBAL const float *table = tables + (raw ? 0 : (i64)GROUP_Y * TABLE_SIZE(bins));
    counts += ((i64)GROUP_Y * parts + GROUP_X % parts) * bins;
    int y0 = top + GROUP_X * rows, y1 = imin(y0 + rows, bottom);
#if CPU_SCHEDULE
    // Neighbours are often equal. Four copies keep each increment from waiting for the one before.
    int copies[4][LOCAL_BINS + 16];
    int few = bins <= LOCAL_BINS;
    for (int i = 0; few && i <= bins; ++i)
        copies[0][i] = copies[1][i] = copies[2][i] = copies[3][i] = 0;
    for (int y = y0; y < y1; ++y) {
        i64 row = row_start(GROUP_Y, y, height, width);
        int x = left;
        for (; raw && src_type == PIXEL_UINT8 && x + 4 <= right; x += 4) {
            UNROLL for (int i = 0; i < 4; ++i) copies[i][((GLOBAL const uchar *)src)[row + x + i] + 1] += 1;
        }
        for (; raw && src_type == PIXEL_UINT16 && x < right; ++x)
            counts[((GLOBAL const ushort *)src)[row + x]] += 1;
        for (; x < right; x += LANES) {
            vfloat v = pixels(src, src_type, row + x, right - x);
            vint level = raw ? CONVERT(int, v) : levels_of(v, table, bins);
            level = lane_numbers() < right - x ? level : splat_int(-1);
            if (few) {
                UNROLL for (int i = 0; i < LANES; ++i) copies[i % 4][LANE(level, i) + 1] += 1;
            } else {
                UNROLL for (int i = 0; i < LANES; ++i) counts[imax(LANE(level, i), 0)] += LANE(level, i) >= 0;
            }
        }
    }
    for (int i = 1; few && i <= bins; ++i)
        counts[i - 1] = copies[0][i] + copies[1][i] + copies[2][i] + copies[3][i];
#else
    SHARED int near[LOCAL_BINS];
    int local_bins = bins <= LOCAL_BINS ? bins : 0;
    for (int i = LOCAL_ID; i < local_bins; i += GROUP)
        near[i] = 0;
    BARRIER();
    for (int y = y0; y < y1; ++y) {
        for (int x = left + LOCAL_ID; x < right; x += GROUP) {
            float v = pixel(src, src_type, row_start(GROUP_Y, y, height, width) + x);
            int level = raw ? (int)v : levels_of(v, table, bins);
            if (level >= 0 && local_bins)
                ATOMIC_ADD(&near[level], 1);
            else if (level >= 0)
                ATOMIC_ADD(&counts[level], 1);
        }
    }
    BARRIER();
    for (int i = LOCAL_ID; i < local_bins; i += GROUP) {
        if (near[i])
            ATOMIC_ADD(&counts[i], near[i]);
    }
#endif
}
