// Line detectors, and the probabilities of their nine labels. An item owns a vector of pixels.
// Label k runs along 22.5 k degrees; responses are (8, planes, height, width).

#define DIRECTIONS 8

// The 3 x 3 detectors of Peleg and Rosenfeld (1978), for lines of the given `sign`. A line is the centre and
// two of the neighbours around it; between the multiples of 45 degrees there are two such, each with a bend.
KERNEL void small_masks(GRID, PIXELS(src), GLOBAL float *RESTRICT responses, int planes, int height,
                        int width, float sign, int nonlinear, int mode, float cval) {
    FOR_VECTORS (x, width) {
        Ring r = ring_at(src, src_type, GROUP_Z, GROUP_Y, x, height, width, mode, cval);
        vfloat v[8] = {r.e, r.ne, r.n, r.nw, r.w, r.sw, r.s, r.se}, total = splat(0.0f), zero = total;
        UNROLL for (int i = 0; i < 8; ++i) {
            v[i] = sign * (v[i] - r.c);
            total += v[i];
        }
#define V(i) v[(i) % 8]
#define PEAK(i) (V(i) > V(i + 1) && V(i) > V(i + 7))
#define STANDS_OUT(i, j, axis) (PEAK(i) && PEAK(j) && V(axis + 2) < 0.0f && V(axis + 6) < 0.0f)
#define MASK(i, j) vmax(3.0f * (V(i) + V(j)) - total, zero)
#define LINE(i, j, axis) (nonlinear ? (STANDS_OUT(i, j, axis) ? MASK(i, j) : zero) : MASK(i, j))
        UNROLL for (int i = 0; i < 4; ++i) {
            int axis = i + i % 2;
            vfloat bent = vmax(LINE(i, i + 5, axis), LINE(i + 1, i + 4, axis));
            i64 at = row_start(GROUP_Z, GROUP_Y, height, width) + x, stride = (i64)planes * height * width;
            store_floats(responses + at + 2 * i * stride, LINE(i, i + 4, i), width - x);
            store_floats(responses + at + (2 * i + 1) * stride, bent, width - x);
        }
    }
}

KERNEL void strongest_response(GRID, GLOBAL const float *RESTRICT responses, GLOBAL float *RESTRICT strongest,
                               int planes, int height, int width) {
    FOR_VECTORS (x, width) {
        i64 at = row_start(GROUP_Z, GROUP_Y, height, width) + x, stride = (i64)planes * height * width;
        vfloat best = splat(0.0f);
        UNROLL for (int k = 0; k < DIRECTIONS; ++k) {
            best = vmax(best, load_floats(responses + at + k * stride, width - x));
        }
        store_floats(strongest + at, best, width - x);
    }
}

// The odds of a line are the fourth power of the response over a level: the plane's own, or the share `near`
// of the strongest neighbour. The directions divide that by the cubes of their responses.
KERNEL void line_labels(GRID, GLOBAL const float *RESTRICT responses, GLOBAL const float *RESTRICT strongest,
                        GLOBAL const float *RESTRICT levels, float near, GLOBAL float *RESTRICT dst,
                        int planes, int height, int width, int mode) {
    FOR_VECTORS (x, width) {
        i64 at = row_start(GROUP_Z, GROUP_Y, height, width) + x, area = (i64)height * width;
        Ring r = ring_at(strongest, PIXEL_FLOAT32, GROUP_Z, GROUP_Y, x, height, width, mode, 0.0f);
        vfloat around = vmax(vmax(vmax(r.nw, r.n), vmax(r.ne, r.w)), vmax(vmax(r.e, r.sw), vmax(r.s, r.se)));
        vfloat ratio = vmin(r.c / vmax(near * around, splat(levels[GROUP_Z])), splat(1e4f));
        vfloat odds = (ratio * ratio) * (ratio * ratio), none = 1.0f / (1.0f + odds);
        vfloat shares[DIRECTIONS], total = splat(0.0f), scale = 1.0f / vmax(r.c, splat(1e-37f));
        UNROLL for (int k = 0; k < DIRECTIONS; ++k) {
            vfloat part =
                vmax(load_floats(responses + at + k * planes * area, width - x), splat(0.0f)) * scale;
            shares[k] = part * part * part;
            total += shares[k];
        }
        scale = odds * none / vmax(total, splat(1e-30f));
        GLOBAL float *out = dst + at + DIRECTIONS * area * GROUP_Z;
        UNROLL for (int k = 0; k < DIRECTIONS; ++k)
            store_floats(out + k * area, shares[k] * scale, width - x);
        store_floats(out + DIRECTIONS * area, none, width - x);
    }
}

// The sum of the eight line labels. One less the ninth would lose the order among faint lines.
KERNEL void any_line(GRID, GLOBAL const float *RESTRICT labels, GLOBAL float *RESTRICT dst, int height,
                     int width) {
    FOR_VECTORS (x, width) {
        vfloat sum = splat(0.0f);
        UNROLL for (int k = 0; k < DIRECTIONS; ++k) {
            i64 row = row_start(GROUP_Z * (DIRECTIONS + 1) + k, GROUP_Y, height, width);
            sum += load_floats(labels + row + x, width - x);
        }
        store_floats(dst + row_start(GROUP_Z, GROUP_Y, height, width) + x, vmin(sum, splat(1.0f)), width - x);
    }
}
