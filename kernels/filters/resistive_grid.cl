// Builds the network of network.h that solves u - length² * laplacian(u) = image, with `ground` one over
// length². An item owns the pixels that `over_pixels` gives it.

// A mirror passes through the outermost nodes, and leaves only half of each within the image.
INLINE vfloat share(vint at, int size, int mode) {
    float outer = mode == MODE_MIRROR && size > 1 ? 0.5f : 1.0f;
    return at == 0 || at == size - 1 ? splat(outer) : splat(1.0f);
}

// Whether a node is joined to the next one.
INLINE vfloat joined(vint at, int size, int mode) {
    return at < size - 1 ? splat(1.0f) : splat(mode == MODE_WRAP && size > 1 ? 1.0f : 0.0f);
}

INLINE vfloat borders(vint at, int size) { return CONVERT(float, ((at == 0) & 1) + ((at == size - 1) & 1)); }

KERNEL void wire_grid(GRID, PIXELS(src), GLOBAL const float *RESTRICT units, float ground, int mode,
                      float cval, GLOBAL float *RESTRICT east, GLOBAL float *RESTRICT south,
                      GLOBAL float *RESTRICT leak, GLOBAL float *RESTRICT current, int height, int width) {
    float zero = units[2 * GROUP_Z], unit = units[2 * GROUP_Z + 1];
    vint row = splat_int(GROUP_Y);
    FOR_VECTORS (x, width) {
        i64 at = row_start(GROUP_Z, GROUP_Y, height, width) + x;
        vint column = lane_numbers() + x;
        vfloat tall = share(row, height, mode), wide = share(column, width, mode), own = ground * tall * wide;
        vfloat fed = own * ((pixels(src, src_type, at, width - x) - zero) / unit);
        if (mode == MODE_CONSTANT) {
            vfloat outward = borders(row, height) + borders(column, width);
            own += outward;
            fed += outward * ((cval - zero) / unit);
        }
        store_floats(east + at, tall * joined(column, width, mode), width - x);
        store_floats(south + at, wide * joined(row, height, mode), width - x);
        store_floats(leak + at, own, width - x);
        store_floats(current + at, fed, width - x);
    }
}
