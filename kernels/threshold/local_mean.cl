// A threshold from a window's mean m and deviation s, black + (m - black) * (share + slope * s). An item owns
// the pixels that `over_pixels` gives it.
//
// The window means come in units in which the range runs from -1/2 to 1/2. A plane's row of `table` holds
// black, the range, and `cval` in those units. With `framed`, the means took the outside for 0, and `cval`
// is still to be added.

INLINE vfloat share_inside(vfloat at, int size, int window) {
    float reach = (float)(window / 2);
    return (vmin(at, splat(reach)) + vmin((float)(size - 1) - at, splat(reach)) + 1.0f) / (float)window;
}

KERNEL void local_threshold(GRID, PIXELS(src), GLOBAL const float *means, GLOBAL const float *squares,
                            GLOBAL const float *valid, int gaps, GLOBAL const float *RESTRICT table,
                            float share, float slope, int framed, int window, GLOBAL float *RESTRICT dst,
                            int height, int width) {
    table += 3 * (i64)GROUP_Z;
    FOR_VECTORS (x, width) {
        i64 at = row_start(GROUP_Z, GROUP_Y, height, width) + x;
        int count = width - x;
        vfloat mean = load_floats(means + at, count), square = load_floats(squares + at, count);
        vfloat weight = gaps ? load_floats(valid + at, count) : splat(1.0f);
        if (framed) {
            vfloat outside = 1.0f - share_inside(splat((float)GROUP_Y), height, window) *
                                        share_inside(CONVERT(float, lane_numbers() + x), width, window);
            mean += outside * table[2];
            square += outside * table[2] * table[2];
            weight += gaps ? outside : splat(0.0f);
        }
        if (gaps) {
            mean /= weight;
            square /= weight;
        }
        vfloat deviation = vsqrt(vmax(square - mean * mean, splat(0.0f)));
        vfloat t = table[0] + table[1] * ((mean + 0.5f) * (share + slope * deviation));
        vint present = vabs(pixels(src, src_type, at, count)) <= LARGEST_FLOAT;
        store_floats(dst + at, present ? t : splat(NOT_A_NUMBER), count);
    }
}
