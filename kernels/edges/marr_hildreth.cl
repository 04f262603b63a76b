// Zero crossings of the Laplacian that two scales agree on. An item owns a span of a row on a CPU and one
// pixel on a GPU. The signs go through a plane of bytes, so that the second pass reads 3×3 and not 5×5.

#define FINE 1
#define COARSE 2

// Lighter than the mean of its four neighbours, by more than rounding can explain.
INLINE vint is_light(Ring r, float rounding) {
    return ((r.n - r.c) + (r.s - r.c)) + ((r.w - r.c) + (r.e - r.c)) < -rounding * vabs(r.c);
}

KERNEL void laplacian_signs(GRID, PIXELS(fine), PIXELS(coarse), GLOBAL uchar *RESTRICT signs, int height,
                            int width, int mode, float rounding) {
    FOR_VECTORS (x, width) {
        Ring f = ring_at(fine, fine_type, GROUP_Z, GROUP_Y, x, height, width, mode, 0.0f);
        Ring c = ring_at(coarse, coarse_type, GROUP_Z, GROUP_Y, x, height, width, mode, 0.0f);
        vint code = (is_light(f, rounding) ? splat_int(FINE) : splat_int(0)) |
                    (is_light(c, rounding) ? splat_int(COARSE) : splat_int(0));
        store_bytes(signs + row_start(GROUP_Z, GROUP_Y, height, width) + x, code, width - x);
    }
}

INLINE vint light_at_fine(vfloat code) { return (CONVERT(int, code) & FINE) != 0; }

KERNEL void zero_crossings(GRID, PIXELS(signs), PIXELS(coarse), GLOBAL uchar *RESTRICT dst, int height,
                           int width, int mode, int reach, GLOBAL const float *RESTRICT limits) {
    FOR_VECTORS (x, width) {
        Ring s = ring_at(signs, signs_type, GROUP_Z, GROUP_Y, x, height, width, mode, 0.0f);
        Ring c = ring_at(coarse, coarse_type, GROUP_Z, GROUP_Y, x, height, width, mode, 0.0f);
        vfloat gx = sobel_x(c), gy = sobel_y(c), zero = splat(0.0f);
        vfloat across = gx > 0.0f   ? s.e
                        : gx < 0.0f ? s.w
                                    : zero,
               up = gy > 0.0f   ? s.n
                    : gy < 0.0f ? s.s
                                : zero;
        vint edge = !light_at_fine(s.c) && (light_at_fine(across) || light_at_fine(up)) &&
                    length_of(gx, gy) >= limits[GROUP_Z];
        if (any_lane(edge)) {
            vfloat least = s.c, most = s.c;
            NO_UNROLL for (int i = 0; i < 4; ++i) {
                int away = i & 1 ? reach : -reach;
                vfloat code = extended_pixels(signs, signs_type, GROUP_Z, GROUP_Y + (i & 2 ? away : 0),
                                              x + (i & 2 ? 0 : away), height, width, mode, 0.0f);
                least = vmin(least, code);
                most = vmax(most, code);
            }
            edge = edge && least < (float)COARSE && most >= (float)COARSE;
        }
        store_bytes(dst + row_start(GROUP_Z, GROUP_Y, height, width) + x, edge & 1, width - x);
    }
}
