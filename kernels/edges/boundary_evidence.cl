// Weighs the features of each candidate, in the order of `_boundary_evidence.FEATURES`. Only about one pixel
// in eight is a candidate, and its samples lie along its own normal, so the code is scalar on a CPU too.

// The planes of `near` and `far`, after the three colours.
#define ACTIVITY 3
#define ORIENTATION 6
#define BINS 8
#define CUES 13
#define WHOLES 5

// The nine features of two points on either side of the candidate.
INLINE float weigh_sides(GLOBAL const float *cues, i64 plane, Point one, Point other, float cosine,
                         float sine, GLOBAL const float *w) {
    float a[BINS], b[BINS], apart = 0.0f;
    UNROLL for (int c = 1; c < BINS; ++c) {
        a[c] = sample(cues + c * plane, one);
        b[c] = sample(cues + c * plane, other);
    }
    NO_UNROLL for (int c = BINS; c < CUES; ++c) {
        float step =
            sqrt(sample(cues + c * plane, one) + 0.005f) - sqrt(sample(cues + c * plane, other) + 0.005f);
        apart += step * step;
    }
    float sum = w[0] * sqrt(apart) + w[1] * log(norm_of(a[1] - b[1], a[2] - b[2]) + 0.05f);
    UNROLL for (int i = 0; i < 3; ++i) sum += w[2 + i] * log(a[ACTIVITY + i] * b[ACTIVITY + i]);
    UNROLL for (int i = 0; i < 2; ++i) sum +=
        w[5 + i] * sqrt(fabs(log(a[ACTIVITY + i] / b[ACTIVITY + i])) + 0.01f);
    float *p = a + ORIENTATION, *q = b + ORIENTATION;
    return sum + w[7] * ((p[0] + q[0]) * cosine + (p[1] + q[1]) * sine) +
           w[8] * norm_of(p[0] - q[0], p[1] - q[1]);
}

typedef struct {
    float light, red, yellow;
} Colour;

// Measured from black.
INLINE Colour colour_at(GLOBAL const float *colours, i64 plane, Point p, GLOBAL const float *means) {
    Colour c = {sample(colours, p) + means[0], sample(colours + plane, p) + means[1],
                sample(colours + 2 * plane, p) + means[2]};
    return c;
}

// `arrows` are the probability times the cosine and the sine of twice the normal's angle. The four distances
// say how far the image's frame lies beyond the planes' own.
KERNEL void weigh_evidence(GRID, GLOBAL const uchar *RESTRICT candidates,
                           GLOBAL const float *RESTRICT tensors, GLOBAL const float *RESTRICT colours,
                           GLOBAL const float *RESTRICT near, GLOBAL const float *RESTRICT far,
                           GLOBAL const float *RESTRICT wholes, GLOBAL const float *RESTRICT w,
                           GLOBAL float *RESTRICT probabilities, GLOBAL float *RESTRICT arrows, int height,
                           int width, int above, int before, int below, int after) {
    i64 plane = (i64)height * width, first = GROUP_Z * plane;
    int y = GROUP_Y;
    tensors += 3 * first;
    colours += 3 * first;
    near += CUES * first;
    far += CUES * first;
    arrows += 2 * first;
    wholes += WHOLES * (i64)GROUP_Z;
    FOR_PIXELS (x, width) {
        i64 at = (i64)y * width + x;
        if (!candidates[first + at]) {
            probabilities[first + at] = arrows[at] = arrows[plane + at] = 0.0f;
            continue;
        }
        float trace = tensors[at], cosine = tensors[plane + at], sine = tensors[2 * plane + at], right, up;
        float gap = norm_of(cosine, sine) + 1e-20f;
        cosine /= gap;
        sine /= gap;
        normal_of(cosine, sine, &right, &up);
#define POINT(distance) point_at(y, x, -(distance) * up, (distance) * right, height, width)

        float light = colours[at], chroma = norm_of(colours[plane + at], colours[2 * plane + at]);
        int inside = imin(imin(above + y, below + height - 1 - y), imin(before + x, after + width - 1 - x));
        float sum = w[0] + w[1] * log(sqrt(trace + gap) + 0.01f) + w[2] * (gap / trace) * (gap / trace) +
                    w[3] * log(fabs(light) + 1.0f) + w[4] * log(light + wholes[0] + 0.3f) +
                    w[5] * log(chroma + 0.1f) + w[6] * log(imin(inside, 64) + 2.0f) + w[7] * log(wholes[3]) +
                    w[8] * log(wholes[4]);
        UNROLL for (int i = 0; i < 2; ++i) {
            GLOBAL const float *orientation = (i ? far : near) + ORIENTATION * plane + at;
            sum += w[9 + i] * (orientation[0] * cosine + orientation[plane] * sine);
        }
        Colour a = colour_at(colours, plane, POINT(2.0f), wholes),
               b = colour_at(colours, plane, POINT(-2.0f), wholes);
        float one = 1.0f / (a.light + 0.5f), other = 1.0f / (b.light + 0.5f);
        sum += w[11] * log(norm_of(one * a.red - other * b.red, one * a.yellow - other * b.yellow) + 0.02f);
        a = colour_at(near, plane, POINT(7.0f), wholes);
        b = colour_at(near, plane, POINT(-7.0f), wholes);
        one = norm_of(a.red, a.yellow);
        other = norm_of(b.red, b.yellow);
        sum += w[12] * log((one < other ? one : other) + 0.1f) +
               w[13] * log((one < other ? other : one) + 0.1f) +
               w[14] * log((a.light < b.light ? a.light : b.light) + 0.3f);
        NO_UNROLL for (int i = 0; i < 3; ++i) {
            float distance = i == 0 ? 3.0f : i == 1 ? 7.0f : 16.0f;
            sum += weigh_sides(i < 2 ? near : far, plane, POINT(distance), POINT(-distance), cosine, sine,
                               w + 15 + 9 * i);
        }
        float probability = logistic(sum);
        probabilities[first + at] = probability;
        arrows[at] = probability * cosine;
        arrows[plane + at] = probability * sine;
    }
}
