// Builds the network of filters/network.h whose nodes are the pixels that are not finite. A link to a known
// pixel becomes a leak and a current. An item owns the pixels that `over_pixels` gives it.

KERNEL void wire_holes(GRID, PIXELS(src), GLOBAL const float *RESTRICT units, GLOBAL uchar *RESTRICT east,
                       GLOBAL uchar *RESTRICT south, GLOBAL uchar *RESTRICT leak,
                       GLOBAL float *RESTRICT current, int height, int width) {
    float zero = units[2 * GROUP_Z], unit = units[2 * GROUP_Z + 1];
    FOR_VECTORS (x, width) {
        i64 at = row_start(GROUP_Z, GROUP_Y, height, width) + x;
        vint hole = !(vabs(pixels(src, src_type, at, width - x)) <= LARGEST_FLOAT);
        vint across = splat_int(0), down = across, known = across;
        vfloat fed = splat(0.0f);
        NO_UNROLL for (int side = any_lane(hole) ? 0 : 4; side < 4; ++side) {
            int y = GROUP_Y + (side == 0) - (side == 1), dx = (side == 2) - (side == 3);
            // Beyond the frame a hole finds itself, which is not known.
            vfloat v = extended_pixels(src, src_type, GROUP_Z, y, x + dx, height, width, MODE_NEAREST, 0.0f);
            vint feeds = hole && vabs(v) <= LARGEST_FLOAT;
            known += feeds & 1;
            fed += feeds ? (v - zero) / unit : splat(0.0f);
            if (side == 0 && y < height)
                down = (hole && !feeds) & 1;
            if (side == 2)
                across = (hole && !feeds && lane_numbers() + x + 1 < width) & 1;
        }
        store_bytes(east + at, across, width - x);
        store_bytes(south + at, down, width - x);
        store_bytes(leak + at, known, width - x);
        store_floats(current + at, fed, width - x);
    }
}
