// One step of relaxation labelling: p times max(0, 1 + support), normalised over the labels.
//
// The support is a small matrix product at each pixel. An item keeps the sums of CHUNK labels at BLOCK places
// in registers, so that each probability that it loads serves CHUNK sums and each weight BLOCK.
// `weights` is [image][chunk][dy][dx][neighbour's label][CHUNK], with the gain folded in and zeros for labels
// past the last. Images lie `weights_stride` apart in it. `heeded` is [chunk][dy][dx], with bit b clear if
// label b has only zero weights there, as most have where like supports like.

#define BLOCK 4
#define MAX_LABELS 32

// What must be known of a pixel's labels before any of them can be finished.
typedef struct {
    vfloat total, best_support, leader_support;
} Tally;

// Counts one label, and returns its share before normalisation. At most one label is above `freeze`.
INLINE vfloat count_label(Tally *tally, vfloat p, vfloat support, float freeze) {
    vfloat share = p * vmax(1.0f + support, splat(0.0f));
    tally->total += share;
    tally->best_support = vmax(tally->best_support, support);
    tally->leader_support = p > freeze ? support : tally->leader_support;
    return share;
}

// A pixel at which every label is ruled out stays as it is.
INLINE vfloat finished(Tally tally, vfloat p, vfloat share, vfloat reciprocal, float freeze) {
    vfloat next = tally.total > 1e-30f ? vmin(share * reciprocal, splat(1.0f)) : p;
    return tally.leader_support >= tally.best_support ? (p > freeze ? splat(1.0f) : splat(0.0f)) : next;
}

#if CPU_SCHEDULE
#define CHUNK 3
#define RUN (BLOCK * LANES)
#define TILE_FLOATS 65536

// A group owns `rows` rows of `columns` columns, and keeps `size` rows of every label in a ring.
KERNEL void relax(GRID, GLOBAL const float *RESTRICT src, GLOBAL float *RESTRICT dst, int labels, int height,
                  int width, GLOBAL const float *RESTRICT weights, int weights_stride,
                  GLOBAL const uint *RESTRICT heeded, int size, float freeze, int mode, float cval, int rows,
                  int columns) {
    float tile[TILE_FLOATS] __attribute__((aligned(64)));
    vfloat support[MAX_LABELS + CHUNK][BLOCK];
    int x0 = GROUP_X * columns, count = imin(columns, width - x0), pitch = columns + 16, reach = size / 2;
    int y0 = GROUP_Y * rows, y1 = imin(y0 + rows, height), slot = labels * pitch;
    for (int line = 0; line < size * labels; ++line) {
        for (int i = count; i < pitch; ++i)
            tile[line * pitch + i] = 0.0f;
    }
    for (int y = y0 - size + 1; y < y1; ++y) {
        for (int b = 0; b < labels; ++b)
            stage_line(tile + (y - y0 + size - 1) % size * slot + b * pitch, count + size - 1, src,
                       PIXEL_FLOAT32, GROUP_Z * labels + b, y + reach, x0 - reach, height, width, mode, cval);
        if (y < y0)
            continue;
        int top = (y - y0) % size;
        const float *own = tile + (top + reach) % size * slot + reach;
        GLOBAL float *out = dst + row_start(GROUP_Z * labels, y, height, width) + x0;
        for (int x = 0; x < count; x += RUN) {
            GLOBAL const float *w = weights + (i64)GROUP_Z * weights_stride;
            GLOBAL const uint *heed = heeded;
            for (int first = 0; first < labels; first += CHUNK) {
                vfloat sums[CHUNK][BLOCK];
                UNROLL for (int i = 0; i < CHUNK * BLOCK; ++i) sums[i / BLOCK][i % BLOCK] = splat(0.0f);
                for (int dy = top; dy < top + size; ++dy) {
                    for (int dx = 0; dx < size; ++dx) {
                        const float *p = tile + (dy < size ? dy : dy - size) * slot + x + dx;
                        uint wanted = *heed++;
                        NO_UNROLL for (int b = 0; b < labels; ++b, p += pitch, w += CHUNK) {
                            if (!(wanted >> b & 1))
                                continue;
                            UNROLL for (int j = 0; j < BLOCK; ++j) {
                                vfloat v = load_private(p + j * LANES);
                                UNROLL for (int a = 0; a < CHUNK; ++a) sums[a][j] += w[a] * v;
                            }
                        }
                    }
                }
                UNROLL for (int i = 0; i < CHUNK * BLOCK; ++i) support[first + i / BLOCK][i % BLOCK] =
                    sums[i / BLOCK][i % BLOCK];
            }
            for (int j = 0, at = x; j < BLOCK && at < count; ++j, at += LANES) {
                Tally tally = {splat(0.0f), splat(-INFINITE), splat(-INFINITE)};
                for (int a = 0; a < labels; ++a)
                    support[a][j] =
                        count_label(&tally, load_private(own + a * pitch + at), support[a][j], freeze);
                vfloat reciprocal = 1.0f / tally.total;
                for (int a = 0; a < labels; ++a) {
                    vfloat p = load_private(own + a * pitch + at);
                    store_floats(out + (i64)a * height * width + at,
                                 finished(tally, p, support[a][j], reciprocal, freeze), count - at);
                }
            }
        }
    }
}
#else
#define CHUNK 9

