// The features that need a window's histograms. Each follows from the sums of c log c and of c^2 over the
// counts c, and a table says how these change when a count goes up by one. Both sums are integers, so they
// neither drift nor depend on the order of the changes.
//
// The numbers of histograms and of features are the positions in the host's lists.

#define JOINT 0 // a symmetric matrix keeps its upper triangle, the diagonal first
#define SUM 1
#define DIFFERENCE 2
#define SQUARED 3 // the histograms so far have their sum of c^2 kept
#define DISTANCE 3
#define FIRST 4
#define SECOND 5 // shares the cells of FIRST if the matrix is symmetric
#define HISTOGRAMS 6

// As the host's `_Layout`, which says more.
typedef struct {
    int starts[HISTOGRAMS];
    int peaks, cells;
    int diagonal, missing, logs;
    int shift, fraction;
} Layout;

INLINE vint cell_of(Frame f, int histogram, vint i, vint j) {
    vint distance = i > j ? i - j : j - i;
    if (histogram == JOINT && f.symmetric)
        return (distance * (2 * f.levels + 1 - distance) >> 1) + (i < j ? i : j);
    if (histogram == JOINT)
        return i * f.levels + j;
    if (histogram == SUM)
        return i + j;
    if (histogram == DIFFERENCE)
        return i - j + (f.levels - 1);
    return histogram == DISTANCE ? distance : histogram == FIRST ? i : j;
}

typedef struct {
    vint pairs, peak; // the largest entry of the matrix
    vlong logs[HISTOGRAMS], squares[SQUARED];
} Totals;

typedef struct {
    GLOBAL float *asm_, *energy, *max_probability, *entropy, *sum_entropy, *difference_entropy, *imc1, *imc2,
        *unser_entropy, *unser_energy;
} CountMaps;

INLINE vlong looked_up(GLOBAL const i64 *table, vint at) {
    vlong v = widened(at);
    UNROLL for (int i = 0; i < LANES; ++i) LANE(v, i) = table[LANE(at, i)];
    return v;
}

// Mutual information is a small difference of entropies, and imc2 takes its root, so it stays in fixed point.
INLINE void put_information(CountMaps to, int wanted, Frame f, Place p, const Totals *t,
                            GLOBAL const i64 *logs, vlong whole, vlong joint, vfloat unit) {
    vlong both = (f.symmetric ? looked_up(logs, 2 * t->pairs) : 2 * whole) - t->logs[FIRST] - t->logs[SECOND];
    vfloat zero = splat(0.0f), mutual = as_real(both - joint);
    mutual = mutual > 16.0f ? mutual : zero; // the table's rounding is all that independent levels leave
    vfloat larger = f.symmetric ? 0.5f * as_real(both)
                                : vmax(as_real(whole - t->logs[FIRST]), as_real(whole - t->logs[SECOND]));
    if (WANTS(6))
        put(to.imc1, p, larger * unit > 1e-7f ? zero - vmin(mutual / larger, splat(1.0f)) : zero);
    if (WANTS(7)) {
        vfloat x = 2.0f * mutual * unit, series = x * (1.0f - x * (0.5f - x * (1.0f / 6 - x * (1.0f / 24))));
        put(to.imc2, p, vsqrt(x < 0.0625f ? series : 1.0f - vexp2(-1.442695041f * x)));
    }
}

// `logs` holds c log c in fixed point. An entropy times the number of pairs is `whole` less a sum of these.
INLINE void put_count_features(CountMaps to, int wanted, Frame f, Place p, const Totals *t,
                               GLOBAL const i64 *logs, int fraction) {
    vfloat count = CONVERT(float, t->pairs), entries = f.symmetric ? 2.0f * count : count;
    vfloat unit = float_of((127 - fraction) << 23) / count;
    if (wanted & 3) {
        vfloat squares = as_real(t->squares[JOINT]) / (count * entries);
        if (WANTS(0))
            put(to.asm_, p, squares);
        if (WANTS(1))
            put(to.energy, p, vsqrt(squares));
    }
    if (WANTS(2))
        put(to.max_probability, p, CONVERT(float, t->peak) / entries);
    if (wanted >> 3 == 0)
        return;
    vlong whole = looked_up(logs, t->pairs);
    vlong joint = whole + (widened(t->pairs * f.symmetric) << fraction) - t->logs[JOINT];
    if (WANTS(3))
        put(to.entropy, p, as_real(joint) * unit);
    if (WANTS(4))
        put(to.sum_entropy, p, as_real(whole - t->logs[SUM]) * unit);
    if (WANTS(5))
        put(to.difference_entropy, p, as_real(whole - t->logs[DISTANCE]) * unit);
    if (wanted & 3 << 6)
        put_information(to, wanted, f, p, t, logs, whole, joint, unit);
    if (WANTS(8))
        put(to.unser_entropy, p, as_real(2 * whole - t->logs[SUM] - t->logs[DIFFERENCE]) * unit);
    if (WANTS(9))
        put(to.unser_energy, p,
            as_real(t->squares[SUM]) / (count * count) * (as_real(t->squares[DIFFERENCE]) / (count * count)));
}
