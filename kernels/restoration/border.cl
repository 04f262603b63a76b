// The vector arithmetic of conjugate gradients, on the band of a frame alone: the rows from `known_rows` on,
// and the columns from `known_columns` on. `groups` groups take a plane's rows in turn. Products stay on the
// device as one partial sum for each group, so an iteration never waits for the host.

#define FOR_BAND(at, count)                                                                                  \
    for (int y = GROUP_X; y < height; y += groups)                                                           \
        for (i64 row = row_start(GROUP_Y, y, height, width),                                                 \
                 at = row + (y < known_rows ? known_columns : 0) + LOCAL_ID * LANES, count;                  \
             (count = row + width - at) > 0; at += GROUP * LANES)

KERNEL void band_dot(GRID, GLOBAL const float *a, GLOBAL const float *b, int height, int width,
                     int known_rows, int known_columns, int groups, GLOBAL float *RESTRICT parts) {
    SHARED float scratch[GROUP];
    vfloat sum = splat(0.0f);
    FOR_BAND(at, count) { sum += load_floats(a + at, (int)count) * load_floats(b + at, (int)count); }
    float total = group_sum(scratch, LOCAL_ID, lanes_sum(sum));
    if (LOCAL_ID == 0)
        parts[(i64)GROUP_Y * groups + GROUP_X] = total;
}

// With r the ratio of two products: target += sign * r * source, or source + r * target if sign is 0.
KERNEL void band_mix(GRID, GLOBAL float *RESTRICT target, GLOBAL const float *RESTRICT source, int height,
                     int width, int known_rows, int known_columns, int groups, GLOBAL const float *above,
                     GLOBAL const float *below, float sign) {
    float numerator = 0.0f, denominator = 0.0f;
    for (int part = 0; part < groups; ++part) {
        numerator += above[(i64)GROUP_Y * groups + part];
        denominator += below[(i64)GROUP_Y * groups + part];
    }
    float ratio = denominator > 1e-30f ? numerator / denominator : 0.0f;
    float keep = sign == 0.0f ? ratio : 1.0f, add = sign == 0.0f ? 1.0f : sign * ratio;
    FOR_BAND(at, count) {
        vfloat mixed =
            keep * load_floats(target + at, (int)count) + add * load_floats(source + at, (int)count);
        store_floats(target + at, mixed, (int)count);
    }
}
