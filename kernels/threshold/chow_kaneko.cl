// Splits the histogram of each window in two by Otsu's criterion, and describes the halves. A group owns one
// window, which reaches `step` pixels from its node. Its items count together, and the first walks the bins.
//
// A plane's row of `table` holds the value of level 0, and levels per unit.

#define BINS 256
#define RESULTS 7

// Count, mean and variance of the levels from `first` to `last`.
INLINE void describe(LOCAL const int *counts, int first, int last, GLOBAL float *out) {
    i64 n = 0, sum = 0, squares = 0;
    for (int i = first; i <= last; ++i) {
        n += counts[i];
        sum += (i64)counts[i] * i;
        squares += (i64)counts[i] * (i * i);
    }
    float size = n ? (float)n : 1.0f;
    out[0] = (float)n;
    out[1] = (float)sum / size;
    out[2] = (float)(n * squares - sum * sum) / (size * size);
}

INLINE float density(LOCAL const int *counts, int level, int reach) {
    int sum = 0;
    for (int i = imax(level - reach, 0); i <= imin(level + reach, BINS - 1); ++i)
        sum += counts[i];
    return (float)sum;
}

KERNEL void split_windows(GRID, PIXELS(src), GLOBAL const float *RESTRICT table, int top, int left, int step,
                          GLOBAL float *RESTRICT dst, int rows, int columns, int height, int width) {
    SHARED int counts[BINS];
    for (int i = LOCAL_ID; i < BINS; i += GROUP)
        counts[i] = 0;
    BARRIER();
    int y0 = imax(top + (GROUP_Y - 1) * step, 0), y1 = imin(top + (GROUP_Y + 1) * step, height);
    int x0 = imax(left + (GROUP_X - 1) * step, 0), x1 = imin(left + (GROUP_X + 1) * step, width);
    float zero = table[2 * GROUP_Z], gain = table[2 * GROUP_Z + 1];
    int across = imin(GROUP, 32);
    for (int y = y0 + LOCAL_ID / across; y < y1; y += GROUP / across) {
        for (int x = x0 + LOCAL_ID % across * LANES; x < x1; x += across * LANES) {
            vfloat v = pixels(src, src_type, row_start(GROUP_Z, y, height, width) + x, x1 - x);
            vfloat place =
                vmin(vmax(vfma(v - zero, splat(gain), splat(0.5f)), splat(0.0f)), splat(BINS - 1.0f));
            vint level = CONVERT(int, place),
                 counted = (vabs(v) <= LARGEST_FLOAT && lane_numbers() < x1 - x) & 1;
#if CPU_SCHEDULE
            UNROLL for (int i = 0; i < LANES; ++i) counts[LANE(level, i)] += LANE(counted, i);
#else
            ATOMIC_ADD(&counts[level], counted);
#endif
        }
    }
    BARRIER();
    if (LOCAL_ID)
        return;
    i64 total = 0, sum = 0, dark = 0, dark_sum = 0;
    for (int i = 0; i < BINS; ++i) {
        total += counts[i];
        sum += (i64)counts[i] * i;
    }
    int split = 0;
    float best = 0.0f;
    for (int i = 0; i < BINS && dark + counts[i] < total; ++i) {
        dark += counts[i];
        dark_sum += (i64)counts[i] * i;
        float apart = (float)(sum * dark - dark_sum * total);
        float merit = dark ? apart * apart / (float)(dark * (total - dark)) : 0.0f;
        if (merit > best) {
            best = merit;
            split = i;
        }
    }
    GLOBAL float *out = dst + RESULTS * (row_start(GROUP_Z, GROUP_Y, rows, columns) + GROUP_X);
    describe(counts, 0, split, out);
    describe(counts, split + 1, BINS - 1, out + 3);
    int dark_mean = (int)(out[1] + 0.5f);
    int light_mean = (int)(out[4] + 0.5f);
    int reach = imax((light_mean - dark_mean) / 6, 1);
    float peak = fmin(density(counts, dark_mean, reach), density(counts, light_mean, reach));
    out[6] = density(counts, (dark_mean + light_mean) / 2, reach) / fmax(peak, 1.0f);
}
