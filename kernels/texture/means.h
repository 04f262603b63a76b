// The descriptors that are means of up to three values at each pixel. A sum is the number of pixels at which
// all three are finite, and their totals. The descriptors' numbers are those of the host.

#define FIELDS 4

#define EDGE_DENSITY 0 // of gradient magnitudes; the setting is the threshold
#define LAWS 1         // for each of three masks: five weights down, five across, and their total
#define DISPERSION 2
#define CURVATURE 3 // the numbers of three measures

typedef struct {
    vfloat field[FIELDS];
} Sum;

// Taken about the centre pixel, so that an offset costs no precision.
INLINE void laws_responses(vfloat *values, Source s, int y, int x) {
    vfloat centre = value_at(s, y, x);
    int inside = y >= 2 && y + 2 < s.height && x >= 2 && x + LANES + 2 <= s.width;
    UNROLL for (int m = 0; m < 3; ++m) values[m] = s.settings[11 * m + 10] * centre;
    NO_UNROLL for (int i = 0; i < 5; ++i) {
        vfloat line[5];
        if (inside) {
            i64 at = row_start(s.image, y + i - 2, s.height, s.width) + x - 2;
            UNROLL for (int j = 0; j < 5; ++j) line[j] = pixels(s.src, s.src_type, at + j, LANES) - centre;
        } else {
            UNROLL for (int j = 0; j < 5; ++j) line[j] = value_at(s, y + i - 2, x + j - 2) - centre;
        }
        UNROLL for (int m = 0; m < 3; ++m) {
            vfloat across = splat(0.0f);
            UNROLL for (int j = 0; j < 5; ++j) across += s.settings[11 * m + 5 + j] * line[j];
            values[m] += s.settings[11 * m + i] * across;
        }
    }
    UNROLL for (int m = 0; m < 3; ++m) values[m] = vabs(values[m]);
}

// The unit normal, with 1 less its upright part, which would cancel on gentle slopes.
INLINE void facet_normal(vfloat *values, Ring r) {
    vfloat p = slope_x(r, 1.0f / 6, 1.0f / 6), q = slope_y(r, 1.0f / 6, 1.0f / 6) + 0.0f * r.c;
    vfloat slope = length_of(p, q), length = length_of(slope, splat(1.0f));
    values[0] = p / length;
    values[1] = q / length;
    values[2] = slope / length * (slope / (1.0f + length));
}

INLINE vfloat bend(vfloat before, vfloat middle, vfloat after) {
    return (before - middle) + (after - middle);
}

// In axes along and across the slope the shape operator is symmetric, and its eigenvalues do not cancel.
INLINE void curvatures(vfloat *values, Ring r, GLOBAL const float *measures) {
    vfloat p = slope_x(r, 1.0f, 1.0f), q = slope_y(r, 1.0f, 1.0f), zero = splat(0.0f), one = splat(1.0f);
    vfloat xx = bend(r.nw, r.n, r.ne) + bend(r.w, r.c, r.e) + bend(r.sw, r.s, r.se); // 3 times the derivative
    vfloat yy = bend(r.nw, r.w, r.sw) + bend(r.n, r.c, r.s) + bend(r.ne, r.e, r.se);
    vfloat xy = 0.75f * ((r.ne - r.nw) - (r.se - r.sw));
    vfloat straight = xx * yy, twisted = xy * xy, slope = length_of(p, q);
    vfloat c = slope > 0.0f ? p / slope : one, s = slope > 0.0f ? q / slope : zero;
    vfloat tilt = 1.0f / length_of(slope * (1.0f / 6), one), scale = tilt * (1.0f / 3);
    vfloat along = (c * c * xx + 2.0f * c * s * xy + s * s * yy) * scale * tilt * tilt;
    vfloat across = (s * s * xx - 2.0f * c * s * xy + c * c * yy) * scale;
    vfloat mixed = (c * s * (yy - xx) + (c * c - s * s) * xy) * scale * tilt;
    vfloat mean = 0.5f * (along + across), spread = length_of(0.5f * (along - across), mixed);
    UNROLL for (int m = 0; m < 3; ++m) {
        int measure = (int)measures[m];
        vfloat value = measure == 0   ? mean - spread
                       : measure == 1 ? mean + spread
                       : measure == 2 ? along * across - mixed * mixed
                       : measure == 3 ? mean
                       : measure == 4 ? spread
                       : measure == 5 ? vabs(mean) + spread
                       : measure == 6 ? (straight > twisted ? one : zero)
                       : measure == 7 ? (straight == twisted ? one : zero)
                                      : (straight < twisted ? one : zero);
        values[m] = IS_FINITE(mean) ? value : mean;
    }
}

INLINE Sum sample(Source s, int y, int x) {
    vfloat zero = splat(0.0f), values[3] = {zero, zero, zero};
    if (s.descriptor == EDGE_DENSITY) {
        vfloat slope = value_at(s, y, x);
        values[0] = IS_FINITE(slope) ? (slope > s.settings[0] ? splat(1.0f) : zero) : slope;
    } else if (s.descriptor == LAWS) {
        laws_responses(values, s, y, x);
    } else {
        Ring r = ring_at(s.src, s.src_type, s.image, y, x, s.height, s.width, MODE_CONSTANT, NOT_A_NUMBER);
        if (s.descriptor == DISPERSION)
            facet_normal(values, r);
        else
            curvatures(values, r, s.settings);
    }
    vint valid = IS_FINITE(values[0]) && IS_FINITE(values[1]) && IS_FINITE(values[2]);
    Sum sum = {{valid ? splat(1.0f) : zero, valid ? values[0] : zero, valid ? values[1] : zero,
                valid ? values[2] : zero}};
    return sum;
}

INLINE Sum merged(Sum a, Sum b) {
    UNROLL for (int k = 0; k < FIELDS; ++k) a.field[k] += b.field[k];
    return a;
}

INLINE void finish(vfloat *results, Sum s, int descriptor, GLOBAL const float *settings) {
    vfloat n = s.field[0], x = s.field[1] / n, y = s.field[2] / n, z = s.field[3] / n, zero = splat(0.0f);
    results[0] = x;
    results[1] = y;
    results[2] = z;
    results[3] = zero;
    if (descriptor == DISPERSION) {
        vfloat level = x * x + y * y, length = vsqrt(level + (1.0f - z) * (1.0f - z));
        vfloat shortfall = vmax((z * (2.0f - z) - level) / (1.0f + length), zero); // 1 - R / N
        results[0] = n > 1.0f ? shortfall * n / (n - 1.0f) : zero;
    }
}
