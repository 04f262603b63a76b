// The infinite symmetric exponential filter, as a causal and an anticausal recursion along each axis.
//
// Lines are cut into chunks that carry only their end values (Nehab et al. 2011). `column_sums` finds what
// each chunk would pass on from a start at zero, `chain` turns that into the states that really enter it,
// and then all chunks can be filtered at once. Rounding errors do not pile up along a line either.
//
// A line's `carries` are, `stride` apart: its first and last value, then a causal and an anticausal state
// for each chunk. An `axis` table holds the numbers below, as `_isef._axis_table` makes them.

#define CHUNK (CPU_SCHEDULE ? 16 : 32)

#define DECAY axis[0]     // b
#define INTAKE axis[1]    // 1 - b
#define LOSS axis[2]      // 1 - b**CHUNK
#define LAST_LOSS axis[3] // the same for the last chunk's length
#define AXIS_FLOATS 9     // the rest give the state at a border

INLINE int chunks_of(int length) { return (length + CHUNK - 1) / CHUNK; }

INLINE void add_up(const vfloat *v, int n, float b, vfloat *causal, vfloat *anticausal, vfloat *last) {
    UNROLL for (int k = 0; k < CHUNK; ++k) {
        if (k < n) {
            *last = v[k];
            *causal = b * *causal + v[k];
        }
        if (CHUNK - 1 - k < n)
            *anticausal = b * *anticausal + v[CHUNK - 1 - k];
    }
}

// Fills the carries of chunk number `chunk` of a line of `length`, from its values.
INLINE void put_sums(GLOBAL float *carries, i64 stride, int count, const vfloat *v, int chunk, int length,
                     GLOBAL const float *axis) {
    int n = length - chunk * CHUNK;
    vfloat causal = splat(0.0f), anticausal = causal, last = causal;
    if (n >= CHUNK) // compiled without a test at each value
        add_up(v, CHUNK, DECAY, &causal, &anticausal, &last);
    else
        add_up(v, n, DECAY, &causal, &anticausal, &last);
    if (chunk == 0)
        store_floats(carries, v[0], count);
    if (n <= CHUNK)
        store_floats(carries + stride, last, count);
    store_floats(carries + (2 * chunk + 2) * stride, INTAKE * causal, count);
    store_floats(carries + (2 * chunk + 3) * stride, INTAKE * anticausal, count);
}

INLINE void chain_line(GLOBAL float *carries, i64 stride, int count, int length, GLOBAL const float *axis) {
    int last = chunks_of(length) - 1;
    float loss = LOSS, last_loss = LAST_LOSS;
    vfloat head = load_floats(carries, count), tail = load_floats(carries + stride, count);
    vfloat forward = splat(0.0f), backward = forward;
    carries += 2 * stride;
    for (int i = 0; i <= last; ++i) {
        forward += load_floats(carries + 2 * i * stride, count) - (i == last ? last_loss : loss) * forward;
        backward += load_floats(carries + (2 * (last - i) + 1) * stride, count) - loss * backward;
    }
    vfloat causal = axis[4] * backward + axis[5] * forward + axis[6] * head + axis[7] * tail + axis[8];
    vfloat anticausal = axis[4] * forward + axis[5] * backward + axis[6] * tail + axis[7] * head + axis[8];
    for (int i = 0; i <= last; ++i) {
        GLOBAL float *ahead = carries + 2 * i * stride, *behind = carries + (2 * (last - i) + 1) * stride;
        vfloat own_ahead = load_floats(ahead, count), own_behind = load_floats(behind, count);
        store_floats(ahead, causal, count);
        store_floats(behind, anticausal, count);
        causal += own_ahead - loss * causal;
        anticausal += own_behind - (i == 0 ? last_loss : loss) * anticausal;
    }
}

INLINE void recur(vfloat *v, int n, float a, float b, vfloat state, vfloat anticausal) {
    UNROLL for (int k = 0; k < CHUNK; ++k) {
        if (k < n)
            v[k] = state = b * state + a * v[k];
    }
    state = (b * state + anticausal) * (1.0f / (1.0f + b)); // the result just past the chunk
    UNROLL for (int k = CHUNK - 1; k >= 0; --k) {
        if (k < n)
            v[k] = state = b * state + a * v[k];
    }
}

// Filters a chunk's values in place.
INLINE void smooth(vfloat *v, GLOBAL const float *carries, i64 stride, int count, int chunk, int length,
                   GLOBAL const float *axis) {
    int n = length - chunk * CHUNK;
    vfloat causal = load_floats(carries + (2 * chunk + 2) * stride, count);
    vfloat anticausal = load_floats(carries + (2 * chunk + 3) * stride, count);
    if (n >= CHUNK)
        recur(v, CHUNK, INTAKE, DECAY, causal, anticausal);
    else
        recur(v, n, INTAKE, DECAY, causal, anticausal);
}

