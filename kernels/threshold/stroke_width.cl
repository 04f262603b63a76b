// For each distance k in `lags`, the sum of the squared depths of pixels below both of the pixels that lie k
// to their sides, along rows and along columns. A group owns one row of those that are sampled, for one lag.

INLINE vfloat depth_squared(vfloat centre, vfloat a, vfloat b, float gain) {
    vfloat first = (a - centre) * gain, second = (b - centre) * gain;
    vint counts = first > 0.0f && second > 0.0f && first + second <= LARGEST_FLOAT;
    vfloat depth = counts ? vmin(first, second) : splat(0.0f);
    return depth * depth;
}

KERNEL void ridge_energy(GRID, PIXELS(src), GLOBAL const float *RESTRICT gains,
                         GLOBAL const int *RESTRICT lags, int lag_count, int top, int every, int rows,
                         int left, int right, GLOBAL float *RESTRICT sums, int height, int width) {
    SHARED float scratch[GROUP];
    int lag = lags[GROUP_X], y = top + GROUP_Y * every;
    float gain = gains[GROUP_Z];
    i64 row = row_start(GROUP_Z, y, height, width);
    vfloat sum = splat(0.0f);
    NO_UNROLL for (int vertical = 0; vertical < 1 + (y >= lag && y + lag < height); ++vertical) {
        int x0 = vertical ? left : imax(left, lag), x1 = vertical ? right : imin(right, width - lag);
        i64 apart = vertical ? (i64)lag * width : lag;
        for (int x = x0 + LOCAL_ID * LANES; x < x1; x += GROUP * LANES)
            sum += depth_squared(pixels(src, src_type, row + x, x1 - x),
                                 pixels(src, src_type, row + x - apart, x1 - x),
                                 pixels(src, src_type, row + x + apart, x1 - x), gain);
    }
    float total = group_sum(scratch, LOCAL_ID, lanes_sum(sum));
    if (LOCAL_ID == 0)
        sums[row_start(GROUP_Z, GROUP_Y, rows, lag_count) + GROUP_X] = total;
}
