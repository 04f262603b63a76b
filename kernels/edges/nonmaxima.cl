// Keeps the pixels whose magnitude is a maximum along their direction. An item owns a span of a row on a
// CPU and one pixel on a GPU.

KERNEL void suppress_nonmaxima(GRID, PIXELS(magnitudes), PIXELS(directions), GLOBAL float *RESTRICT dst,
                               int height, int width, float tie, int mode, float cval) {
    FOR_VECTORS (x, width) {
        i64 at = row_start(GROUP_Z, GROUP_Y, height, width) + x;
        Ring r = ring_at(magnitudes, magnitudes_type, GROUP_Z, GROUP_Y, x, height, width, mode, cval);
        vfloat angle = pixels(directions, directions_type, at, width - x);
        angle -= 360.0f * vfloor(angle * (1.0f / 360) + 0.5f);
        vint up = angle >= 0.0f, right = vabs(angle) <= 90.0f;
        vfloat from_level = right ? vabs(angle) : 180.0f - vabs(angle);
        vint steep = from_level > 45.0f;
        vfloat part = (steep ? 90.0f - from_level : from_level) * (1.0f / 45);
        vfloat tangent = part * (0.78125f + 0.21875f * part * part);
        vfloat ahead = steep ? (up ? r.n : r.s) : (right ? r.e : r.w);
        vfloat behind = steep ? (up ? r.s : r.n) : (right ? r.w : r.e);
        ahead += tangent * ((up ? (right ? r.ne : r.nw) : (right ? r.se : r.sw)) - ahead);
        behind += tangent * ((up ? (right ? r.sw : r.se) : (right ? r.nw : r.ne)) - behind);
        vfloat slack = tie * vabs(r.c), lead = r.c - ahead, rise = r.c - behind;
        vfloat kept = lead >= -slack && rise > slack ? r.c : splat(0.0f);
        store_floats(dst + at, lead == lead && rise == rise ? kept : splat(NOT_A_NUMBER), width - x);
    }
}
