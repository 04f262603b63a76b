// The steps of total-variation deconvolution that lie between its transforms. An item owns a pixel, or a cell
// of the spectrum. All arrays are periodic frames of `planes` images.
//
// `state` has three parts: the blurred estimate, and its differences down and across. `pair` has two: what
// belongs to the estimate, and what belongs to its blur. `settings` has a limit and a tie a plane.

// A vector of a row that wraps around, from any x between -1 and width.
INLINE vfloat around(GLOBAL const float *row, int x, int width) {
    if (x >= 0 && x + LANES <= width)
        return load(row + x);
    float part[LANES];
    NO_UNROLL for (int i = 0; i < LANES; ++i) part[i] = row[x + i < 0       ? width - 1
                                                            : x + i < width ? x + i
                                                                            : 0];
    return load_private(part);
}

// The share of a gradient that is lost when its length is cut by `limit`.
INLINE vfloat lost(vfloat down, vfloat across, float limit) {
    return limit / vmax(vsqrt(down * down + across * across), splat(limit));
}

// How far the data pull the blurred estimate: not at all in the band, beyond column `known`.
INLINE vfloat pull(vfloat blurred, vfloat observed, int x, int known, float tie) {
    return lane_numbers() + x < known ? (observed - blurred) * (1.0f / (1.0f + tie)) : splat(0.0f);
}

// At `first`, `pair` is only the image, which stands for both its parts.
KERNEL void advance(GRID, GLOBAL float *RESTRICT state, GLOBAL const float *pair,
                    GLOBAL const float *observed, int planes, int height, int width, int known_rows,
                    int known_columns, GLOBAL const float *RESTRICT settings, float relaxation, int first) {
    i64 part = row_start(planes, 0, height, width), row = row_start(GROUP_Z, GROUP_Y, height, width);
    i64 below = row_start(GROUP_Z, GROUP_Y + 1 < height ? GROUP_Y + 1 : 0, height, width);
    int known = GROUP_Y < known_rows ? known_columns : 0;
    float limit = settings[2 * GROUP_Z], tie = settings[2 * GROUP_Z + 1];
    FOR_VECTORS (x, width) {
        int count = width - x;
        GLOBAL float *at = state + row + x;
        vfloat here = load_floats(pair + row + x, count);
        vfloat blurred = load_floats(pair + (first ? 0 : part) + row + x, count);
        vfloat down = load_floats(pair + below + x, count) - here,
               across = around(pair + row, x + 1, width) - here;
        if (!first) {
            vfloat b = load_floats(at, count), d = load_floats(at + part, count),
                   a = load_floats(at + 2 * part, count);
            vfloat kept = 1.0f - lost(d, a, limit);
            blurred = b + relaxation *
                              (blurred - b - pull(b, load_floats(observed + row + x, count), x, known, tie));
            down = d + relaxation * (down - kept * d);
            across = a + relaxation * (across - kept * a);
        }
        store_floats(at, blurred, count);
        store_floats(at + part, down, count);
        store_floats(at + 2 * part, across, count);
    }
}

KERNEL void reflect(GRID, GLOBAL const float *RESTRICT state, GLOBAL float *RESTRICT pair,
                    GLOBAL const float *RESTRICT observed, int planes, int height, int width, int known_rows,
                    int known_columns, GLOBAL const float *RESTRICT settings) {
    i64 part = row_start(planes, 0, height, width), row = row_start(GROUP_Z, GROUP_Y, height, width);
    i64 above = row_start(GROUP_Z, (GROUP_Y ? GROUP_Y : height) - 1, height, width);
    GLOBAL const float *downs = state + part, *acrosses = downs + part;
    int known = GROUP_Y < known_rows ? known_columns : 0;
    float limit = settings[2 * GROUP_Z], tie = settings[2 * GROUP_Z + 1];
    FOR_VECTORS (x, width) {
        int count = width - x;
        vfloat d = load_floats(downs + row + x, count), a = load_floats(acrosses + row + x, count);
        vfloat sum = (2.0f * lost(d, a, limit) - 1.0f) * (d + a);
        d = load_floats(downs + above + x, count);
        sum += (1.0f - 2.0f * lost(d, load_floats(acrosses + above + x, count), limit)) * d;
        a = around(acrosses + row, x - 1, width);
        sum += (1.0f - 2.0f * lost(around(downs + row, x - 1, width), a, limit)) * a;
        store_floats(pair + row + x, sum, count);
        vfloat b = load_floats(state + row + x, count);
        store_floats(pair + part + row + x,
                     b + 2.0f * pull(b, load_floats(observed + row + x, count), x, known, tie), count);
    }
}

// The penalty's slope is 1, and its weight is that of the differences against the blur.
KERNEL void reconcile(GRID, GLOBAL float *RESTRICT spectra, GLOBAL const float *RESTRICT transfer, int planes,
                      int lines, int span, GLOBAL const float *RESTRICT penalties,
                      GLOBAL const float *RESTRICT down, GLOBAL const float *RESTRICT across) {
    GLOBAL const float *penalty = penalties + 4 * GROUP_Z;
    i64 part = row_start(planes, 0, lines, span), line = row_start(GROUP_Z, GROUP_Y, lines, span);
    FOR_VECTORS (x, span) {
        Complex h = load_cell(transfer, (i64)GROUP_Y * span + x);
        vfloat ell = down[BIN_ROW(x)] + load(across + BIN_COLUMN(x));
        Complex sum = plus_scaled(times(conjugate(h), load_cell(spectra, part + line + x)),
                                  load_cell(spectra, line + x), penalty[0]);
        Complex estimate = scaled(sum, 1.0f / (power_of(h) + penalty[0] * ell + doubt_at(penalty, ell)));
        store_cell(spectra, line + x, estimate);
        store_cell(spectra, part + line + x, times(h, estimate));
    }
}
