// Into and out of the periodic frame in which deconvolution works. An item owns a pixel of the result.
// `units` holds each plane's zero, the reciprocal of its scale, and the scale.

// A row of the image in working units, which goes on linearly from its last pixel round to its first.
INLINE vfloat continued(PIXELS(src), i64 row, int x, int width, int columns, GLOBAL const float *units) {
    vfloat inside =
        x < width ? (pixels(src, src_type, row + x, width - x) - units[0]) * units[1] : splat(0.0f);
    if (x + LANES <= width)
        return inside;
    float first = (pixel(src, src_type, row) - units[0]) * units[1];
    float last = (pixel(src, src_type, row + width - 1) - units[0]) * units[1];
    vint beyond = lane_numbers() + (x - width + 1);
    return beyond > 0 ? last + CONVERT(float, beyond) / (float)(columns - width + 1) * (first - last)
                      : inside;
}

KERNEL void extend(GRID, PIXELS(src), int height, int width, GLOBAL const float *RESTRICT units,
                   GLOBAL float *RESTRICT frame, int rows, int columns) {
    i64 last = row_start(GROUP_Z, imin(GROUP_Y, height - 1), height, width);
    FOR_VECTORS (x, columns) {
        vfloat value = continued(src, src_type, last, x, width, columns, units + 3 * GROUP_Z);
        if (GROUP_Y >= height) {
            vfloat first = continued(src, src_type, row_start(GROUP_Z, 0, height, width), x, width, columns,
                                     units + 3 * GROUP_Z);
            value += (float)(GROUP_Y - height + 1) / (float)(rows - height + 1) * (first - value);
        }
        store_floats(frame + row_start(GROUP_Z, GROUP_Y, rows, columns) + x, value, columns - x);
    }
}

KERNEL void cut_out(GRID, GLOBAL const float *RESTRICT frame, int rows, int columns,
                    GLOBAL const float *RESTRICT units, GLOBAL float *RESTRICT dst, int height, int width) {
    FOR_VECTORS (x, width) {
        vfloat value = load_floats(frame + row_start(GROUP_Z, GROUP_Y, rows, columns) + x, width - x);
        value = value * units[3 * GROUP_Z + 2] + units[3 * GROUP_Z];
        store_floats(dst + row_start(GROUP_Z, GROUP_Y, height, width) + x, value, width - x);
    }
}

// Drops `down` rows or `across` columns, with a cross-fade that is `margin` long and centred on line
// `margin`.
KERNEL void shorten(GRID, GLOBAL const float *RESTRICT frame, int rows, int columns, int down, int across,
                    int margin, GLOBAL float *RESTRICT dst) {
    int width = columns - across;
    FOR_VECTORS (x, width) {
        vfloat t = CONVERT(float, down ? splat_int(GROUP_Y) : lane_numbers() + x) / (float)margin - 0.5f;
        t = vmin(vmax(t, splat(0.0f)), splat(1.0f));
        vfloat start = load_floats(frame + row_start(GROUP_Z, GROUP_Y, rows, columns) + x, width - x);
        vfloat end =
            load_floats(frame + row_start(GROUP_Z, GROUP_Y + down, rows, columns) + x + across, width - x);
        vfloat value = start + t * t * (3.0f - 2.0f * t) * (end - start);
        store_floats(dst + row_start(GROUP_Z, GROUP_Y, rows - down, width) + x, value, width - x);
    }
}
