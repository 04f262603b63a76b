// One step of edge reinforcement (Schachter, Lev, Zucker and Rosenfeld 1977, equations 2 to 11) over 5 x 5
// neighbours. A group turns its part of the field into a tile of probabilities and unit vectors, so each
// angle is converted once, and every cosine of the paper becomes a dot product.

#if CPU_SCHEDULE
#define COLUMNS 1024
#define PITCH (COLUMNS + 48)
#define TILE_ROWS 5 // a ring
#define TILE_SPACE PRIVATE
#else
#define COLUMNS 32
#define PITCH (COLUMNS + 4)
#define ROWS (4 * GROUP / COLUMNS)
#define TILE_ROWS (ROWS + 4)
#define TILE_SPACE LOCAL
#endif
#define COSINES (TILE_ROWS * PITCH)
#define SINES (2 * COSINES)
#define TILE(p) LOAD_LANES(TILE_SPACE, float, p)
typedef TILE_SPACE const float *Row;

// For angles from -360 to 360.
INLINE void unit_vector(vfloat degrees, vfloat *cosine, vfloat *sine) {
    vint quadrant = CONVERT(int, degrees * (1.0f / 90) + 8.5f) - 8; // truncation floors what is positive
    vfloat r = (degrees - 90.0f * CONVERT(float, quadrant)) * 0.01745329252f, z = r * r;
    vfloat s = r - r * z * (1.0f / 6 - z * (1.0f / 120 - z * (1.0f / 5040 - z * (1.0f / 362880))));
    vfloat c = 1.0f - z * (0.5f - z * (1.0f / 24 - z * (1.0f / 720 - z * (1.0f / 40320))));
    vint odd = (quadrant & 1) != 0, opposite = (quadrant & 2) != 0;
    vfloat x = odd ? -s : c, y = odd ? c : s;
    *cosine = opposite ? -x : x;
    *sine = opposite ? -y : y;
}

// Over the neighbours, with weights 2^-distance that add up to 8: the two sums of equation 6; the
// probabilities, and their parts that point at the pixel, which give equation 7; the pull on the direction.
typedef struct {
    vfloat ee, en, edges, in_line, x, y;
} Sums;

// Adds the neighbours on one line through the pixel: those at -2 to 2 times (dy, dx) within the window.
// `rows` points at the pixel's column in each of the five rows.
INLINE void add_line(Sums *sums, const Row *rows, const int dy, const int dx) {
    const int first = imax(iabs(dy), iabs(dx));
    const float weight = first == 1 ? 0.5f : 0.25f, scale = weight / (dy * dy + dx * dx), down = dy,
                right = dx;
    // The cosine between an edge and the line, times the length of (dy, dx).
#define ALONG(c, s) (dx == 0 ? (c) : dy == 0 ? (s) : dy == 1 ? (s) * right + (c) : (c) * down + (s) * right)
    vfloat edge = splat(-0.0f), along = edge, x = edge, y = edge; // adding to -0 compiles to nothing
    UNROLL for (int k = -2; k <= 2; ++k) {
        if (k != 0 && iabs(k) * first <= 2) {
            Row at = rows[2 + k * dy] + k * dx;
            vfloat p = TILE(at), c = TILE(at + COSINES), s = TILE(at + SINES);
            p = iabs(k) == 2 ? 0.5f * p : p;
            vfloat projected = p * ALONG(c, s);
            edge += p;
            along += projected;
            x += projected * c;
            y += projected * s;
        }
    }
    vfloat own = ALONG(TILE(rows[2] + COSINES), TILE(rows[2] + SINES)), pull = scale * own;
    sums->ee += pull * along;
    sums->en += ((first == 1 ? 3.0f : 2.0f) - edge) * vmin(weight - (pull + pull) * own, splat(0.0f));
    sums->edges += weight * edge;
    sums->in_line += scale * ALONG(x, y);
    sums->x += pull * x;
    sums->y += pull * y;
}

INLINE Sums neighbours(const Row *rows) {
    vfloat zero = splat(-0.0f);
    Sums sums = {zero, zero, zero, zero, zero, zero};
    add_line(&sums, rows, 0, 1);
    add_line(&sums, rows, 1, 0);
    add_line(&sums, rows, 1, 1);
    add_line(&sums, rows, 1, -1);
    add_line(&sums, rows, 1, 2);
    add_line(&sums, rows, 1, -2);
    add_line(&sums, rows, 2, 1);
    add_line(&sums, rows, 2, -1);
    return sums;
}

