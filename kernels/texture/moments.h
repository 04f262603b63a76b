// Local moments. A sum is the number of pixels, a pivot near their mean, and the sums of the first four
// powers about the pivot. Moving the pivot at every merge keeps the powers from cancelling.
//
// The one setting is a power of two that keeps fourth powers within the range of a float.

#define FIELDS 6
#define PIVOT 5

typedef struct {
    vfloat field[FIELDS];
} Sum;

INLINE Sum sample(Source s, int y, int x) {
    vfloat v = value_at(s, y, x), zero = splat(0.0f);
    Sum sum = {
        {IS_FINITE(v) ? splat(1.0f) : zero, zero, zero, zero, zero, IS_FINITE(v) ? v * s.settings[0] : zero}};
    return sum;
}

// The powers of (value + by) in place of those of the value.
INLINE Sum shifted(Sum s, vfloat by) {
    UNROLL for (int done = 0; done < 4; ++done) {
        UNROLL for (int k = 4; k > 0; --k) {
            if (k > done)
                s.field[k] += by * s.field[k - 1];
        }
    }
    return s;
}

INLINE Sum merged(Sum a, Sum b) {
    vfloat from = a.field[0] > 0.0f ? a.field[PIVOT] : b.field[PIVOT];
    vfloat share = b.field[0] / vmax(a.field[0] + b.field[0], splat(1.0f));
    vfloat pivot = from + share * (b.field[PIVOT] - from);
    a = shifted(a, a.field[PIVOT] - pivot);
    b = shifted(b, b.field[PIVOT] - pivot);
    UNROLL for (int k = 0; k < PIVOT; ++k) a.field[k] += b.field[k];
    a.field[PIVOT] = pivot;
    return a;
}

INLINE void finish(vfloat *results, Sum s, int descriptor, GLOBAL const float *settings) {
    vfloat each = 1.0f / s.field[0], rest = s.field[1] * each, zero = splat(0.0f);
    s = shifted(s, -rest);
    vfloat variance = vmax(s.field[2] * each, zero), deviation = vsqrt(variance), per = 1.0f / variance;
    results[0] = (s.field[PIVOT] + rest) * (1.0f / settings[0]);
    results[1] = deviation * (1.0f / settings[0]);
    results[2] = variance > 0.0f ? s.field[3] * each * per / deviation : zero;
    results[3] = variance > 0.0f ? s.field[4] * each * per * per : zero;
}
