// Real 2-D transforms under the CPU schedule. A bundle of lines stays in the cache from its first pass to its
// last. Rows go through a transpose, two real rows as one complex line. Columns are transformed where they
// lie, in the strips of spectrum.h.
//
// There are only a few `workers`, each with its own scratch line and an equal share of the bundles.

#if CPU_SCHEDULE
#define FOR_SHARE(job, jobs)                                                                                 \
    for (i64 job = (i64)(jobs) * GROUP_X / workers, end = (i64)(jobs) * (GROUP_X + 1) / workers; job < end;  \
         ++job)

// Transposes a square of LANES vectors from one place to another. Pitches are in floats.
OUTLINED void turn(GLOBAL const float *src, i64 src_pitch, GLOBAL float *dst, i64 dst_pitch) {
    vfloat v[LANES];
    UNROLL for (int i = 0; i < LANES; ++i) v[i] = load(src + i * src_pitch);
    transpose_lanes(v);
    UNROLL for (int i = 0; i < LANES; ++i) store(dst + i * dst_pitch, v[i]);
}

// A worker's scratch is a line of PADDED cells, a square's worth of slack, and four squares for staging.
#define SCRATCH (scratch + (i64)GROUP_X * (PADDED + 3 * LANES) * CELL)
#define STAGE (SCRATCH + (i64)(PADDED + LANES) * CELL)
#define SQUARE (LANES * LANES)

// A bundle is 2 × LANES rows.
KERNEL void rows_forward(GRID, PIXELS(src), GLOBAL float *RESTRICT strips, int planes, int height,
                         GLOBAL const int *RESTRICT plan, GLOBAL const float *RESTRICT factors,
                         GLOBAL float *scratch, int workers) {
    int width = LENGTH, bundles = (height + CELL - 1) / CELL, across = width / 2 / LANES + 1;
    GLOBAL float *line = SCRATCH, *stage = STAGE;
    FOR_SHARE(job, (i64)planes * bundles) {
        int plane = job / bundles, top = job % bundles * CELL;
        NO_UNROLL for (int part = 0; part < CELL; part += LANES) {
            i64 row = row_start(plane, top + part, height, width);
            int rows = height - top - part;
            NO_UNROLL for (int x = 0; x < width; x += LANES) {
                if (src_type == PIXEL_FLOAT32 && rows >= LANES && x + LANES <= width) {
                    turn((GLOBAL const float *)src + row + x, width, line + (i64)x * CELL + part, CELL);
                    continue;
                }
                NO_UNROLL for (int i = 0; i < LANES; ++i) {
                    i64 at = row + (i64)i * width + x;
                    store(stage + i * LANES, i < rows ? pixels(src, src_type, at, width - x) : splat(0.0f));
                }
                turn(stage, LANES, line + (i64)x * CELL + part, CELL);
            }
        }
        transform(line, line, plan, factors, 0);
        NO_UNROLL for (int strip = 0; strip < across; ++strip) {
            NO_UNROLL for (int i = 0; i < LANES; ++i) {
                int k = strip * LANES + i;
                Complex z = complex_zero(), mirrored = z;
                if (2 * k <= width) {
                    z = scaled(load_cell(line, (i64)PLACES[k] * LANES), splat(0.5f));
                    mirrored = scaled(load_cell(line, (i64)PLACES[k ? width - k : 0] * LANES), splat(0.5f));
                }
                store(stage + i * LANES, z.x + mirrored.x);
                store(stage + i * LANES + SQUARE, z.y - mirrored.y);
                store(stage + i * LANES + 2 * SQUARE, z.y + mirrored.y);
                store(stage + i * LANES + 3 * SQUARE, mirrored.x - z.x);
            }
            GLOBAL float *cells = strips + (row_start(plane, strip, across, height) + top) * CELL;
            NO_UNROLL for (int square = 0; square < 4; ++square) {
                GLOBAL float *from = stage + square * SQUARE,
                             *to = cells + square / 2 * LANES * CELL + square % 2 * LANES;
                int rows = height - top - square / 2 * LANES;
                if (rows >= LANES) {
                    turn(from, LANES, to, CELL);
                    continue;
                }
                turn(from, LANES, from, LANES);
                NO_UNROLL for (int i = 0; i < rows; ++i) store(to + i * CELL, load(from + i * LANES));
            }
        }
    }
}

