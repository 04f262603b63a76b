// Whole-image values of a rectangle, as partial results that the host adds up in a fixed order.
// A group owns `rows` rows of a stretch of `columns` columns, and its items share each row.

// Per group: the least and greatest finite value and the sum of the finite ones; the number of those, and
// of infinities.
KERNEL void summarise(GRID, PIXELS(src), int height, int width, int top, int left, int bottom, int right,
                      int rows, int columns, GLOBAL float *RESTRICT values, GLOBAL int *RESTRICT counts) {
    SHARED float scratch[GROUP];
    SHARED int int_scratch[GROUP];
    int x0 = left + GROUP_X * columns, x1 = imin(x0 + columns, right), y0 = top + GROUP_Y * rows;
    vfloat low = splat(INFINITE), high = -low, sum = splat(0.0f);
    vint finite = splat_int(0), infinite = finite;
    for (int y = y0; y < imin(y0 + rows, bottom); ++y) {
        i64 row = row_start(GROUP_Z, y, height, width);
        vfloat row_sum = splat(0.0f);
        for (int x = x0 + LOCAL_ID * LANES; x < x1; x += GROUP * LANES) {
            vfloat v = pixels(src, src_type, row + x, x1 - x);
            vint good = vabs(v) <= LARGEST_FLOAT && lane_numbers() < x1 - x;
            low = good && v < low ? v : low;
            high = good && v > high ? v : high;
            row_sum += good ? v : splat(0.0f);
            finite += good & 1;
            infinite += (vabs(v) > LARGEST_FLOAT) & 1;
        }
        sum += row_sum;
    }
    float least = group_min(scratch, LOCAL_ID, lanes_min(low));
    float greatest = group_max(scratch, LOCAL_ID, lanes_max(high));
    float total = group_sum(scratch, LOCAL_ID, lanes_sum(sum));
    int finites = group_count(int_scratch, LOCAL_ID, lanes_count(finite));
    int infinities = group_count(int_scratch, LOCAL_ID, lanes_count(infinite));
    if (LOCAL_ID == 0) {
        int across = (right - left + columns - 1) / columns, down = (bottom - top + rows - 1) / rows;
        i64 at = row_start(GROUP_Z, GROUP_Y, down, across) + GROUP_X;
        values[3 * at] = least;
        values[3 * at + 1] = greatest;
        values[3 * at + 2] = total;
        counts[2 * at] = finites;
        counts[2 * at + 1] = infinities;
    }
}
