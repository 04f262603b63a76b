// Filters whose gain depends only on the distance from frequency 0, and the padding that gives them a border.

#define BUTTERWORTH 0
#define IDEAL 2

// An item owns a cell of the spectrum. All frequencies are squared; the host's `Band` explains them.
KERNEL void radial_gains(GRID, GLOBAL float *RESTRICT gains, int span, GLOBAL const float *RESTRICT down,
                         GLOBAL const float *RESTRICT across, float low, float high, float centre,
                         float width, int method, int order, float inside, float outside) {
    FOR_VECTORS (x, span) {
        vfloat square = down[BIN_ROW(x)] + load(across + BIN_COLUMN(x)), passed;
        vfloat away = (square - centre) / vmax(square, splat(1e-30f)) * ((square - centre) / width);
        if (method == IDEAL)
            passed = low <= square && square <= high ? splat(1.0f) : splat(0.0f);
        else if (method == BUTTERWORTH)
            passed = 1.0f / (1.0f + vexp2((float)order * vlog2(vmax(away, splat(1e-30f)))));
        else
            passed = vexp2(-0.72134752044f * away);
        passed = square > 0.0f ? passed : splat(centre > 0.0f ? 0.0f : 1.0f);
        store_cell(gains, (i64)GROUP_Y * span + x,
                   complex_of(outside + (inside - outside) * passed, splat(0.0f)));
    }
}

// An item owns a pixel of the result, in which the image starts at (top, left).
KERNEL void pad(GRID, PIXELS(src), int height, int width, GLOBAL float *RESTRICT dst, int rows, int columns,
                int top, int left, int mode, float cval) {
    FOR_VECTORS (x, columns) {
        vfloat value =
            extended_pixels(src, src_type, GROUP_Z, GROUP_Y - top, x - left, height, width, mode, cval);
        store_floats(dst + row_start(GROUP_Z, GROUP_Y, rows, columns) + x, value, columns - x);
    }
}