#define LOAD_WHOLE_CHUNK(type)                                                                               \
    UNROLL for (int k = 0; k < CHUNK; ++k) {                                                                 \
        v[k] = pixels(src, type, at + (i64)k * width, LANES);                                                \
        prefetch_pixels(src, type, at + (i64)k * width + 64);                                                \
    }

INLINE void load_chunk(vfloat *v, PIXELS(src), i64 at, int width, int rows, int count) {
    if (rows < CHUNK || count < LANES || LANES == 1) {
        vfloat part[CHUNK]; // on a CPU it is indexed at run time, which would keep `v` out of the registers
#if LANES == 1
        UNROLL
#else
        NO_UNROLL
#endif
        for (int k = 0; k < CHUNK; ++k)
            part[k] = k < rows ? pixels(src, src_type, at + (i64)k * width, count) : splat(0.0f);
        UNROLL for (int k = 0; k < CHUNK; ++k) v[k] = part[k];
    } else if (src_type == PIXEL_FLOAT32) {
        LOAD_WHOLE_CHUNK(PIXEL_FLOAT32)
    } else if (src_type == PIXEL_UINT8) {
        LOAD_WHOLE_CHUNK(PIXEL_UINT8)
    } else {
        LOAD_WHOLE_CHUNK(PIXEL_UINT16)
    }
}

INLINE i64 carries_start(int plane, int length, int lines) {
    return row_start(plane, 0, 2 * chunks_of(length) + 2, lines);
}

// An item owns a chunk of each of its columns.
KERNEL void column_sums(GRID, PIXELS(src), GLOBAL float *RESTRICT carries, int height, int width,
                        GLOBAL const float *RESTRICT axis) {
    int y = GROUP_Y * CHUNK;
    carries += carries_start(GROUP_Z, height, width);
    FOR_VECTORS (x, width) {
        vfloat v[CHUNK];
        load_chunk(v, src, src_type, row_start(GROUP_Z, y, height, width) + x, width, height - y, width - x);
        put_sums(carries + x, width, width - x, v, GROUP_Y, height, axis);
    }
}

// An item owns LANES whole lines.
KERNEL void chain(GRID, GLOBAL float *RESTRICT carries, int length, int lines,
                  GLOBAL const float *RESTRICT axes, int along_rows) {
    int line = ITEM_X * LANES;
    if (line < lines)
        chain_line(carries + carries_start(GROUP_Y, length, lines) + line, lines, lines - line, length,
                   axes + along_rows * AXIS_FLOATS);
}

#if CPU_SCHEDULE
INLINE void store_rows(GLOBAL float *out, int width, const vfloat *block, int rows, int count) {
    if (rows >= LANES && count >= LANES) {
        UNROLL for (int i = 0; i < LANES; ++i) store(out + (i64)i * width, block[i]);
        return;
    }
    vfloat copy[LANES]; // indexed at run time, which would keep `block` out of the registers
    UNROLL for (int i = 0; i < LANES; ++i) copy[i] = block[i];
    NO_UNROLL for (int i = 0; i < imin(rows, LANES); ++i) store_floats(out + (i64)i * width, copy[i], count);
}