// An item owns BLOCK pixels, one above the other, and its neighbours in the group those beside them. The
// shares of a pixel wait in `dst` until their total is known, since 32 labels would not fit in registers.
KERNEL void relax(GRID, GLOBAL const float *RESTRICT src, GLOBAL float *RESTRICT dst, int labels, int height,
                  int width, GLOBAL const float *RESTRICT weights, int weights_stride,
                  GLOBAL const uint *RESTRICT heeded, int size, float freeze, int mode, float cval, int rows,
                  int columns) {
    int x = GROUP_X * columns + LOCAL_ID % columns, y0 = GROUP_Y * rows + LOCAL_ID / columns * BLOCK;
    if (x >= width || y0 >= height)
        return;
    i64 plane = (i64)height * width, start = (i64)GROUP_Z * labels * plane, own = start + (i64)y0 * width + x;
    GLOBAL const float *w = weights + (i64)GROUP_Z * weights_stride;
    GLOBAL const uint *heed = heeded;
    float totals[BLOCK], bests[BLOCK], leaders[BLOCK]; // Mesa miscompiles private arrays of structs
    UNROLL for (int j = 0; j < BLOCK; ++j) {
        totals[j] = 0.0f;
        bests[j] = leaders[j] = -INFINITE;
    }
    for (int first = 0; first < labels; first += CHUNK) {
        float sums[CHUNK][BLOCK];
        UNROLL for (int i = 0; i < CHUNK * BLOCK; ++i) sums[i / BLOCK][i % BLOCK] = 0.0f;
        for (int dy = -size / 2; dy <= size / 2; ++dy) {
            int at[BLOCK];
            UNROLL for (int j = 0; j < BLOCK; ++j) at[j] = fold(y0 + j + dy, height, mode);
            for (int dx = -size / 2; dx <= size / 2; ++dx) {
                int column = fold(x + dx, width, mode);
                GLOBAL const float *p = src + start + imax(column, 0);
                uint wanted = *heed++;
                NO_UNROLL for (int b = 0; b < labels; ++b, p += plane, w += CHUNK) {
                    if (!(wanted >> b & 1))
                        continue;
                    UNROLL for (int j = 0; j < BLOCK; ++j) {
                        float v = (at[j] | column) < 0 ? cval : p[(i64)at[j] * width];
                        UNROLL for (int a = 0; a < CHUNK; ++a) sums[a][j] += w[a] * v;
                    }
                }
            }
        }
        UNROLL for (int i = 0; i < CHUNK * BLOCK; ++i) {
            int a = i / BLOCK, j = i % BLOCK;
            if (first + a < labels && y0 + j < height) {
                i64 at = own + (first + a) * plane + (i64)j * width;
                Tally tally = {totals[j], bests[j], leaders[j]};
                dst[at] = count_label(&tally, src[at], sums[a][j], freeze);
                totals[j] = tally.total;
                bests[j] = tally.best_support;
                leaders[j] = tally.leader_support;
            }
        }
    }
    UNROLL for (int j = 0; j < BLOCK; ++j) {
        Tally tally = {totals[j], bests[j], leaders[j]};
        float reciprocal = 1.0f / tally.total;
        i64 at = own + (i64)j * width;
        for (int a = 0; a < labels && y0 + j < height; ++a, at += plane)
            dst[at] = finished(tally, src[at], dst[at], reciprocal, freeze);
    }
}
#endif
