// What automatic thresholds are chosen from, and the removal of an offset before smoothing.

INLINE vfloat root_slope(Ring r) { return vsqrt(length_of(sobel_x(r), sobel_y(r))); }

// A group owns one of every `every` rows of a rectangle. It gives the sum and the maximum of the square root
// of the slope, and the mean distance from the plane's centre value, for the host to add up in a fixed order.
KERNEL void measure_activity(GRID, PIXELS(src), int height, int width, int mode, int top, int left, int right,
                             int every, int rows, GLOBAL const float *RESTRICT centres,
                             GLOBAL float *RESTRICT parts) {
    SHARED float scratch[GROUP];
    vfloat sum = splat(0.0f), most = sum, spread = sum;
    float share = 1.0f / (right - left);
    for (int x = left + LOCAL_ID * LANES; x < right; x += GROUP * LANES) {
        Ring r = ring_at(src, src_type, GROUP_Y, top + GROUP_X * every, x, height, width, mode, 0.0f);
        vint inside = lane_numbers() < right - x;
        vfloat root = inside ? root_slope(r) : splat(0.0f);
        sum += root;
        most = vmax(root, most);
        spread += inside ? share * vabs(r.c - centres[GROUP_Y]) : splat(0.0f);
    }
    float total = group_sum(scratch, LOCAL_ID, lanes_sum(sum));
    float greatest = group_max(scratch, LOCAL_ID, lanes_max(most));
    float distance = group_sum(scratch, LOCAL_ID, lanes_sum(spread));
    if (LOCAL_ID == 0) {
        parts += 3 * ((i64)GROUP_Y * rows + GROUP_X);
        parts[0] = total;
        parts[1] = greatest;
        parts[2] = distance;
    }
}

KERNEL void root_slopes(GRID, PIXELS(src), GLOBAL float *RESTRICT dst, int height, int width, int mode) {
    FOR_VECTORS (x, width) {
        Ring r = ring_at(src, src_type, GROUP_Z, GROUP_Y, x, height, width, mode, 0.0f);
        store_floats(dst + row_start(GROUP_Z, GROUP_Y, height, width) + x, root_slope(r), width - x);
    }
}

KERNEL void subtract_offsets(GRID, PIXELS(src), GLOBAL float *RESTRICT dst, int height, int width,
                             GLOBAL const float *RESTRICT offsets) {
    FOR_VECTORS (x, width) {
        i64 at = row_start(GROUP_Z, GROUP_Y, height, width) + x;
        store_floats(dst + at, pixels(src, src_type, at, width - x) - offsets[GROUP_Z], width - x);
    }
}
