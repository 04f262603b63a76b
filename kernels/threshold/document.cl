// The steps of the page binariser that are its own. An item owns the pixels that `over_pixels` gives it.

// How far a pixel lies below the paper, as a share of the light there. `paper` has a margin.
KERNEL void ink_depth(GRID, GLOBAL const float *RESTRICT page, GLOBAL const float *RESTRICT paper, int margin,
                      GLOBAL float *RESTRICT depth, GLOBAL float *RESTRICT light, int height, int width) {
    i64 from = row_start(GROUP_Z, GROUP_Y + margin, height + 2 * margin, width + 2 * margin) + margin;
    i64 to = row_start(GROUP_Z, GROUP_Y, height, width);
    FOR_VECTORS (x, width) {
        vfloat above = load_floats(paper + from + x, width - x), lit = vmax(above, splat(0.0f)) + 1.0f;
        store_floats(depth + to + x, (above - load_floats(page + to + x, width - x)) / lit, width - x);
        store_floats(light + to + x, lit, width - x);
    }
}

// 1 where the depth passes the level of the edges nearby, and 2 where such a pixel is on a convincing edge,
// or `bold` and near any. `support` and `votes` are the smoothed weights and weighted levels; `doubt` is the
// weight of `fallback`. `grain` is the depth of bare paper, in the image's own values.
KERNEL void classify_ink(GRID, GLOBAL const float *RESTRICT depth, GLOBAL const float *RESTRICT light,
                         GLOBAL const float *RESTRICT strength, GLOBAL const float *RESTRICT support,
                         GLOBAL const float *RESTRICT votes, float doubt, float fallback, float share,
                         float sure_strength, float sure_slope, float bold, float grain,
                         GLOBAL uchar *RESTRICT dst, int height, int width) {
    FOR_VECTORS (x, width) {
        i64 at = row_start(GROUP_Z, GROUP_Y, height, width) + x;
        int count = width - x;
        vfloat weight = load_floats(support + at, count);
        vfloat level = (load_floats(votes + at, count) + doubt * fallback) / (weight + doubt);
        vfloat g = load_floats(strength + at, count) * (weight / (weight + doubt));
        vfloat deep = load_floats(depth + at, count), lit = load_floats(light + at, count);
        vint dark = deep > share * level && deep * lit > grain;
        vint sure = g > sure_strength && g * lit > sure_slope && level * lit > grain;
        // Noise in the depth is up to four times that in its slope.
        sure =
            dark &&
            (sure || (weight > doubt && deep > bold && deep * lit > fmax(2.0f * grain, 4.0f * sure_slope)));
        store_bytes(dst + at, (dark & 1) + (sure & 1), count);
    }
}
