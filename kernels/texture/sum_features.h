// The features that are linear in the matrix, from exact integer sums over a window's pairs.
//
// With s = i + j - (levels - 1) and d = i - j, these terms keep the change of one line within 32 bits. Their
// numbers, and those of the features, are the positions in the host's lists.

#define PAIRS 0
#define S1 1
#define S2 2
#define S3 3 // (s^3 - s) / 2
#define S4_HIGH 4
#define S4_LOW 5
#define D1 6
#define D2 7
#define SD 8
#define DISTANCE 9
#define NEAR_SQUARE 10 // 1 / (1 + d^2), in fixed point
#define NEAR 11        // 1 / (1 + |d|)
#define NEAR_REST 12   // what rounding took from NEAR_SQUARE, 16 bits further down
#define TERMS 13

#define FIXED_ONE 16777216.0f

typedef struct {
    vint valid, s, d; // all 0 for a missing pair
} Pairs;

INLINE Pairs pairs_at(Frame f, Offset o, int y, int x, int present) {
    Pairs p = {splat_int(0), splat_int(0), splat_int(0)};
    if (present) {
        vint i = codes_at(f, y, x), j = codes_at(f, y + o.dy, x + o.dx);
        p.valid = i > 0 && j > 0 ? splat_int(-1) : splat_int(0);
        p.s = (i + j - (f.levels + 1)) & p.valid;
        p.d = (i - j) & p.valid;
    }
    return p;
}

INLINE vint term(Pairs p, const int which) {
    vint square = p.s * p.s, distance = p.d < 0 ? -p.d : p.d;
    vuint fourth = CONVERT(uint, square) * CONVERT(uint, square);
    vfloat far = CONVERT(float, distance), closeness = FIXED_ONE / (1.0f + (which == NEAR ? far : far * far));
    vint rounded = CONVERT(int, closeness + 0.5f);
    switch (which) {
    case PAIRS:
        return -p.valid;
    case S1:
        return p.s;
    case S2:
        return square;
    case S3:
        return p.s * (square - 1) >> 1;
    case S4_HIGH:
        return CONVERT(int, fourth >> 16);
    case S4_LOW:
        return CONVERT(int, fourth & 0xffffu);
    case D1:
        return p.d;
    case D2:
        return p.d * p.d;
    case SD:
        return p.s * p.d;
    case DISTANCE:
        return distance;
    case NEAR_REST:
        return CONVERT(int, (closeness - CONVERT(float, rounded)) * 65536.0f);
    default:
        return rounded & p.valid;
    }
}

typedef struct {
    GLOBAL float *contrast, *dissimilarity, *homogeneity, *inverse_difference, *difference_variance, *mean,
        *sum_average, *autocorrelation, *variance, *correlation, *cluster_tendency, *sum_variance,
        *cluster_shade, *cluster_prominence;
} SumMaps;

// The sums move exactly to the whole number nearest their mean, so what is left for floats does not cancel.
INLINE void put_clusters(SumMaps to, int wanted, Place p, const vlong *sums, vfloat each) {
    vlong centre = widened(CONVERT(int, vfloor(as_real(sums[S1]) * each + 0.5f)));
    vlong m[5] = {sums[PAIRS], sums[S1], sums[S2], 2 * sums[S3] + sums[S1],
                  sums[S4_HIGH] * 65536 + sums[S4_LOW]};
    UNROLL for (int done = 0; done < 4; ++done) {
        UNROLL for (int k = 4; k > 0; --k) {
            if (k > done)
                m[k] -= centre * m[k - 1];
        }
    }
    vfloat m1 = as_real(m[1]) * each, m2 = as_real(m[2]) * each, m3 = as_real(m[3]) * each;
    if (WANTS(12))
        put(to.cluster_shade, p, m3 - m1 * (3.0f * m2 - 2.0f * m1 * m1));
    if (WANTS(13))
        put(to.cluster_prominence, p,
            as_real(m[4]) * each - m1 * (4.0f * m3 - m1 * (6.0f * m2 - 3.0f * m1 * m1)));
}

// `sums` are 0 for terms that were not collected. A symmetric matrix has no D1 and no SD.
INLINE void put_sum_features(SumMaps to, int wanted, Frame f, Place p, const vlong *sums) {
    vlong n = sums[PAIRS];
    vfloat count = CONVERT(float, p.pairs), each = 1.0f / count;
    if (WANTS(0))
        put(to.contrast, p, as_real(sums[D2]) / count);
    if (WANTS(1))
        put(to.dissimilarity, p, as_real(sums[DISTANCE]) / count);
    if (WANTS(2))
        put(to.homogeneity, p,
            (as_real(sums[NEAR_SQUARE]) + as_real(sums[NEAR_REST]) / 65536.0f) / (count * FIXED_ONE));
    if (WANTS(3))
        put(to.inverse_difference, p, as_real(sums[NEAR]) / (count * FIXED_ONE));
    if (WANTS(4))
        put(to.difference_variance, p, as_real(n * sums[D2] - sums[DISTANCE] * sums[DISTANCE]) * each * each);
    if (wanted & 7 << 5) {
        i64 middle = f.levels - 1;
        vlong total = sums[S1] + middle * n;
        if (WANTS(5))
            put(to.mean, p, as_real(total + sums[D1]) / (2.0f * count));
        if (WANTS(6))
            put(to.sum_average, p, as_real(total) / count);
        if (WANTS(7))
            put(to.autocorrelation, p,
                as_real(sums[S2] + middle * (total + sums[S1]) - sums[D2]) / (4.0f * count));
    }
    if (wanted & 15 << 8) {
        // Each is n^2 times a variance or covariance: of s, of d, and four times those of i and j.
        vlong of_s = n * sums[S2] - sums[S1] * sums[S1], of_d = n * sums[D2];
        vfloat of_i, spread;
        if (f.symmetric) {
            spread = of_i = as_real(of_s + of_d);
        } else {
            vlong mixed = 2 * (n * sums[SD] - sums[S1] * sums[D1]);
            of_d -= sums[D1] * sums[D1];
            of_i = as_real(of_s + of_d + mixed);
            spread = vsqrt(of_i * as_real(of_s + of_d - mixed));
        }
        vfloat one = splat(1.0f);
        if (WANTS(8))
            put(to.variance, p, 0.25f * of_i * each * each);
        if (WANTS(9))
            put(to.correlation, p,
                spread > 0.0f ? vmax(-one, vmin(one, as_real(of_s - of_d) / spread)) : one);
        if (WANTS(10))
            put(to.cluster_tendency, p, as_real(of_s) * each * each);
        if (WANTS(11))
            put(to.sum_variance, p, as_real(of_s) * each * each);
    }
    if (wanted & 3 << 12)
        put_clusters(to, wanted, p, sums, each);
}
