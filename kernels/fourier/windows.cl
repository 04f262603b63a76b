// Cuts blocks out of planes and fades their borders, ready for a transform. An item owns a pixel of a block.

// `corners` holds the `down` tops and then the `across` lefts, `windows` the vertical and then the
// horizontal.
KERNEL void gather_blocks(GRID, PIXELS(src), int height, int width, GLOBAL const float *RESTRICT units,
                          GLOBAL const int *RESTRICT corners, int down, int across,
                          GLOBAL const float *RESTRICT windows, GLOBAL float *RESTRICT blocks, int rows,
                          int columns) {
    int plane = GROUP_Z / across / down, top = corners[GROUP_Z / across % down];
    i64 from = row_start(plane, top + GROUP_Y, height, width) + corners[down + GROUP_Z % across];
    FOR_VECTORS (x, columns) {
        vfloat value =
            (pixels(src, src_type, from + x, columns - x) - units[3 * plane]) * units[3 * plane + 1];
        value *= windows[GROUP_Y] * load_floats(windows + rows + x, columns - x);
        store_floats(blocks + row_start(GROUP_Z, GROUP_Y, rows, columns) + x, value, columns - x);
    }
}
