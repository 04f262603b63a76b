// The 3×3 neighbourhood of a vector of pixels, and Sobel's derivatives of it.

typedef struct {
    vfloat nw, n, ne, w, c, e, sw, s, se;
} Ring;

#define RING_OF(at)                                                                                          \
    {at(-1, -1), at(-1, 0), at(-1, 1), at(0, -1), at(0, 0), at(0, 1), at(1, -1), at(1, 0), at(1, 1)}

INLINE Ring ring_at(PIXELS(src), int plane, int y, int x, int height, int width, int mode, float cval) {
    if (y > 0 && y < height - 1 && x > 0 && x + LANES < width) {
        i64 centre = row_start(plane, y, height, width) + x;
#define INSIDE(dy, dx) pixels(src, src_type, centre + (dy) * width + (dx), LANES)
        Ring inside = RING_OF(INSIDE);
        return inside;
    }
#if CPU_SCHEDULE
    float lines[3][LANES + 2];
    NO_UNROLL for (int i = 0; i < 3; ++i)
        stage_line(lines[i], LANES + 2, src, src_type, plane, y + i - 1, x - 1, height, width, mode, cval);
#define OUTSIDE(dy, dx) load_private(lines[1 + (dy)] + 1 + (dx))
#else
    int rows[3] = {fold(y - 1, height, mode), y, fold(y + 1, height, mode)};
    int columns[3] = {fold(x - 1, width, mode), x, fold(x + 1, width, mode)};
#define OUTSIDE(dy, dx)                                                                                      \
    (rows[1 + (dy)] < 0 || columns[1 + (dx)] < 0                                                             \
         ? cval                                                                                              \
         : pixel(src, src_type, row_start(plane, rows[1 + (dy)], height, width) + columns[1 + (dx)]))
#endif
    Ring outside = RING_OF(OUTSIDE);
    return outside;
}

// Slopes to the right and upwards. Differences come first, so that an offset costs no precision.
INLINE vfloat slope_x(Ring r, float side, float middle) {
    return side * ((r.ne - r.nw) + (r.se - r.sw)) + middle * (r.e - r.w);
}
INLINE vfloat slope_y(Ring r, float side, float middle) {
    return side * ((r.nw - r.sw) + (r.ne - r.se)) + middle * (r.n - r.s);
}
INLINE vfloat sobel_x(Ring r) { return slope_x(r, 0.125f, 0.25f); }
INLINE vfloat sobel_y(Ring r) { return slope_y(r, 0.125f, 0.25f); }

#define TWO_TO_80 1.2089258196146292e24f

// The length of (x, y), also where the squares would overflow or vanish.
INLINE vfloat length_of(vfloat x, vfloat y) {
    vfloat size = vabs(x) + vabs(y);
    vfloat down = size > 1e15f ? splat(1.0f / TWO_TO_80) : size < 1e-15f ? splat(TWO_TO_80) : splat(1.0f);
    vfloat up = size > 1e15f ? splat(TWO_TO_80) : size < 1e-15f ? splat(1.0f / TWO_TO_80) : splat(1.0f);
    x *= down;
    y *= down;
    return up * vsqrt(x * x + y * y);
}

// A vector, not of unit length, at half the angle of (cosine, sine). It never points left.
INLINE void half_angle(vfloat cosine, vfloat sine, vfloat *right, vfloat *up) {
    vfloat gap = length_of(cosine, sine);
    *right = cosine >= 0.0f ? gap + cosine : vabs(sine);
    *up = cosine >= 0.0f ? sine : sine < 0.0f ? cosine - gap : gap - cosine;
}
