// The strengths of Shen's fuzzy edge detectors (thesis, 2013). An item owns a vector of pixels.

// Equations 3.3 and 3.7: the mean difference from the eight neighbours, of the values or of their squares.
KERNEL void weighted_mean(GRID, PIXELS(src), GLOBAL float *RESTRICT dst, int height, int width, int quadratic,
                          float spread, int mode, float cval) {
    FOR_VECTORS (x, width) {
        Ring r = ring_at(src, src_type, GROUP_Z, GROUP_Y, x, height, width, mode, cval);
        vfloat around[8] = {r.nw, r.n, r.ne, r.w, r.e, r.sw, r.s, r.se}, sum = splat(0.0f);
        UNROLL for (int i = 0; i < 8; ++i) {
            sum += vabs((around[i] - r.c) * (quadratic ? around[i] + r.c : splat(1.0f)));
        }
        sum *= 0.125f * spread;
        store_floats(dst + row_start(GROUP_Z, GROUP_Y, height, width) + x, quadratic ? vsqrt(sum) : sum,
                     width - x);
    }
}

// On values from 0 to `white`, so that the nilpotent form's test is exact for whole numbers. The kinds are
// the minimum, the product, Lukasiewicz's and the nilpotent minimum.
INLINE vfloat t_norm(int kind, vfloat a, vfloat b, float white) {
    if (kind == 1)
        return a * (b / white);
    if (kind == 2)
        return vmax(a + b - white, splat(0.0f));
    return kind == 0 ? vmin(a, b) : a + b > white ? vmin(a, b) : splat(0.0f);
}

INLINE vfloat membership(vfloat v, float white) { return vmin(vmax(v, splat(0.0f)), splat(white)); }

// Equations 2.5, 2.6 and 2.8. A conorm is its t-norm on the negative of the picture.
KERNEL void interval_width(GRID, PIXELS(src), GLOBAL float *RESTRICT dst, int height, int width,
                           GLOBAL const float *RESTRICT whites, int t1, int t2, int s1, int s2, int reach_y,
                           int reach_x, int mode, float cval) {
    float white = whites[GROUP_Z];
    FOR_VECTORS (x, width) {
        i64 at = row_start(GROUP_Z, GROUP_Y, height, width) + x;
        vfloat centre = membership(pixels(src, src_type, at, width - x), white);
        vfloat lower = splat(white), negative = lower;
        for (int dy = -reach_y; dy <= reach_y; ++dy) {
            NO_UNROLL for (int dx = -reach_x; dx <= reach_x; ++dx) {
                vfloat v =
                    extended_pixels(src, src_type, GROUP_Z, GROUP_Y + dy, x + dx, height, width, mode, cval);
                v = membership(v, white);
                lower = t_norm(t1, lower, t_norm(t2, v, centre, white), white);
                negative = t_norm(s1, negative, t_norm(s2, white - v, white - centre, white), white);
            }
        }
        store_floats(dst + at, vmax(white - negative - lower, splat(0.0f)) / white, width - x);
    }
}