KERNEL void rows_inverse(GRID, GLOBAL const float *RESTRICT strips, GLOBAL float *RESTRICT dst, int planes,
                         int height, GLOBAL const int *RESTRICT plan, GLOBAL const float *RESTRICT factors,
                         GLOBAL float *scratch, int workers) {
    int width = LENGTH, bundles = (height + CELL - 1) / CELL, across = width / 2 / LANES + 1;
    GLOBAL float *line = SCRATCH, *stage = STAGE;
    vfloat scale = splat(1.0f / ((float)height * width));
    FOR_SHARE(job, (i64)planes * bundles) {
        int plane = job / bundles, top = job % bundles * CELL;
        NO_UNROLL for (int strip = 0; strip < across; ++strip) {
            GLOBAL const float *cells = strips + (row_start(plane, strip, across, height) + top) * CELL;
            NO_UNROLL for (int square = 0; square < 4; ++square) {
                GLOBAL const float *from = cells + square / 2 * LANES * CELL + square % 2 * LANES;
                GLOBAL float *to = stage + square * SQUARE;
                int rows = height - top - square / 2 * LANES;
                if (rows >= LANES) {
                    turn(from, CELL, to, LANES);
                    continue;
                }
                NO_UNROLL for (int i = 0; i < LANES; ++i)
                    store(to + i * LANES, i < rows ? load(from + i * CELL) : splat(0.0f));
                turn(to, LANES, to, LANES);
            }
            NO_UNROLL for (int i = 0, k = strip * LANES; i < LANES && 2 * k <= width; ++i, ++k) {
                GLOBAL const float *at = stage + i * LANES;
                Complex a = scaled(complex_of(load(at), load(at + SQUARE)), scale);
                Complex b = scaled(complex_of(load(at + 2 * SQUARE), load(at + 3 * SQUARE)), scale);
                if (k == 0 || 2 * k == width) // real in the spectrum of any real row
                    a.y = b.y = splat(0.0f);
                store_cell(line, (i64)PLACES[k] * LANES, plus_i(a, b));
                store_cell(line, (i64)PLACES[k ? width - k : 0] * LANES, conjugate(minus_i(a, b)));
            }
        }
        transform(line, line, plan, factors, 1);
        NO_UNROLL for (int part = 0; part < CELL; part += LANES) {
            GLOBAL float *row = dst + row_start(plane, top + part, height, width);
            int rows = imin(height - top - part, LANES);
            NO_UNROLL for (int x = 0; x < width && rows > 0; x += LANES) {
                if (rows == LANES && x + LANES <= width) {
                    turn(line + (i64)x * CELL + part, CELL, row + x, width);
                    continue;
                }
                turn(line + (i64)x * CELL + part, CELL, stage, LANES);
                NO_UNROLL for (int i = 0; i < rows; ++i)
                    store_floats(row + (i64)i * width + x, load(stage + i * LANES), width - x);
            }
        }
    }
}

KERNEL void columns(GRID, GLOBAL float *strips, i64 count, int inverse, GLOBAL const int *RESTRICT plan,
                    GLOBAL const float *RESTRICT factors, GLOBAL float *scratch, int workers) {
    FOR_SHARE(strip, count)
    transform(strips + strip * LENGTH * CELL, SCRATCH, plan, factors, inverse);
}

// Forwards, times a transfer function or its conjugate, and back, while the strip is in the cache. The
// transfer function's `period` strips repeat for all planes.
KERNEL void columns_filter(GRID, GLOBAL float *strips, i64 count, GLOBAL const float *RESTRICT transfer,
                           i64 period, int adjoint, GLOBAL const int *RESTRICT plan,
                           GLOBAL const float *RESTRICT factors, GLOBAL float *scratch, int workers) {
    FOR_SHARE(strip, count) {
        GLOBAL float *line = strips + strip * LENGTH * CELL;
        GLOBAL const float *gains = transfer + strip % period * LENGTH * CELL;
        transform(line, SCRATCH, plan, factors, 0);
        NO_UNROLL for (i64 at = 0; at < (i64)LENGTH * LANES; at += LANES) {
            Complex gain = load_cell(gains, at);
            store_cell(line, at, times(load_cell(line, at), adjoint ? conjugate(gain) : gain));
        }
        transform(line, SCRATCH, plan, factors, 1);
    }
}

#if LANES == 1
INLINE Complex interleaved(Complex z) { return z; }
INLINE Complex separated(Complex z) { return z; }
#else
INLINE Complex separated(Complex z) {
    return complex_of((vfloat)(z.x.even, z.y.even), (vfloat)(z.x.odd, z.y.odd));
}
INLINE Complex interleaved(Complex z) {
    Complex pairs;
    pairs.x.even = z.x.lo;
    pairs.x.odd = z.y.lo;
    pairs.y.even = z.x.hi;
    pairs.y.odd = z.y.hi;
    return pairs;
}
#endif

// Between strips and NumPy's layout, of `width` complex columns. A group owns RUN rows, in the strips' order.
#define RUN 16
KERNEL void rearrange(GRID, GLOBAL float *RESTRICT strips, GLOBAL float *RESTRICT natural, int height,
                      int width, GLOBAL const int *RESTRICT rows, int to_strips) {
    int across = (width + LANES - 1) / LANES;
    NO_UNROLL for (int strip = 0; strip < across; ++strip) {
        int floats = 2 * (width - strip * LANES);
        NO_UNROLL for (int y = GROUP_X * RUN; y < imin(GROUP_X * RUN + RUN, height); ++y) {
            i64 cell = (row_start(GROUP_Y, strip, across, height) + y) * LANES;
            GLOBAL float *at = natural + 2 * (row_start(GROUP_Y, rows[y], height, width) + strip * LANES);
            if (to_strips) {
                store_cell(
                    strips, cell,
                    separated(complex_of(load_floats(at, floats), load_floats(at + LANES, floats - LANES))));
            } else {
                Complex pairs = interleaved(load_cell(strips, cell));
                store_floats(at, pairs.x, floats);
                store_floats(at + LANES, pairs.y, floats - LANES);
            }
        }
    }
}
#endif
