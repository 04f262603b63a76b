// The two ends of Welch's method; the transforms between them are the usual ones. An item owns a pixel of a
// block, or a bin of the result.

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

KERNEL void total_power(GRID, GLOBAL const float *RESTRICT spectra, int blocks, int rows, int columns,
                        GLOBAL float *RESTRICT power) {
    FOR_PIXELS (x, columns) {
        float sum = 0.0f;
        for (int block = 0; block < blocks; ++block) {
            i64 at = 2 * (row_start(GROUP_Z * blocks + block, GROUP_Y, rows, columns) + x);
            sum += spectra[at] * spectra[at] + spectra[at + 1] * spectra[at + 1];
        }
        power[row_start(GROUP_Z, GROUP_Y, rows, columns) + x] = sum;
    }
}
