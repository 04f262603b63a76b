// The size of the 5-point Laplacian, and the levels of the pixels where it is large. An item owns the pixels
// that `over_pixels` gives it.
//
// Values are first rounded to the image's own steps, so the Laplacian is a whole number and its ties fall
// alike at any gain. A plane's row of `table` holds the lowest value, steps per unit, the factor that fits
// the Laplacian into 16 bits, and the least strength that is kept.

INLINE vfloat steps_at(PIXELS(src), int plane, int y, int x, int height, int width, float low, float rate) {
    vfloat v = extended_pixels(src, src_type, plane, y, x, height, width, MODE_NEAREST, 0.0f);
    return vfloor(vfma(v - low, splat(rate), splat(0.5f)));
}

// Writes the strength, counted from 1, or with `select` the step. Pixels that are left out get 0.
KERNEL void edge_pixels(GRID, PIXELS(src), GLOBAL const float *RESTRICT table, int select,
                        GLOBAL ushort *RESTRICT dst, int height, int width) {
    int plane = GROUP_Z, y = GROUP_Y;
    table += 4 * (i64)plane;
    FOR_VECTORS (x, width) {
        vfloat centre = steps_at(src, src_type, plane, y, x, height, width, table[0], table[1]);
        vfloat sum = -4.0f * centre;
        NO_UNROLL for (int side = 0; side < 4; ++side) {
            int dy = (side == 0) - (side == 1), dx = (side == 2) - (side == 3);
            sum += steps_at(src, src_type, plane, y + dy, x + dx, height, width, table[0], table[1]);
        }
        vfloat strength = vmin(vfloor(vabs(sum) * table[2]) + 1.0f, splat(65535.0f));
        vint kept = vabs(sum) <= LARGEST_FLOAT && strength >= table[3];
        vfloat value = select ? vmin(centre, splat(65535.0f)) : strength;
        value = kept ? value : splat(0.0f);
        store_ushorts(dst + row_start(plane, y, height, width) + x, CONVERT(int, value), width - x);
    }
}
