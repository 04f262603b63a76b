// What edge pixels contribute to a threshold surface. An item owns the pixels that `over_pixels` gives it.
//
// A strength may be relative to the local brightness. With `relative` set, its product with `light` is the
// slope in the image's own values, which is what noise is compared with.

INLINE vfloat light_at(GLOBAL const float *light, int relative, i64 at, int count) {
    return relative ? load_floats(light + at, count) : splat(1.0f);
}

// Eight levels to the octave, from 1 to 255, for the slopes above `least`; 0 for other pixels. The level is
// that of the slope if `of_slope` is set, else that of the strength.
KERNEL void log_levels(GRID, GLOBAL const float *strength, GLOBAL const float *light, int relative,
                       int of_slope, float least, float level_of_one, GLOBAL uchar *RESTRICT dst, int height,
                       int width) {
    FOR_VECTORS (x, width) {
        i64 at = row_start(GROUP_Z, GROUP_Y, height, width) + x;
        vfloat g = load_floats(strength + at, width - x),
               slope = g * light_at(light, relative, at, width - x);
        vfloat place = 8.0f * vlog2(vmax(of_slope ? slope : g, splat(1e-30f))) + level_of_one;
        place = vmin(vmax(place, splat(1.0f)), splat(255.0f));
        store_bytes(dst + at, slope > least ? CONVERT(int, place) : splat_int(0), width - x);
    }
}

// Each edge's weight, the square of its strength in units of `typical`, and the weighted level.
KERNEL void vote(GRID, GLOBAL const float *strength, GLOBAL const float *light, int relative,
                 GLOBAL const float *RESTRICT levels, float least_slope, float least_strength, float typical,
                 GLOBAL float *RESTRICT weights, GLOBAL float *RESTRICT votes, int height, int width) {
    FOR_VECTORS (x, width) {
        i64 at = row_start(GROUP_Z, GROUP_Y, height, width) + x;
        int count = width - x;
        vfloat g = load_floats(strength + at, count), weight = (g / typical) * (g / typical);
        vint edge = g > least_strength && g * light_at(light, relative, at, count) > least_slope;
        store_floats(weights + at, edge ? weight : splat(0.0f), count);
        store_floats(votes + at, edge ? weight * load_floats(levels + at, count) : splat(0.0f), count);
    }
}