// A core takes bands of CHUNK rows. It filters a band's columns and turns the result into its own part of
// `scratch`, where the rows are filtered in the cache, with the lanes across them.
KERNEL void smooth_bands(GRID, PIXELS(src), GLOBAL float *RESTRICT dst, int planes, int height, int width,
                         GLOBAL const float *RESTRICT carries, GLOBAL float *RESTRICT scratch, int workers,
                         GLOBAL const float *RESTRICT axis) {
    int across = chunks_of(width), down = chunks_of(height);
    GLOBAL const float *row_axis = axis + AXIS_FLOATS;
    GLOBAL float *turned = scratch + (i64)GROUP_X * CHUNK * ((i64)across * (CHUNK + 2) + 2);
    GLOBAL float *row_carries = turned + (i64)across * CHUNK * CHUNK;
    for (i64 band = GROUP_X; band < (i64)planes * down; band += workers) {
        int plane = (int)(band / down), chunk = (int)(band % down),
            rows = imin(height - chunk * CHUNK, CHUNK);
        i64 start = row_start(plane, chunk * CHUNK, height, width);
        GLOBAL const float *above = carries + carries_start(plane, height, width);
        vfloat v[CHUNK], block[LANES];
        for (int x = 0; x < width; x += LANES) {
            load_chunk(v, src, src_type, start + x, width, rows, width - x);
            smooth(v, above + x, width, width - x, chunk, height, axis);
            UNROLL for (int r = 0; r < CHUNK; r += LANES) {
                UNROLL for (int i = 0; i < LANES; ++i) block[i] = v[r + i];
                transpose_lanes(block);
                GLOBAL float *to = turned + (i64)r * across * CHUNK + (i64)x * LANES;
                UNROLL for (int i = 0; i < LANES; ++i) store(to + i * LANES, block[i]);
            }
        }
        for (int r = 0; r < rows; r += LANES) {
            GLOBAL const float *line = turned + (i64)r * across * CHUNK;
            for (int c = 0; c < across; ++c) {
                UNROLL for (int k = 0; k < CHUNK; ++k) v[k] = load(line + ((i64)c * CHUNK + k) * LANES);
                put_sums(row_carries, LANES, LANES, v, c, width, row_axis);
            }
            chain_line(row_carries, LANES, LANES, width, row_axis);
            for (int c = 0; c < across; ++c) {
                UNROLL for (int k = 0; k < CHUNK; ++k) v[k] = load(line + ((i64)c * CHUNK + k) * LANES);
                smooth(v, row_carries, LANES, LANES, c, width, row_axis);
                UNROLL for (int k = 0; k < CHUNK; k += LANES) {
                    int x = c * CHUNK + k;
                    if (x >= width)
                        break;
                    UNROLL for (int i = 0; i < LANES; ++i) block[i] = v[k + i];
                    transpose_lanes(block);
                    store_rows(dst + start + (i64)r * width + x, width, block, rows - r, width - x);
                }
            }
        }
    }
}
#else
// A group owns a tile of CHUNK rows and GROUP columns. Its items take first a column each, for coalesced
// access, and then a chunk of a row.
#define TILE_ROW (LOCAL_ID % CHUNK)
#define TILE_LEFT (LOCAL_ID / CHUNK * CHUNK)
#define OWNS_ROW (GROUP_Y * CHUNK + TILE_ROW < height && GROUP_X * GROUP + TILE_LEFT < width)

KERNEL void smooth_columns(GRID, PIXELS(src), GLOBAL float *RESTRICT dst, int height, int width,
                           GLOBAL const float *RESTRICT carries, GLOBAL float *RESTRICT row_carries,
                           GLOBAL const float *RESTRICT axis) {
    SHARED float tile[CHUNK][GROUP + 1];
    int y = GROUP_Y * CHUNK, inside = ITEM_X < width;
    i64 at = row_start(GROUP_Z, y, height, width) + ITEM_X;
    float v[CHUNK];
    load_chunk(v, src, src_type, at, width, inside ? height - y : 0, 1);
    if (inside)
        smooth(v, carries + carries_start(GROUP_Z, height, width) + ITEM_X, width, 1, GROUP_Y, height, axis);
    UNROLL for (int k = 0; k < CHUNK; ++k) tile[k][LOCAL_ID] = v[k];
    NO_UNROLL for (int k = 0; inside && k < imin(height - y, CHUNK); ++k) dst[at + (i64)k * width] =
        tile[k][LOCAL_ID];
    BARRIER();
    if (OWNS_ROW) {
        UNROLL for (int k = 0; k < CHUNK; ++k) v[k] = tile[TILE_ROW][TILE_LEFT + k];
        put_sums(row_carries + carries_start(GROUP_Z, width, height) + y + TILE_ROW, height, 1, v,
                 ITEM_X / CHUNK, width, axis + AXIS_FLOATS);
    }
}

KERNEL void smooth_rows(GRID, GLOBAL float *RESTRICT dst, int height, int width,
                        GLOBAL const float *RESTRICT row_carries, GLOBAL const float *RESTRICT axis) {
    SHARED float tile[CHUNK][GROUP + 1];
    int y = GROUP_Y * CHUNK, rows = ITEM_X < width ? imin(height - y, CHUNK) : 0;
    dst += row_start(GROUP_Z, y, height, width) + ITEM_X;
    for (int k = 0; k < CHUNK; ++k)
        tile[k][LOCAL_ID] = k < rows ? dst[(i64)k * width] : 0.0f;
    BARRIER();
    if (OWNS_ROW) {
        float v[CHUNK];
        UNROLL for (int k = 0; k < CHUNK; ++k) v[k] = tile[TILE_ROW][TILE_LEFT + k];
        smooth(v, row_carries + carries_start(GROUP_Z, width, height) + y + TILE_ROW, height, 1,
               ITEM_X / CHUNK, width, axis + AXIS_FLOATS);
        UNROLL for (int k = 0; k < CHUNK; ++k) tile[TILE_ROW][TILE_LEFT + k] = v[k];
    }
    BARRIER();
    for (int k = 0; k < rows; ++k)
        dst[(i64)k * width] = tile[k][LOCAL_ID];
}
#endif
