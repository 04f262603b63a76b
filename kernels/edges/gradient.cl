// The gradient from a 3×3 neighbourhood, as magnitude and direction. An item owns a span of a row on a CPU
// and one pixel on a GPU, where the cache serves the overlapping reads.

#define BACKWARD 0
#define CENTRAL 1
#define WEIGHTED 2
#define KIRSCH 3

// Each of Kirsch's masks is 8 times three adjacent neighbours less 3 times all eight. The first wins a tie.
INLINE void strongest_mask(Ring r, vfloat *magnitude, vfloat *direction) {
    vfloat v[8] = {r.e - r.c, r.ne - r.c, r.n - r.c, r.nw - r.c,
                   r.w - r.c, r.sw - r.c, r.s - r.c, r.se - r.c};
    vfloat best = v[7] + v[0] + v[1], angle = splat(0.0f), total = v[0];
    UNROLL for (int k = 1; k < 8; ++k) {
        vfloat three = v[k - 1] + v[k] + v[(k + 1) % 8];
        angle = three > best ? splat(k <= 4 ? 45.0f * k : 45.0f * k - 360.0f) : angle;
        best = vmax(three, best);
        total += v[k];
    }
    *magnitude = vabs(8.0f * best - 3.0f * total) / 24.0f;
    *direction = *magnitude == *magnitude ? angle : *magnitude;
}

KERNEL void gradient(GRID, PIXELS(src), GLOBAL float *RESTRICT magnitudes, GLOBAL float *RESTRICT directions,
                     int height, int width, int form, float side, float middle, int mode, float cval) {
    FOR_VECTORS (x, width) {
        Ring r = ring_at(src, src_type, GROUP_Z, GROUP_Y, x, height, width, mode, cval);
        vfloat magnitude, direction;
        if (form == KIRSCH) {
            strongest_mask(r, &magnitude, &direction);
        } else {
            vfloat gx = r.c - r.w, gy = r.n - r.c;
            if (form != BACKWARD) {
                gx = form == CENTRAL ? 0.5f * (r.e - r.w) : slope_x(r, side, middle);
                gy = form == CENTRAL ? 0.5f * (r.n - r.s) : slope_y(r, side, middle);
            }
            magnitude = length_of(gx, gy);
            direction = magnitude == magnitude ? vdegrees(gy, gx) : magnitude;
        }
        i64 at = row_start(GROUP_Z, GROUP_Y, height, width) + x;
        store_floats(magnitudes + at, magnitude, width - x);
        store_floats(directions + at, direction, width - x);
    }
}
