// Pixels in units of the image's own range, to the power 0, 1 or 2, with the outermost ones repeated over a
// margin. A plane's row of `table` holds the value that becomes 0, and the gain. An item owns the pixels of
// the result that `over_pixels` gives it.

KERNEL void normalize_values(GRID, PIXELS(src), GLOBAL const float *RESTRICT table, int power, float missing,
                             int margin, GLOBAL float *RESTRICT dst, int height, int width) {
    float zero = table[2 * GROUP_Z], gain = table[2 * GROUP_Z + 1];
    int wide = width + 2 * margin;
    FOR_VECTORS (x, wide) {
        vfloat v = extended_pixels(src, src_type, GROUP_Z, GROUP_Y - margin, x - margin, height, width,
                                   MODE_NEAREST, 0.0f);
        vfloat value = (v - zero) * gain;
        value = power == 0 ? splat(1.0f) : power == 1 ? value : value * value;
        store_floats(dst + row_start(GROUP_Z, GROUP_Y, height + 2 * margin, wide) + x,
                     vabs(v) <= LARGEST_FLOAT ? value : splat(missing), wide - x);
    }
}