INLINE void update(Sums sums, Row own, const float *weights, float inertia, GLOBAL float *probability,
                   GLOBAL float *direction, int count) {
    vfloat zero = splat(0.0f), p = TILE(own), c = TILE(own + COSINES), s = TILE(own + SINES);
    vfloat support = weights[0] * sums.ee + weights[1] * sums.en;
    vfloat against = vmax(weights[2] * (sums.edges - sums.in_line) + weights[3] * (8.0f - sums.edges), zero);
    // Equations 9 and 10, both times the denominator of equation 8.
    vfloat edge = p * (against + 2.0f * vmax(support, zero));
    vfloat total = edge + (1.0f - p) * (vabs(support) + 2.0f * against);
    store_floats(probability, total > 0.0f ? vmin(edge / total, splat(1.0f)) : p, count);
    vfloat x = sums.x + inertia * p * c, y = sums.y + inertia * p * s;
    vint stays = p == 0.0f || vabs(x) + vabs(y) < 1e-30f;
    store_floats(direction, vdegrees(stays ? s : y, stays ? c : x), count);
}

// A group owns `rows` rows of COLUMNS columns.
KERNEL void reinforce(GRID, GLOBAL const float *RESTRICT probability, GLOBAL const float *RESTRICT direction,
                      GLOBAL float *RESTRICT new_probability, GLOBAL float *RESTRICT new_direction,
                      int height, int width, int mode, float ee, float en, float ne, float nn, float inertia,
                      int rows) {
    const float weights[4] = {ee, en, ne, nn};
    int x0 = GROUP_X * COLUMNS, y0 = GROUP_Y * rows, y1 = imin(y0 + rows, height);
    Row window[5];
#if CPU_SCHEDULE
    float tile[3 * COSINES] __attribute__((aligned(64)));
    Sums sums[COLUMNS / LANES];
    int count = imin(COLUMNS, width - x0);
    for (int i = 0; i < 3 * COSINES; i += LANES)
        store_private(tile + i, splat(0.0f));
    for (int y = y0 - 4; y < y1; ++y) {
        float *line = tile + (y - y0 + 4) % 5 * PITCH; // the strip's first column is the 16th, and so aligned
        stage_line(line + 14, count + 4, probability, PIXEL_FLOAT32, GROUP_Z, y + 2, x0 - 2, height, width,
                   mode, 0.0f);
        stage_line(line + 14 + SINES, count + 4, direction, PIXEL_FLOAT32, GROUP_Z, y + 2, x0 - 2, height,
                   width, mode, 0.0f);
        for (int i = 0; i < count + 18; i += LANES) {
            vfloat cosine, sine;
            unit_vector(load_private(line + SINES + i), &cosine, &sine);
            store_private(line + COSINES + i, cosine);
            store_private(line + SINES + i, sine);
        }
        if (y < y0)
            continue;
        UNROLL for (int r = 0; r < 5; ++r) window[r] = tile + (y - y0 + r) % 5 * PITCH + 16;
        i64 at = row_start(GROUP_Z, y, height, width) + x0;
        Row own = window[2];
        for (int x = 0; x < count; x += LANES) {
            sums[x / LANES] = neighbours(window);
            UNROLL for (int r = 0; r < 5; ++r) window[r] += LANES;
            PREFETCH(probability + at + x + 3 * (i64)width);
            PREFETCH(direction + at + x + 3 * (i64)width);
        }
        // In a loop of their own, the long chains of divisions and series overlap.
        for (int x = 0; x < count; x += LANES)
            update(sums[x / LANES], own + x, weights, inertia, new_probability + at + x,
                   new_direction + at + x, count - x);
    }
#else
    SHARED float tile[3 * COSINES];
    for (int i = LOCAL_ID; i < COSINES; i += GROUP) {
        int y = fold(y0 + i / PITCH - 2, height, mode), x = fold(x0 + i % PITCH - 2, width, mode);
        i64 at = row_start(GROUP_Z, y, height, width) + x;
        vfloat cosine, sine;
        unit_vector(y < 0 || x < 0 ? 0.0f : direction[at], &cosine, &sine);
        tile[i] = y < 0 || x < 0 ? 0.0f : probability[at];
        tile[i + COSINES] = cosine;
        tile[i + SINES] = sine;
    }
    BARRIER();
    int column = LOCAL_ID % COLUMNS;
    NO_UNROLL for (int y = y0 + LOCAL_ID / COLUMNS; y < y1 && x0 + column < width; y += GROUP / COLUMNS) {
        UNROLL for (int r = 0; r < 5; ++r) window[r] = tile + (y - y0 + r) * PITCH + column + 2;
        i64 at = row_start(GROUP_Z, y, height, width) + x0 + column;
        update(neighbours(window), window[2], weights, inertia, new_probability + at, new_direction + at, 1);
    }
#endif
}

// The first probabilities: each plane's magnitudes times its `scales`, up to `cap`.
KERNEL void first_probabilities(GRID, GLOBAL const float *RESTRICT magnitude,
                                GLOBAL const float *RESTRICT scales, float cap,
                                GLOBAL float *RESTRICT probability, int height, int width) {
    i64 row = row_start(GROUP_Z, GROUP_Y, height, width);
    FOR_VECTORS (x, width) {
        vfloat scaled = load_floats(magnitude + row + x, width - x) * scales[GROUP_Z];
        store_floats(probability + row + x, vmin(scaled, splat(cap)), width - x);
    }
}
