// What the convolution kernels share: a block of ROWS outputs, one above the other, that stays in registers
// while the weights pass over it. Each value that is loaded serves several of them.

#define ROWS 8
#define MOST_TAPS 7 // with the block and one value, they fill 16 registers

// Adds `taps` weights of one kernel column, `stride` apart, from the tile's values at `p` and below.
#if CPU_SCHEDULE
INLINE void add_taps(vfloat *sums, const float *p, int pitch, GLOBAL const float *weights, int stride,
                     const int taps) {
#define TILE_VALUE(p) load_private(p)
#else
INLINE void add_taps(vfloat *sums, LOCAL const float *p, int pitch, GLOBAL const float *weights, int stride,
                     const int taps) {
#define TILE_VALUE(p) (*(p))
#endif
    float w[MOST_TAPS];
    UNROLL for (int t = 0; t < MOST_TAPS; ++t) w[t] = t < taps ? weights[t * stride] : 0.0f;
    UNROLL for (int r = 0; r < ROWS + MOST_TAPS - 1; ++r) {
        if (r < ROWS + taps - 1) {
            vfloat v = TILE_VALUE(p + r * pitch);
            UNROLL for (int t = 0; t < MOST_TAPS; ++t) {
                if (t < taps && r - t >= 0 && r - t < ROWS)
                    sums[r - t] += w[t] * v;
            }
        }
    }
}

// The same for a column of any length.
#define ADD_COLUMN(sums, p, pitch, weights, stride, length)                                                  \
    do {                                                                                                     \
        int k = 0;                                                                                           \
        NO_UNROLL for (; k + 4 <= (length); k += 4)                                                          \
            add_taps(sums, (p) + k * (pitch), pitch, (weights) + k * (stride), stride, 4);                   \
        if ((length) - k == 3)                                                                               \
            add_taps(sums, (p) + k * (pitch), pitch, (weights) + k * (stride), stride, 3);                   \
        else                                                                                                 \
            NO_UNROLL for (; k < (length); ++k)                                                              \
                add_taps(sums, (p) + k * (pitch), pitch, (weights) + k * (stride), stride, 1);               \
    } while (0)

// Exact wherever the quotient can be represented, which a device's own division need not be.
INLINE vfloat divided(vfloat sum, float divisor, float reciprocal) {
    vfloat first = sum * reciprocal;
    vfloat better = vfma(vfma(first, splat(-divisor), sum), splat(reciprocal), first);
    return better == better ? better : first;
}

// Stores the first `rows` rows and `count` lanes of a block.
INLINE void store_block(GLOBAL float *out, int width, const vfloat *sums, int rows, int count) {
    UNROLL for (int r = 0; r < ROWS; ++r) {
        if (r < rows)
            store_floats(out + (i64)r * width, sums[r], count);
    }
}

#if CPU_SCHEDULE
#define TILE_FLOATS 98304 // within a core's second-level cache

// Moves the last `kept` of `filled` rows to the top, where the next batch of output rows needs them.
INLINE void slide_tile(float *tile, int pitch, int count, int filled, int kept) {
    for (float *row = tile; row < tile + kept * pitch; row += pitch) {
        for (int x = 0; x < count; x += LANES)
            store_private(row + x, load_private(row + (filled - kept) * pitch + x));
    }
}
#else
#define TILE_WIDTH 32
#define TILE_HEIGHT (GROUP / TILE_WIDTH * ROWS)
#endif
