// The two steps of a Richardson-Lucy iteration that lie between its convolutions. An item owns a pixel.
// They carry the ratio less 1, which is small near the solution, so that the transforms round it less.

KERNEL void excess(GRID, GLOBAL float *RESTRICT blurred, GLOBAL const float *RESTRICT observed, int height,
                   int width, int known_rows, int known_columns, float dark) {
    i64 row = row_start(GROUP_Z, GROUP_Y, height, width);
    int known = GROUP_Y < known_rows ? known_columns : 0;
    FOR_VECTORS (x, width) {
        vfloat expected = load_floats(blurred + row + x, width - x);
        vfloat ratio = (load_floats(observed + row + x, width - x) - expected) / vmax(expected, splat(dark));
        store_floats(blurred + row + x, lane_numbers() + x < known ? ratio : splat(0.0f), width - x);
    }
}

// `seen` is one plane: the share of each pixel's light that falls on the image.
KERNEL void correct(GRID, GLOBAL float *RESTRICT estimate, GLOBAL const float *RESTRICT change,
                    GLOBAL const float *RESTRICT seen, int height, int width,
                    GLOBAL const int *RESTRICT counts, int step, float least_seen) {
    if (step >= counts[GROUP_Z])
        return;
    i64 row = row_start(GROUP_Z, GROUP_Y, height, width);
    FOR_VECTORS (x, width) {
        vfloat share = vmax(load_floats(seen + (i64)GROUP_Y * width + x, width - x), splat(least_seen));
        vfloat factor = vmax(1.0f + load_floats(change + row + x, width - x) / share, splat(0.0f));
        store_floats(estimate + row + x, load_floats(estimate + row + x, width - x) * factor, width - x);
    }
}
