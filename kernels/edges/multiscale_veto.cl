// Dron's rule: there is an edge between two pixels if they differ enough both in the image and in its
// smoothed plane. An item owns a span of a row on a CPU and one pixel on a GPU.

INLINE vint passes(vfloat fine, vfloat coarse, GLOBAL const float *limits, int both_sides) {
    fine = both_sides ? vabs(fine) : fine;
    return fine > 0.0f && fine >= limits[0] && vabs(coarse) >= limits[1];
}

KERNEL void veto(GRID, PIXELS(src), PIXELS(smooth), GLOBAL uchar *RESTRICT dst, int height, int width,
                 int mode, GLOBAL const float *RESTRICT limits, int both_sides) {
    limits += 2 * (i64)GROUP_Z;
    FOR_VECTORS (x, width) {
        Ring f = ring_at(src, src_type, GROUP_Z, GROUP_Y, x, height, width, mode, 0.0f);
        Ring c = ring_at(smooth, smooth_type, GROUP_Z, GROUP_Y, x, height, width, mode, 0.0f);
        vint edge = passes(f.n - f.c, c.n - c.c, limits, both_sides) ||
                    passes(f.s - f.c, c.s - c.c, limits, both_sides) ||
                    passes(f.w - f.c, c.w - c.c, limits, both_sides) ||
                    passes(f.e - f.c, c.e - c.c, limits, both_sides);
        store_bytes(dst + row_start(GROUP_Z, GROUP_Y, height, width) + x, edge & 1, width - x);
    }
}
