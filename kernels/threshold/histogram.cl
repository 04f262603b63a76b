// Turns pixels into 16-bit levels for counting. An item owns the pixels that `over_pixels` gives it.
//
// A plane's row of `table` holds a gain and an offset. The gain is a power of two, so the level is the same
// on every device, and whole numbers stay apart exactly. Pixels that are not finite get level 0.

KERNEL void to_levels(GRID, PIXELS(src), GLOBAL const float *RESTRICT table, GLOBAL ushort *RESTRICT dst,
                      int height, int width) {
    i64 row = row_start(GROUP_Z, GROUP_Y, height, width);
    float gain = table[2 * GROUP_Z], offset = table[2 * GROUP_Z + 1];
    FOR_VECTORS (x, width) {
        vfloat v = pixels(src, src_type, row + x, width - x);
        vfloat place = vabs(v) <= LARGEST_FLOAT ? v * gain + offset : splat(0.0f);
        place = vmin(vmax(place, splat(0.0f)), splat(65535.0f));
        vint level = CONVERT(int, place);
        store_ushorts(dst + row + x, level + ((CONVERT(float, level) < place) & 1), width - x);
    }
}
