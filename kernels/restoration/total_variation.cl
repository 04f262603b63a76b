// The steps of total-variation deconvolution that lie between its transforms. An item owns a pixel, or a cell
// of the spectrum. All arrays are periodic frames of `planes` images.
//
// `state` has three parts: the blurred estimate, and its differences down and across. `pair` and `demands`
// have two: what belongs to the estimate, and what belongs to its blur. `settings` has each plane's typical
// gradient and its tie.

// For a position that is at most two off the axis. Lanes past that are never stored.
INLINE int wrapped(int i, int n) { return i < 0 ? n - 1 : i < n ? i : i == n + 1 && n > 1; }

INLINE vfloat around(GLOBAL const float *row, int x, int width) {
    if (LANES == 1 || (x >= 0 && x + LANES <= width))
        return load(row + wrapped(x, width));
    float part[LANES];
    NO_UNROLL for (int i = 0; i < LANES; ++i) part[i] = row[wrapped(x + i, width)];
    return load_private(part);
}

// The share of a gradient that is kept along an axis of the structure tensor.
INLINE vfloat kept(vfloat eigenvalue, float flat, float power) {
    vfloat strength = vexp2(power * vlog2(vmax(eigenvalue, splat(0.0f)) + flat * flat));
    return strength / (1.0f + strength);
}

// At `first`, `pair` is only the image, which stands for both its parts.
KERNEL void advance(GRID, GLOBAL float *RESTRICT state, GLOBAL const float *pair,
                    GLOBAL const float *observed, GLOBAL float *RESTRICT demands,
                    GLOBAL float *RESTRICT gradients, int planes, int height, int width, int known_rows,
                    int known_columns, GLOBAL const float *RESTRICT settings, float relaxation, float flat,
                    float power, int first) {
    i64 part = row_start(planes, 0, height, width), row = row_start(GROUP_Z, GROUP_Y, height, width);
    int known = GROUP_Y < known_rows ? known_columns : 0;
    float unit = 0.25f / settings[2 * GROUP_Z], pull = 1.0f / (1.0f + settings[2 * GROUP_Z + 1]);
    FOR_VECTORS (x, width) {
        vfloat block[4][4], downs = splat(0.0f), shear = downs, acrosses = downs;
        UNROLL for (int i = 0; i < 4; ++i) {
            GLOBAL const float *line =
                pair + row_start(GROUP_Z, wrapped(GROUP_Y + i - 1, height), height, width);
            UNROLL for (int j = 0; j < 4; ++j) block[i][j] = around(line, x + j - 1, width);
        }
        UNROLL for (int k = 0; k < 9; ++k) {
            int i = k / 3, j = k % 3;
            vfloat d = unit * (block[i + 1][j] - block[i][j]), a = unit * (block[i][j + 1] - block[i][j]);
            float weight = (float)((1 + (i == 1)) * (1 + (j == 1)));
            downs += weight * d * d;
            shear += weight * d * a;
            acrosses += weight * a * a;
        }
        vfloat middle = 0.5f * (downs + acrosses), bias = 0.5f * (downs - acrosses);
        vfloat radius = vsqrt(bias * bias + shear * shear) + 1e-12f;
        vfloat across_edge = kept(middle + radius, flat, power),
               along_edge = kept(middle - radius, flat, power);
        vfloat even = 0.5f * (across_edge + along_edge), odd = 0.5f * (across_edge - along_edge) / radius;

        int count = width - x;
        i64 at = row + x;
        vfloat moved[3], proximal[3];
        moved[0] = load_floats(pair + (first ? 0 : part) + at, count);
        moved[1] = block[2][1] - block[1][1];
        moved[2] = block[1][2] - block[1][1];
        if (!first) {
            UNROLL for (int k = 0; k < 3; ++k) moved[k] =
                load_floats(state + k * part + at, count) + relaxation * moved[k];
        }
        vfloat misfit = load_floats(observed + at, count) - moved[0];
        proximal[0] = lane_numbers() + x < known ? moved[0] + pull * misfit : moved[0];
        proximal[1] = even * moved[1] + odd * (bias * moved[1] + shear * moved[2]);
        proximal[2] = even * moved[2] + odd * (shear * moved[1] - bias * moved[2]);
        UNROLL for (int k = 0; k < 3; ++k) {
            store_floats(state + k * part + at, moved[k] - relaxation * proximal[k], count);
            store_floats((k ? gradients + (k - 1) * part : demands + part) + at,
                         2.0f * proximal[k] - moved[k], count);
        }
    }
}

// The adjoint of the differences, into the first part of `demands`.
KERNEL void divergence(GRID, GLOBAL const float *RESTRICT gradients, GLOBAL float *RESTRICT demands,
                       int planes, int height, int width) {
    i64 row = row_start(GROUP_Z, GROUP_Y, height, width);
    i64 above = row_start(GROUP_Z, wrapped(GROUP_Y - 1, height), height, width);
    GLOBAL const float *across = gradients + row_start(planes, 0, height, width) + row;
    FOR_VECTORS (x, width) {
        vfloat sum =
            load_floats(gradients + above + x, width - x) - load_floats(gradients + row + x, width - x);
        sum += around(across, x - 1, width) - load_floats(across + x, width - x);
        store_floats(demands + row + x, sum, width - x);
    }
}

// The penalty's slope is 1, and its weight is that of the differences against the blur.
KERNEL void reconcile(GRID, GLOBAL float *RESTRICT spectra, GLOBAL const float *RESTRICT transfer, int planes,
                      int lines, int span, GLOBAL const float *RESTRICT penalties,
                      GLOBAL const float *RESTRICT down, GLOBAL const float *RESTRICT across) {
    GLOBAL const float *penalty = penalties + PENALTY_FLOATS * GROUP_Z;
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
