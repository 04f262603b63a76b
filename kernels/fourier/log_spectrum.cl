// ln(1 + |F|) with frequency 0 in the middle. An item owns a pixel of the result.

KERNEL void centred_logarithm(GRID, GLOBAL const float *RESTRICT spectra, GLOBAL float *RESTRICT dst,
                              int height, int width) {
    FOR_VECTORS (x, width) {
        float res[LANES], ims[LANES];
        NO_UNROLL for (int i = 0; i < LANES; ++i) bin_at(spectra, GROUP_Z, GROUP_Y - height / 2,
                                                         x + i - width / 2, height, width, res + i, ims + i);
        // Squares could leave the range of float32.
        vfloat re = vabs(load_private(res)), im = vabs(load_private(ims));
        vfloat large = vmax(re, im), ratio = vmin(re, im) / vmax(large, splat(1e-37f));
        vfloat size = large * vsqrt(1.0f + ratio * ratio), rounded = 1.0f + size;
        // The last term makes up for what the sum has lost of a small size, and carries NaN.
        vfloat value = 0.69314718056f * vlog2(rounded) + (size - (rounded - 1.0f)) / rounded;
        store_floats(dst + row_start(GROUP_Z, GROUP_Y, height, width) + x, value, width - x);
    }
}
