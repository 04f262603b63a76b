// The filters of linear restoration, from the PSF's transfer function H. An item owns a cell of the spectrum.
// The kinds are the host's `Gain`.

#define WIENER 0
#define MISFIT 1
#define INVERSE 3
#define ROUNDING 1e-14f // a smaller |H|² is rounding error

KERNEL void gains(GRID, GLOBAL const float *RESTRICT transfer, GLOBAL float *RESTRICT dst, int lines,
                  int span, GLOBAL const float *RESTRICT penalties, GLOBAL const float *RESTRICT down,
                  GLOBAL const float *RESTRICT across, int kind, float least) {
    FOR_VECTORS (x, span) {
        Complex h = load_cell(transfer, row_start(0, GROUP_Y, lines, span) + x), gain;
        vfloat response = power_of(h);
        vfloat added =
            penalty_at(penalties + PENALTY_FLOATS * GROUP_Z, down[BIN_ROW(x)], load(across + BIN_COLUMN(x)));
        if (kind == WIENER) {
            gain = scaled(conjugate(h), 1.0f / vmax(response + added, splat(ROUNDING)));
        } else if (kind == INVERSE) {
            vfloat kept = 5.0f * response / vmax(added + least, splat(ROUNDING)) - 4.0f;
            gain = scaled(conjugate(h),
                          vmin(vmax(kept, splat(0.0f)), splat(1.0f)) / vmax(response, splat(ROUNDING)));
        } else {
            vfloat misfit = added / vmax(response + added, splat(ROUNDING));
            gain = complex_of(kind == MISFIT ? misfit : 1.0f / (misfit + least), splat(0.0f));
        }
        store_cell(dst, row_start(GROUP_Z, GROUP_Y, lines, span) + x, gain);
    }
}
