// Relaxation of two labels. A pixel's state is its lean, p(light) - p(dark), or NaN if it is missing. An item
// owns the pixels that `over_pixels` gives it.

// No pixel is quite certain, or its neighbours could never overrule it.
INLINE vfloat bounded(vfloat lean, float most) { return vmin(splat(most), vmax(splat(-most), lean)); }

// A plane's row of `table` holds its threshold, for which `surface` stands in if `varying` is set, and a
// gain.
KERNEL void first_lean(GRID, PIXELS(src), PIXELS(surface), int varying, GLOBAL const float *RESTRICT table,
                       float most, GLOBAL float *RESTRICT dst, int height, int width) {
    FOR_VECTORS (x, width) {
        i64 at = row_start(GROUP_Z, GROUP_Y, height, width) + x;
        vfloat v = pixels(src, src_type, at, width - x);
        vfloat t = varying ? pixels(surface, surface_type, at, width - x) : splat(table[2 * GROUP_Z]);
        vfloat lean = bounded((v - t) * table[2 * GROUP_Z + 1], most);
        store_floats(dst + at, vabs(v) <= LARGEST_FLOAT ? lean : splat(NOT_A_NUMBER), width - x);
    }
}

INLINE vfloat heard(vfloat lean) { return lean == lean ? lean : splat(0.0f); }

KERNEL void next_lean(GRID, GLOBAL const float *RESTRICT src, float most, GLOBAL float *RESTRICT dst,
                      int height, int width) {
    FOR_VECTORS (x, width) {
        Ring r = ring_at(src, PIXEL_FLOAT32, GROUP_Z, GROUP_Y, x, height, width, MODE_CONSTANT, 0.0f);
        vfloat support = 0.125f * (heard(r.nw) + heard(r.n) + heard(r.ne) + heard(r.w) + heard(r.e) +
                                   heard(r.sw) + heard(r.s) + heard(r.se));
        vfloat lean = bounded((r.c + support) / (1.0f + r.c * support), most);
        store_floats(dst + row_start(GROUP_Z, GROUP_Y, height, width) + x, lean, width - x);
    }
}
