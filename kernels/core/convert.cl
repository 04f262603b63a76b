// Changes the dtype of a flat array, which is walked in rows of `width` elements.

KERNEL void convert_any(GRID, GLOBAL const void *RESTRICT src, int src_dtype, GLOBAL void *RESTRICT dst,
                        int dst_dtype, i64 size, int width) {
    i64 row = (i64)GROUP_Y * width;
    int count = size - row < width ? (int)(size - row) : width;
    FOR_PIXELS (x, count) {
        Number n = decode(load_raw(src, row + x, src_dtype % 16), src_dtype);
        store_raw(dst, row + x, dst_dtype % 16, encode(n, dst_dtype));
    }
}

KERNEL void convert_pixels(GRID, PIXELS(src), GLOBAL float *RESTRICT dst, i64 size, int width) {
    i64 row = (i64)GROUP_Y * width;
    int count = size - row < width ? (int)(size - row) : width;
    FOR_VECTORS (x, count) {
        store_floats(dst + row + x, pixels(src, src_type, row + x, count - x), count - x);
    }
}
