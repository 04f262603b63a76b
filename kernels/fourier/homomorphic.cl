// Into logarithms of the light and back. An item owns a pixel of the result. `units` holds each plane's
// black, the reciprocal of its mean, and the mean.

KERNEL void logarithm(GRID, PIXELS(src), GLOBAL float *RESTRICT dst, int height, int width,
                      GLOBAL const float *RESTRICT units, float fog) {
    i64 row = row_start(GROUP_Z, GROUP_Y, height, width);
    FOR_VECTORS (x, width) {
        vfloat light =
            (pixels(src, src_type, row + x, width - x) - units[3 * GROUP_Z]) * units[3 * GROUP_Z + 1];
        store_floats(dst + row + x, vlog2(vmax(light, splat(0.0f)) + fog), width - x);
    }
}

KERNEL void exponential(GRID, GLOBAL const float *RESTRICT logs, int rows, int columns, int top, int left,
                        GLOBAL float *RESTRICT dst, int height, int width, GLOBAL const float *RESTRICT lift,
                        GLOBAL const float *RESTRICT units, float fog) {
    GLOBAL const float *row = logs + row_start(GROUP_Z, top + GROUP_Y, rows, columns) + left;
    FOR_VECTORS (x, width) {
        vfloat light = vmax(vexp2(load_floats(row + x, width - x) + lift[GROUP_Z]) - fog, splat(0.0f));
        store_floats(dst + row_start(GROUP_Z, GROUP_Y, height, width) + x,
                     light * units[3 * GROUP_Z + 2] + units[3 * GROUP_Z], width - x);
    }
}
