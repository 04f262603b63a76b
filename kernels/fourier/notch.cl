// Waves and Gaussian notches are both outer products of a column and a row, which the host tabulates. Plane p
// has the table rows from starts[p] to starts[p + 1]. An item owns a pixel, or a cell of the spectrum.

KERNEL void subtract_products(GRID, PIXELS(src), GLOBAL float *RESTRICT dst, int height, int width,
                              GLOBAL const int *RESTRICT starts, GLOBAL const float *RESTRICT down,
                              GLOBAL const float *RESTRICT across) {
    i64 row = row_start(GROUP_Z, GROUP_Y, height, width);
    FOR_VECTORS (x, width) {
        vfloat sum = splat(0.0f);
        for (i64 k = starts[GROUP_Z]; k < starts[GROUP_Z + 1]; ++k)
            sum += down[k * height + GROUP_Y] * load_floats(across + k * width + x, width - x);
        store_floats(dst + row + x, pixels(src, src_type, row + x, width - x) - sum, width - x);
    }
}

KERNEL void notch_gains(GRID, GLOBAL float *RESTRICT gains, int lines, int span,
                        GLOBAL const int *RESTRICT starts, GLOBAL const float *RESTRICT down, int rows,
                        GLOBAL const float *RESTRICT across, int columns) {
    FOR_VECTORS (x, span) {
        vfloat gain = splat(1.0f);
        for (i64 k = starts[GROUP_Z]; k < starts[GROUP_Z + 1]; ++k)
            gain *= 1.0f - down[k * rows + BIN_ROW(x)] * load(across + k * columns + BIN_COLUMN(x));
        gain =
            lane_numbers() + (x | GROUP_Y) == 0 ? splat(1.0f) : gain; // frequency 0 comes first in any layout
        store_cell(gains, row_start(GROUP_Z, GROUP_Y, lines, span) + x, complex_of(gain, splat(0.0f)));
    }
}
