// Forward transforms of 2, 3, 4, 5, 7 and 8 points, in registers. `radix` must be a constant at each call.
// There are no inverse ones: exchanging the real and imaginary parts, before and after, gives the inverse.

#define MAX_RADIX 8

// Runs `step` with the value of `radix` as a constant.
#define WITH_RADIX(radix, step)                                                                              \
    switch (radix) {                                                                                         \
    case 2:                                                                                                  \
        step(2);                                                                                             \
        break;                                                                                               \
    case 3:                                                                                                  \
        step(3);                                                                                             \
        break;                                                                                               \
    case 4:                                                                                                  \
        step(4);                                                                                             \
        break;                                                                                               \
    case 5:                                                                                                  \
        step(5);                                                                                             \
        break;                                                                                               \
    case 7:                                                                                                  \
        step(7);                                                                                             \
        break;                                                                                               \
    default:                                                                                                 \
        step(8);                                                                                             \
    }

INLINE Complex minus_i(Complex a, Complex b) { return complex_of(a.x + b.y, a.y - b.x); }
INLINE Complex plus_i(Complex a, Complex b) { return complex_of(a.x - b.y, a.y + b.x); }

INLINE void four_points(Complex *v, Complex a, Complex b, Complex c, Complex d, int step) {
    v[0] = plus(plus(a, c), plus(b, d));
    v[step] = minus_i(minus(a, c), minus(b, d));
    v[2 * step] = minus(plus(a, c), plus(b, d));
    v[3 * step] = plus_i(minus(a, c), minus(b, d));
}

INLINE void eight_points(Complex *v) {
    Complex a = minus(v[0], v[4]), b = minus(v[1], v[5]), c = minus(v[2], v[6]), d = minus(v[3], v[7]);
    four_points(v, plus(v[0], v[4]), plus(v[1], v[5]), plus(v[2], v[6]), plus(v[3], v[7]), 2);
    four_points(v + 1, a, scaled(minus_i(b, b), splat(0.70710678119f)), complex_of(c.y, -c.x),
                scaled(plus_i(d, d), splat(-0.70710678119f)), 2);
}

// The cosine and sine of k/radix of a turn, for an odd radix.
INLINE float root_cosine(int k, int radix) {
    k = imin(k, radix - k);
    if (radix == 7)
        return k == 1 ? 0.62348980186f : k == 2 ? -0.22252093396f : -0.90096886790f;
    return radix == 3 ? -0.5f : k == 1 ? 0.30901699437f : -0.80901699437f;
}
INLINE float root_sine(int k, int radix) {
    float sign = 2 * k < radix ? 1.0f : -1.0f;
    k = imin(k, radix - k);
    if (radix == 7)
        return sign * (k == 1 ? 0.78183148247f : k == 2 ? 0.97492791218f : 0.43388373912f);
    return sign * (radix == 3 ? 0.86602540378f : k == 1 ? 0.95105651630f : 0.58778525229f);
}

// Points k and radix - k share their cosines, and their sines but for the sign.
INLINE void odd_points(Complex *v, int radix) {
    Complex first = v[0], sums[4], differences[4];
    UNROLL for (int k = 1; k < 4; ++k) {
        if (2 * k < radix) {
            sums[k] = plus(v[k], v[radix - k]);
            differences[k] = minus(v[k], v[radix - k]);
            v[0] = plus(v[0], sums[k]);
        }
    }
    UNROLL for (int f = 1; f < 4; ++f) {
        if (2 * f < radix) {
            Complex even = first, odd = scaled(differences[1], splat(root_sine(f, radix)));
            UNROLL for (int k = 1; k < 4; ++k) {
                if (2 * k < radix)
                    even = plus_scaled(even, sums[k], root_cosine(f * k % radix, radix));
                if (2 * k < radix && k > 1)
                    odd = plus_scaled(odd, differences[k], root_sine(f * k % radix, radix));
            }
            v[f] = minus_i(even, odd);
            v[radix - f] = plus_i(even, odd);
        }
    }
}

INLINE void butterfly(Complex *v, int radix) {
    if (radix == 2) {
        Complex first = v[0];
        v[0] = plus(first, v[1]);
        v[1] = minus(first, v[1]);
    } else if (radix == 4) {
        four_points(v, v[0], v[1], v[2], v[3], 1);
    } else if (radix == 8) {
        eight_points(v);
    } else {
        odd_points(v, radix);
    }
}

// Multiplies all points but the first by the next radix - 1 entries of a table.
INLINE void twiddle(Complex *v, int radix, GLOBAL const float *factors) {
    UNROLL for (int k = 1; k < MAX_RADIX; ++k) {
        if (k < radix)
            v[k] = times(v[k], table_entry(factors, k - 1));
    }
}
