// Weighs the features of each candidate, in the order of `_boundary_evidence.FEATURES`. Only about one pixel
// in eight is a candidate, and its samples lie along its own normal, so the code is scalar on a CPU too.

#define CUES 8
#define WHOLES 6

// Four pixels around a point, and its place between them.
typedef struct {
    i64 top, bottom;
    int left, right;
    float down, across;
} Point;

INLINE Point point_at(int y, int x, float dy, float dx, int height, int width) {
    int rows = (int)floor(dy), columns = (int)floor(dx);
    Point p = {(i64)fold(y + rows, height, MODE_REFLECT) * width,
               (i64)fold(y + rows + 1, height, MODE_REFLECT) * width,
               fold(x + columns, width, MODE_REFLECT),
               fold(x + columns + 1, width, MODE_REFLECT),
               dy - rows,
               dx - columns};
    return p;
}

INLINE float sample(GLOBAL const float *plane, Point p) {
    float upper = plane[p.top + p.left], lower = plane[p.bottom + p.left];
    upper += p.across * (plane[p.top + p.right] - upper);
    lower += p.across * (plane[p.bottom + p.right] - lower);
    return upper + p.down * (lower - upper);
}

INLINE float norm_of(float a, float b) { return sqrt(a * a + b * b); }

// The nine features of two points on either side of the candidate.
INLINE float weigh_sides(GLOBAL const float *cues, i64 plane, Point one, Point other, float cosine,
                         float sine, GLOBAL const float *w) {
    float a[CUES], b[CUES];
    UNROLL for (int c = 0; c < CUES; ++c) {
        a[c] = sample(cues + c * plane, one);
        b[c] = sample(cues + c * plane, other);
    }
    float sum = w[0] * log(fabs(a[0] - b[0]) + 0.1f) + w[1] * log(norm_of(a[1] - b[1], a[2] - b[2]) + 0.05f);
    UNROLL for (int c = 3; c < 6; ++c) sum += w[c - 1] * log(a[c] * b[c]);
    UNROLL for (int c = 3; c < 5; ++c) sum += w[c + 2] * sqrt(fabs(log(a[c] / b[c])) + 0.01f);
    return sum + w[7] * ((a[6] + b[6]) * cosine + (a[7] + b[7]) * sine) +
           w[8] * norm_of(a[6] - b[6], a[7] - b[7]);
}

KERNEL void weigh_evidence(GRID, GLOBAL const uchar *RESTRICT candidates, GLOBAL const float *RESTRICT sizes,
                           GLOBAL const float *RESTRICT tensors, GLOBAL const float *RESTRICT colours,
                           GLOBAL const float *RESTRICT near, GLOBAL const float *RESTRICT far,
                           GLOBAL const float *RESTRICT wholes, GLOBAL const float *RESTRICT w,
                           GLOBAL float *RESTRICT dst, int height, int width) {
    i64 plane = (i64)height * width, first = GROUP_Z * plane;
    int y = GROUP_Y;
    sizes += first;
    tensors += 3 * first;
    colours += 3 * first;
    near += CUES * first;
    far += CUES * first;
    wholes += WHOLES * (i64)GROUP_Z;
    FOR_PIXELS (x, width) {
        i64 at = (i64)y * width + x;
        if (!candidates[first + at]) {
            dst[first + at] = 0.0f;
            continue;
        }
        float cosine = tensors[plane + at], sine = tensors[2 * plane + at], gap = norm_of(cosine, sine);
        cosine /= gap + 1e-20f;
        sine /= gap + 1e-20f;
        float larger = sqrt(0.5f + 0.5f * fabs(cosine)), smaller = 0.5f * sine / larger;
        float dx = cosine >= 0.0f ? larger : smaller, dy = cosine >= 0.0f ? -smaller : -larger;
#define POINT(distance) point_at(y, x, (distance) * dy, (distance) * dx, height, width)

        float light = colours[at], red = colours[plane + at], yellow = colours[2 * plane + at];
        float one = sample(sizes, POINT(3.0f)), other = sample(sizes, POINT(-3.0f));
        float sum = w[0] + w[1] * log(sizes[at] + 0.01f) + w[2] * gap / tensors[at] +
                    w[3] * log((one < other ? one : other) + 0.01f) + w[4] * log(fabs(light) + 1.0f) +
                    w[5] * log(light + wholes[0] + 0.3f) + w[6] * log(norm_of(red, yellow) + 0.1f) +
                    w[7] * log(norm_of(red + wholes[1], yellow + wholes[2]) + 0.1f);
        float shift[2] = {0.0f, 0.0f};
        UNROLL for (int side = -1; side <= 1; side += 2) {
            Point p = POINT(2.0f * side);
            float scale = side / (sample(colours, p) + wholes[0] + 0.5f);
            UNROLL for (int c = 1; c < 3; ++c) shift[c - 1] +=
                scale * (sample(colours + c * plane, p) + wholes[c]);
        }
        sum += w[8] * log(norm_of(shift[0], shift[1]) + 0.02f);
        sum += w[9] * (near[6 * plane + at] * cosine + near[7 * plane + at] * sine);
        sum += w[10] * (far[6 * plane + at] * cosine + far[7 * plane + at] * sine);
        NO_UNROLL for (int i = 0; i < 3; ++i) {
            float distance = i == 0 ? 3.0f : i == 1 ? 7.0f : 16.0f;
            sum +=
                w[11 + i] * log(wholes[3 + i]) + weigh_sides(i < 2 ? near : far, plane, POINT(distance),
                                                             POINT(-distance), cosine, sine, w + 14 + 9 * i);
        }
        dst[first + at] = 1.0f / (1.0f + exp(sum < -30.0f ? 30.0f : -sum));
    }
}
