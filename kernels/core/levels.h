// Puts values into bins with the same result on every device: a first guess in float32 is corrected
// against edges that the host computed.
//
// A plane's `table` is made by `levels.Bins.table`: the low end, bins per unit, and then the least value
// of each bin.

#define TABLE_SIZE(bins) ((bins) + 2)

// For any value but NaN. Values beyond the range fall into the first or the last bin.
INLINE int level_of(float v, GLOBAL const float *RESTRICT table, int bins) {
    float guess = (v - table[0]) * table[1];
    int level = guess > 0.0f ? (guess < (float)(bins - 1) ? (int)guess : bins - 1) : 0;
    GLOBAL const float *least = table + 2;
    while (level > 0 && v < least[level])
        --level;
    while (level < bins - 1 && v >= least[level + 1])
        ++level;
    return level;
}

// The same for a vector, in which NaN gives -1. Only a lane that is close to an edge needs the table.
INLINE vint levels_of(vfloat v, GLOBAL const float *RESTRICT table, int bins) {
#if LANES > 1
    vfloat guess = vmin(vmax((v - table[0]) * table[1], splat(0.5f)), splat(bins - 0.5f));
    vint level = CONVERT(int, guess);
    float doubt = 1e-6f * (bins + fabs(table[0] * table[1]));
    vint sure = vabs(guess - CONVERT(float, level) - 0.5f) < 0.5f - doubt && table[1] > 0.0f;
    if (any_lane(!sure)) {
        NO_UNROLL for (int i = 0; i < LANES; ++i) {
            if (!LANE(sure, i))
                LANE(level, i) = level_of(LANE(v, i), table, bins);
        }
    }
    return v == v ? level : splat_int(-1);
#else
    return v == v ? level_of(v, table, bins) : -1;
#endif
}
