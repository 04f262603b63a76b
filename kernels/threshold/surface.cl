// Bilinear interpolation of a grid whose nodes are `step` pixels apart, with the first on the first
// pixel. NaN where the pixel of `src` is not finite. An item owns the pixels that
// `over_pixels` gives it.

INLINE float between_rows(GLOBAL const float *RESTRICT upper, int columns, int column, float down) {
    return upper[column] + down * (upper[columns + column] - upper[column]);
}

KERNEL void interpolate(GRID, PIXELS(src), GLOBAL const float *RESTRICT grid, int rows, int columns, int step,
                        GLOBAL float *RESTRICT dst, int height, int width) {
    GLOBAL const float *upper = grid + row_start(GROUP_Z, GROUP_Y / step, rows, columns);
    float part = 1.0f / (float)step, down = (float)(GROUP_Y % step) * part;
    FOR_VECTORS (x, width) {
        i64 at = row_start(GROUP_Z, GROUP_Y, height, width) + x;
        vfloat t = splat(0.0f);
        int column = x / step;
        // Each cell that the vector reaches overwrites the lanes from its own start on.
        for (int start = column * step; start < imin(x + LANES, width); start += step, ++column) {
            float a = between_rows(upper, columns, column, down),
                  b = between_rows(upper, columns, column + 1, down);
            vint along = lane_numbers() + (x - start);
            t = along >= 0 ? a + CONVERT(float, along) * part * (b - a) : t;
        }
        vint present = vabs(pixels(src, src_type, at, width - x)) <= LARGEST_FLOAT;
        store_floats(dst + at, present ? t : splat(NOT_A_NUMBER), width - x);
    }
}
