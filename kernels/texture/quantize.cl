// Grey values to levels, and the co-occurrence counts of whole images.
//
// A code is a level plus 1, and 0 for a missing pixel. One of `tables` may serve all planes, with a
// `table_step` of 0.

KERNEL void to_levels(GRID, PIXELS(src), GLOBAL const float *RESTRICT tables, int table_step, int levels,
                      int as_codes, GLOBAL void *RESTRICT dst, int height, int width) {
    GLOBAL const float *table = tables + (i64)GROUP_Z * table_step;
    i64 row = row_start(GROUP_Z, GROUP_Y, height, width);
    FOR_VECTORS (x, width) {
        vint level = levels_of(pixels(src, src_type, row + x, width - x), table, levels);
        if (as_codes)
            store_ushorts((GLOBAL ushort *)dst + row + x, level + 1, width - x);
        else
            store_ints((GLOBAL int *)dst + row + x, level, width - x);
    }
}

#define LOCAL_CELLS 4096

// Counts the pairs whose first pixel lies in a rectangle. A group owns `rows` rows for one offset, and adds
// to one of `parts` matrices, which the host sums: a CPU's group has its own, and a GPU's counts in local
// memory first where the matrix fits there.
KERNEL void count_pairs(GRID, GLOBAL const ushort *RESTRICT codes, int height, int width, int top, int left,
                        int bottom, int right, int rows, GLOBAL const int *RESTRICT offsets, int offset_count,
                        int levels, int parts, GLOBAL int *RESTRICT counts) {
    int dy = offsets[2 * GROUP_Y], dx = offsets[2 * GROUP_Y + 1], cells = levels * levels;
    int y0 = imax(top + GROUP_X * rows, -dy),
        y1 = imin(imin(top + (GROUP_X + 1) * rows, bottom), height - dy);
    int x0 = imax(left, -dx), x1 = imin(right, width - dx), few = cells <= LOCAL_CELLS;
    i64 apart = (i64)dy * width + dx;
    counts += (((i64)GROUP_Z * offset_count + GROUP_Y) * parts + GROUP_X % parts) * cells;
#if CPU_SCHEDULE
    // Neighbours often share a cell. Four copies keep each increment from waiting for the one before.
    int copies[4][LOCAL_CELLS + 80], line[256 + 3];
    for (int i = 0; few && i <= cells; ++i)
        copies[0][i] = copies[1][i] = copies[2][i] = copies[3][i] = 0;
    for (int y = y0; y < y1; ++y) {
        GLOBAL const ushort *row = codes + row_start(GROUP_Z, y, height, width);
        for (int x = x0; x < x1; x += 256) {
            int count = imin(256, x1 - x);
            line[count] = line[count + 1] = line[count + 2] = cells;
            for (int k = 0; k < count; k += LANES) {
                vint i = load_ushorts(row + x + k, count - k) - 1;
                vint j = load_ushorts(row + x + k + apart, count - k) - 1;
                STORE_LANES(PRIVATE, int, line + k, (i | j) < 0 ? splat_int(cells) : i * levels + j);
            }
            for (int k = 0; few && k < count; k += 4) {
                UNROLL for (int i = 0; i < 4; ++i) copies[i][line[k + i]] += 1;
            }
            for (int k = 0; !few && k < count; ++k) {
                if (line[k] < cells)
                    counts[line[k]] += 1;
            }
        }
    }
    for (int i = 0; few && i < cells; ++i)
        counts[i] = copies[0][i] + copies[1][i] + copies[2][i] + copies[3][i];
#else
    SHARED int near[LOCAL_CELLS];
    for (int i = LOCAL_ID; few && i < cells; i += GROUP)
        near[i] = 0;
    BARRIER();
    for (int y = y0; y < y1; ++y) {
        GLOBAL const ushort *row = codes + row_start(GROUP_Z, y, height, width);
        for (int x = x0 + LOCAL_ID; x < x1; x += GROUP) {
            int i = row[x] - 1, j = row[x + apart] - 1;
            if ((i | j) >= 0 && few)
                ATOMIC_ADD(&near[i * levels + j], 1);
            else if ((i | j) >= 0)
                ATOMIC_ADD(&counts[i * levels + j], 1);
        }
    }
    BARRIER();
    for (int i = LOCAL_ID; few && i < cells; i += GROUP) {
        if (near[i])
            ATOMIC_ADD(&counts[i], near[i]);
    }
#endif
}
