// Tried on a device before anything else. It uses the vector built-ins that the other kernels use, since
// those are what a driver that misjudges its CPU crashes on.

// What such a driver does with the code varies from run to run: it may crash, never finish, or seem to work.
#if defined(__x86_64__) && (LANES == 16 && !defined(__AVX512F__) || LANES == 8 && !defined(__AVX__))
#error the driver compiles for a CPU with narrower vectors
#endif

KERNEL void probe(GRID, GLOBAL const float *src, GLOBAL float *dst, int width) {
    FOR_VECTORS (x, width) {
        vfloat v = load_floats(src + x, width - x);
        vfloat one = splat(any_lane(v > 0.0f) ? 1.0f : 0.0f);
        store_floats(dst + x, vfma(vfloor(vsqrt(v) + 0.25f), v, one), width - x);
    }
}
