// Samples planes between their pixels, mirrored at the border.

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

// The unit vector at half the angle of the unit vector (cosine, sine), or its opposite.
INLINE void normal_of(float cosine, float sine, float *right, float *up) {
    float larger = sqrt(0.5f + 0.5f * fabs(cosine)), smaller = 0.5f * sine / larger;
    *right = cosine >= 0.0f ? larger : smaller;
    *up = cosine >= 0.0f ? smaller : larger;
}

// Never quite 0 or 1, so that it can be undone.
INLINE float logistic(float sum) {
    return 1.0f / (1.0f + exp(sum < -20.0f ? 20.0f : sum > 8.0f ? -8.0f : -sum));
}
