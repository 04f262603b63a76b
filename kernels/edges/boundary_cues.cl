// The planes from which boundaries are judged. An item owns a span of a row on a CPU and one pixel on a GPU.
// Images have several planes each, one after the other.

#define CUES 13
#define CHROMA_WEIGHT 2.0f
#define FINE_WEIGHT 0.15f

// To lightness, red against green and yellow against blue. `tables` has each image's three means and a gain.
KERNEL void opponent_colours(GRID, PIXELS(src), GLOBAL float *RESTRICT dst, int channels, int height,
                             int width, GLOBAL const float *RESTRICT tables) {
    GLOBAL const float *table = tables + 4 * (i64)GROUP_Z;
    i64 plane = (i64)height * width, next = channels > 1 ? plane : 0;
    FOR_VECTORS (x, width) {
        i64 from = row_start(GROUP_Z * channels, GROUP_Y, height, width) + x;
        vfloat r = (pixels(src, src_type, from, width - x) - table[0]) * table[3];
        vfloat g = (pixels(src, src_type, from + next, width - x) - table[1]) * table[3];
        vfloat b = (pixels(src, src_type, from + 2 * next, width - x) - table[2]) * table[3];
        GLOBAL float *out = dst + row_start(3 * GROUP_Z, GROUP_Y, height, width) + x;
        store_floats(out, 0.299f * r + 0.587f * g + 0.114f * b, width - x);
        store_floats(out + plane, r - g, width - x);
        store_floats(out + 2 * plane, 0.35f * ((r - b) + (g - b)), width - x);
    }
}

// A structure tensor: its trace, and the cosine and sine parts of twice its angle.
typedef struct {
    vfloat trace, cosine, sine;
} Tensor;

INLINE void add_slopes(Tensor *t, Ring r, float weight) {
    vfloat gx = sobel_x(r), gy = sobel_y(r);
    t->trace += weight * (gx * gx + gy * gy);
    t->cosine += weight * (gx * gx - gy * gy);
    t->sine += weight * (2.0f * gx * gy);
}

// The cues are the three colours; the activity in fine grain, in lightness and in chroma; the two parts of
// the fine orientation; and the pixel's shares in five bins of lightness.
KERNEL void local_cues(GRID, GLOBAL const float *RESTRICT colours, GLOBAL const float *RESTRICT fine,
                       GLOBAL const float *RESTRICT middle, GLOBAL float *RESTRICT cues,
                       GLOBAL float *RESTRICT tensors, int height, int width) {
    i64 plane = (i64)height * width;
    FOR_VECTORS (x, width) {
        int count = width - x;
        i64 at = row_start(3 * GROUP_Z, GROUP_Y, height, width) + x;
        GLOBAL float *out = cues + row_start(CUES * GROUP_Z, GROUP_Y, height, width) + x;
        Tensor f = {splat(0.0f), splat(0.0f), splat(0.0f)}, m = f;
        vfloat chroma = splat(0.0f);
        NO_UNROLL for (int c = 2; c >= 0; --c) {
            float weight = c ? CHROMA_WEIGHT : 1.0f;
            Ring r =
                ring_at(fine, PIXEL_FLOAT32, 3 * GROUP_Z + c, GROUP_Y, x, height, width, MODE_REFLECT, 0.0f);
            vfloat value = load_floats(colours + at + c * plane, count);
            store_floats(out + c * plane, value, count);
            if (c == 0) {
                vfloat place = vmin(vmax(1.25f * value + 2.0f, splat(0.0f)), splat(4.0f));
                NO_UNROLL for (int bin = 0; bin < 5; ++bin) store_floats(
                    out + (8 + bin) * plane, vmax(1.0f - vabs(place - (float)bin), splat(0.0f)), count);
                chroma = f.trace * (1.0f / CHROMA_WEIGHT);
                store_floats(out + 3 * plane, vsqrt(vabs(value - r.c) + 0.002f), count);
                store_floats(out + 4 * plane, vsqrt(length_of(sobel_x(r), sobel_y(r)) + 0.002f), count);
            }
            add_slopes(&f, r, weight);
            r = ring_at(middle, PIXEL_FLOAT32, 3 * GROUP_Z + c, GROUP_Y, x, height, width, MODE_REFLECT,
                        0.0f);
            add_slopes(&m, r, weight);
        }
        store_floats(out + 5 * plane, vsqrt(vsqrt(chroma) + 0.002f), count);
        store_floats(out + 6 * plane, f.cosine / (f.trace + 4e-4f), count);
        store_floats(out + 7 * plane, f.sine / (f.trace + 4e-4f), count);
        store_floats(tensors + at, m.trace + FINE_WEIGHT * f.trace, count);
        store_floats(tensors + at + plane, m.cosine + FINE_WEIGHT * f.cosine, count);
        store_floats(tensors + at + 2 * plane, m.sine + FINE_WEIGHT * f.sine, count);
    }
}

KERNEL void tensor_sizes(GRID, GLOBAL const float *RESTRICT tensors, GLOBAL float *RESTRICT sizes, int height,
                         int width) {
    i64 plane = (i64)height * width;
    FOR_VECTORS (x, width) {
        GLOBAL const float *t = tensors + row_start(3 * GROUP_Z, GROUP_Y, height, width) + x;
        vfloat gap = length_of(load_floats(t + plane, width - x), load_floats(t + 2 * plane, width - x));
        store_floats(sizes + row_start(GROUP_Z, GROUP_Y, height, width) + x,
                     vsqrt(load_floats(t, width - x) + gap), width - x);
    }
}

// Marks the ridges of the sizes that pass each image's limit. Normals point to the lighter side.
KERNEL void tensor_ridges(GRID, GLOBAL const float *RESTRICT tensors, GLOBAL const float *RESTRICT sizes,
                          GLOBAL const float *RESTRICT middle, GLOBAL uchar *RESTRICT dst, int height,
                          int width, GLOBAL const float *RESTRICT limits) {
    i64 plane = (i64)height * width;
    FOR_VECTORS (x, width) {
        GLOBAL const float *t = tensors + row_start(3 * GROUP_Z, GROUP_Y, height, width) + x;
        vfloat right, up, row[5], column[5];
        half_angle(load_floats(t + plane, width - x), load_floats(t + 2 * plane, width - x), &right, &up);
        Ring r = ring_at(middle, PIXEL_FLOAT32, 3 * GROUP_Z, GROUP_Y, x, height, width, MODE_REFLECT, 0.0f);
        vint turn = right * sobel_x(r) + up * sobel_y(r) < -1e-4f * (vabs(right) + vabs(up));
        UNROLL for (int i = 0; i < 5; ++i) {
            row[i] = extended_pixels(sizes, PIXEL_FLOAT32, GROUP_Z, GROUP_Y, x + i - 2, height, width,
                                     MODE_REFLECT, 0.0f);
            column[i] = extended_pixels(sizes, PIXEL_FLOAT32, GROUP_Z, GROUP_Y + i - 2, x, height, width,
                                        MODE_REFLECT, 0.0f);
        }
        vint ridge = row[2] > limits[GROUP_Z] &&
                     on_ridge(row, column, turn ? -right : right, turn ? -up : up, splat(1e-5f), 0.98f);
        store_bytes(dst + row_start(GROUP_Z, GROUP_Y, height, width) + x, ridge ? splat_int(1) : splat_int(0),
                    width - x);
    }
}
