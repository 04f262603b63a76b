// Elementary functions on `vfloat`. The transcendental ones are our own series: a CPU driver would call a
// library for each lane, and vendors' versions differ by several units in the last place.

#define NOT_A_NUMBER float_of(0x7fc00000)
#define INFINITE float_of(0x7f800000)
#define LARGEST_FLOAT 3.402823466e38f

// With a NaN on either side, these two give `b`.
INLINE vfloat vmin(vfloat a, vfloat b) { return a < b ? a : b; }
INLINE vfloat vmax(vfloat a, vfloat b) { return a > b ? a : b; }
INLINE vfloat vabs(vfloat a) { return vfloat_of(vbits_of(a) & 0x7fffffff); }
// The PoCL from pip calls `sqrt` and `floor` as functions, and each call spills every register.
#if LANES == 8 && defined(__AVX__) && __clang_major__ < 16
INLINE vfloat vsqrt(vfloat a) { return __builtin_ia32_sqrtps256(a); }
INLINE vfloat vfloor(vfloat a) { return __builtin_ia32_roundps256(a, 9); }
#elif LANES == 16 && defined(__AVX512F__) && __clang_major__ < 16
INLINE vfloat vsqrt(vfloat a) { return __builtin_ia32_sqrtps512(a, 4); }
INLINE vfloat vfloor(vfloat a) { return __builtin_ia32_rndscaleps_mask(a, 9, a, 0xffff, 4); }
#else
INLINE vfloat vsqrt(vfloat a) { return sqrt(a); }
INLINE vfloat vfloor(vfloat a) { return floor(a); }
#endif
// Rounded once on every device. A plain `a * b + c` is faster to write, but may be rounded once or twice.
INLINE vfloat vfma(vfloat a, vfloat b, vfloat c) { return fma(a, b, c); }

// For positive normal numbers. Powers of two come out exact.
INLINE vfloat vlog2(vfloat a) {
    vint exponent = (vbits_of(a) - 0x3f3504f3) >> 23; // leaves a mantissa between sqrt(1/2) and sqrt(2)
    vfloat m = vfloat_of(vbits_of(a) - exponent * (1 << 23));
    vfloat s = (m - 1.0f) / (m + 1.0f), z = s * s; // ln m = 2 artanh s
    vfloat series = 1.0f + z * (1.0f / 3 + z * (1.0f / 5 + z * (1.0f / 7 + z * (1.0f / 9))));
    return CONVERT(float, exponent) + 2.8853900818f * s * series;
}

// The argument is clamped to the range of normal results.
INLINE vfloat vexp2(vfloat a) {
    a = vmin(splat(127.0f), vmax(splat(-126.0f), a));
    vfloat whole = vfloor(a + 0.5f), r = (a - whole) * 0.69314718056f;
    vfloat tail = 1.0f / 24 + r * (1.0f / 120 + r * (1.0f / 720 + r * (1.0f / 5040)));
    vfloat series = 1.0f + r * (1.0f + r * (0.5f + r * (1.0f / 6 + r * tail)));
    return series * vfloat_of((CONVERT(int, whole) + 127) << 23);
}

// The angle of (x, y) in degrees, in (-180, 180], and 0 for the zero vector. Axes and diagonals are exact.
INLINE vfloat vdegrees(vfloat y, vfloat x) {
    vfloat ax = vabs(x), ay = vabs(y), small = ay > ax ? ax : ay, large = ay > ax ? ay : ax;
    vint turned = small > 0.41421356f * large; // measured from the diagonal, the series needs few terms
    vfloat t = (turned ? small - large : small) / (turned ? small + large : large), z = t * t;
    vfloat tail = 1.0f / 9 - z * (1.0f / 11 - z * (1.0f / 13 - z * (1.0f / 15)));
    vfloat angle = 57.295779513f * t * (1.0f - z * (1.0f / 3 - z * (1.0f / 5 - z * (1.0f / 7 - z * tail))));
    angle = turned ? 45.0f + angle : angle;
    angle = ay > ax ? 90.0f - angle : angle;
    angle = x < 0.0f ? 180.0f - angle : angle;
    angle = y < 0.0f && angle < 180.0f ? -angle : angle;
    return ax + ay == 0.0f ? splat(0.0f) : angle;
}
