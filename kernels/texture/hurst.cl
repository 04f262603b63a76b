// The Hurst coefficient: the slope of log range against log distance, over growing discs.
//
// An item owns pixels. `offsets` lists the neighbours by their distance, `ends` where each ring of one
// distance ends, and `log_distances` the logarithm of that distance. The line is fitted as the rings come.

KERNEL void hurst(GRID, PIXELS(src), GLOBAL float *RESTRICT dst, int height, int width, int radius,
                  GLOBAL const int *RESTRICT offsets, GLOBAL const int *RESTRICT ends,
                  GLOBAL const float *RESTRICT log_distances, int rings) {
    int y = GROUP_Y;
    FOR_VECTORS (x, width) {
        int inside = y >= radius && y + radius < height && x >= radius && x + LANES + radius <= width;
        i64 centre = row_start(GROUP_Z, y, height, width) + x;
        vfloat zero = splat(0.0f), low = splat(INFINITE), high = -low, first = zero;
        vfloat n = zero, mean_x = zero, mean_y = zero, xx = zero, xy = zero;
        for (int ring = 0, k = 0; ring < rings; ++ring) {
            vint present = splat_int(0);
            for (; k < ends[ring]; ++k) {
                int dy = offsets[2 * k], dx = offsets[2 * k + 1];
                vfloat v = inside ? pixels(src, src_type, centre + (i64)dy * width + dx, LANES)
                                  : extended_pixels(src, src_type, GROUP_Z, y + dy, x + dx, height, width,
                                                    MODE_CONSTANT, NOT_A_NUMBER);
                v += 0.0f * v; // an infinity is missing too
                low = vmin(v, low);
                high = vmax(v, high);
                present = present || v == v;
            }
            vint counts = present && high > low;
            first = counts && n == 0.0f ? high - low : first; // ratios to it leave out the image's gain
            vfloat log_range = vlog2((high - low) / first), step = log_distances[ring] - mean_x;
            n += counts ? splat(1.0f) : zero;
            vfloat share = 1.0f / n;
            mean_x += counts ? step * share : zero;
            mean_y += counts ? (log_range - mean_y) * share : zero;
            xx += counts ? step * (log_distances[ring] - mean_x) : zero;
            xy += counts ? step * (log_range - mean_y) : zero;
        }
        store_floats(dst + centre, high < low ? splat(NOT_A_NUMBER) : n > 1.0f ? xy / xx : zero, width - x);
    }
}
