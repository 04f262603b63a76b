// Gives each pixel the value of the last of a plane's rising `cuts` that it exceeds. NaN exceeds none, and so
// stays. There are few cuts, so they are all tried and no lane takes a branch of its own.
KERNEL void posterise(GRID, PIXELS(src), GLOBAL const float *RESTRICT cuts,
                      GLOBAL const float *RESTRICT values, int count, GLOBAL float *RESTRICT dst, int height,
                      int width) {
    i64 row = row_start(GROUP_Z, GROUP_Y, height, width), table = (i64)GROUP_Z * count;
    FOR_VECTORS (x, width) {
        vfloat v = pixels(src, src_type, row + x, width - x), result = v;
        for (int i = 0; i < count; ++i)
            result = v > cuts[table + i] ? splat(values[table + i]) : result;
        store_floats(dst + row + x, vabs(v) <= LARGEST_FLOAT ? result : v, width - x);
    }
}
