// Moves elements without looking at them: between channel layouts, and from one rectangle to another.
// An item owns output elements, so that stores are contiguous.

INLINE void move_element(GLOBAL void *dst, i64 to, GLOBAL const void *src, i64 from, int itemsize) {
    if (itemsize == 4)
        ((GLOBAL uint *)dst)[to] = ((GLOBAL const uint *)src)[from];
    else if (itemsize == 1)
        ((GLOBAL uchar *)dst)[to] = ((GLOBAL const uchar *)src)[from];
    else if (itemsize == 2)
        ((GLOBAL ushort *)dst)[to] = ((GLOBAL const ushort *)src)[from];
    else
        ((GLOBAL u64 *)dst)[to] = ((GLOBAL const u64 *)src)[from];
}

// Copies a box of (planes, rows, width) elements between two strided layouts.
KERNEL void copy_box(GRID, GLOBAL const void *RESTRICT src, i64 src_start, i64 src_plane, i64 src_row,
                     i64 src_column, GLOBAL void *RESTRICT dst, i64 dst_start, i64 dst_plane, i64 dst_row,
                     int width, int itemsize) {
    i64 from = src_start + GROUP_Z * src_plane + GROUP_Y * src_row;
    i64 to = dst_start + GROUP_Z * dst_plane + GROUP_Y * dst_row;
    FOR_PIXELS (x, width) {
        move_element(dst, to + x, src, from + x * src_column, itemsize);
    }
}

// (planes, channels, rows, width) to (planes, rows, width, channels).
KERNEL void interleave(GRID, GLOBAL const void *RESTRICT src, GLOBAL void *RESTRICT dst, int channels,
                       int height, int width, int itemsize) {
    i64 area = (i64)height * width, from = GROUP_Z * area * channels + (i64)GROUP_Y * width;
    i64 to = row_start(GROUP_Z, GROUP_Y, height, width);
    for (int c = 0; c < channels; ++c) {
        FOR_PIXELS (x, width) {
            move_element(dst, (to + x) * channels + c, src, from + c * area + x, itemsize);
        }
    }
}

// The inverse of `interleave`.
KERNEL void separate(GRID, GLOBAL const void *RESTRICT src, GLOBAL void *RESTRICT dst, int channels,
                     int height, int width, int itemsize) {
    i64 area = (i64)height * width, to = GROUP_Z * area * channels + (i64)GROUP_Y * width;
    i64 from = row_start(GROUP_Z, GROUP_Y, height, width);
    for (int c = 0; c < channels; ++c) {
        FOR_PIXELS (x, width) {
            move_element(dst, to + c * area + x, src, (from + x) * channels + c, itemsize);
        }
    }
}

KERNEL void fill(GRID, GLOBAL void *dst, i64 size, int width, u64 pattern, int itemsize) {
    i64 row = (i64)GROUP_Y * width;
    int count = size - row < width ? (int)(size - row) : width;
    FOR_PIXELS (x, count) {
        if (itemsize == 4)
            ((GLOBAL uint *)dst)[row + x] = (uint)pattern;
        else if (itemsize == 1)
            ((GLOBAL uchar *)dst)[row + x] = (uchar)pattern;
        else if (itemsize == 2)
            ((GLOBAL ushort *)dst)[row + x] = (ushort)pattern;
        else
            ((GLOBAL u64 *)dst)[row + x] = pattern;
    }
}

// Rec. 601 luma. Taken from green, it leaves a grey pixel exactly as it was, and explicit fused operations
// give the same bits on every device, which counts of grey levels depend on.
KERNEL void luma(GRID, PIXELS(src), i64 src_plane, i64 src_row, int src_column, i64 src_channel,
                 GLOBAL float *RESTRICT dst, int height, int width) {
    i64 from = GROUP_Z * src_plane + GROUP_Y * src_row, to = row_start(GROUP_Z, GROUP_Y, height, width);
    FOR_PIXELS (x, width) {
        i64 at = from + (i64)x * src_column;
        float red = pixel(src, src_type, at), green = pixel(src, src_type, at + src_channel);
        float blue = pixel(src, src_type, at + 2 * src_channel);
        dst[to + x] = fma(0.299f, red - green, fma(0.114f, blue - green, green));
    }
}

// NaN wherever `valid` is false. One mask may serve all planes, with a `valid_plane` of 0.
KERNEL void blank(GRID, PIXELS(src), GLOBAL const uchar *RESTRICT valid, i64 valid_plane,
                  GLOBAL float *RESTRICT dst, int height, int width) {
    i64 row = row_start(GROUP_Z, GROUP_Y, height, width);
    valid += GROUP_Z * valid_plane + (i64)GROUP_Y * width;
    FOR_VECTORS (x, width) {
        vfloat v = pixels(src, src_type, row + x, width - x);
        store_floats(dst + row + x, load_bytes(valid + x, width - x) != 0 ? v : splat(NOT_A_NUMBER),
                     width - x);
    }
}
