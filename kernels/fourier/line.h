// The complex transform of one line of cells, under the CPU schedule. Each lane holds a line of its own, so a
// butterfly needs no shuffle.
//
// Passes work in place: decimation in frequency forwards, which leaves the terms in digit-reversed order, and
// decimation in time backwards, which takes them so.

#if CPU_SCHEDULE
#define CELL (2 * LANES)
#define CACHED_CELLS (16384 / 4 / CELL) // a block that stays in the first-level cache

// `plan` and `factors` are the tables of a `Line` on the host.
#define LINE GLOBAL const int *RESTRICT plan, GLOBAL const float *RESTRICT factors
#define LENGTH plan[0]
#define PADDED plan[1] // above LENGTH for Bluestein's algorithm
#define PASSES plan[2]
#define RADIX(pass) plan[4 + 2 * (pass)]
#define TWIDDLES(pass) (factors + 2 * plan[5 + 2 * (pass)])
#define CHIRP (factors + 2 * plan[3]) // followed by the spectrum of its conjugate
#define PLACES (plan + 4 + 2 * PASSES)

#define OUTLINED static __attribute__((noinline))

INLINE void radix_pass(GLOBAL float *re, GLOBAL float *im, int count, int stride,
                       GLOBAL const float *twiddles, int in_time, int radix) {
    i64 step = (i64)stride * CELL;
    NO_UNROLL for (int block = 0; block < count; block += radix * stride) {
        NO_UNROLL for (int j = 0; j < stride; ++j) {
            i64 at = (i64)(block + j) * CELL;
            Complex v[MAX_RADIX];
            UNROLL for (int k = 0; k < MAX_RADIX; ++k) {
                if (k < radix)
                    v[k] = complex_of(load(re + at + k * step), load(im + at + k * step));
            }
            if (in_time && j)
                twiddle(v, radix, twiddles + 2 * j * (radix - 1));
            butterfly(v, radix);
            if (!in_time && j)
                twiddle(v, radix, twiddles + 2 * j * (radix - 1));
            UNROLL for (int k = 0; k < MAX_RADIX; ++k) {
                if (k < radix) {
                    store(re + at + k * step, v[k].x);
                    store(im + at + k * step, v[k].y);
                }
            }
        }
    }
}

OUTLINED void run_pass(GLOBAL float *re, GLOBAL float *im, int count, int stride, LINE, int pass,
                       int in_time){
#define STEP(radix) radix_pass(re, im, count, stride, TWIDDLES(pass), in_time, radix)
    WITH_RADIX(RADIX(pass), STEP)}

// The passes with short strides run block by block.
OUTLINED void decimate_in_frequency(GLOBAL float *re, GLOBAL float *im, LINE) {
    int outer = 0, block = PADDED;
    for (; block > CACHED_CELLS; ++outer)
        run_pass(re, im, PADDED, block /= RADIX(outer), plan, factors, outer, 0);
    for (i64 at = 0; at < (i64)PADDED * CELL; at += block * CELL) {
        for (int pass = outer, stride = block; pass < PASSES; ++pass)
            run_pass(re + at, im + at, block, stride /= RADIX(pass), plan, factors, pass, 0);
    }
}

OUTLINED void decimate_in_time(GLOBAL float *re, GLOBAL float *im, LINE) {
    int outer = 0, block = PADDED;
    while (block > CACHED_CELLS)
        block /= RADIX(outer++);
    for (i64 at = 0; at < (i64)PADDED * CELL; at += block * CELL) {
        for (int pass = PASSES - 1, stride = 1; pass >= outer; stride *= RADIX(pass--))
            run_pass(re + at, im + at, block, stride, plan, factors, pass, 1);
    }
    for (int pass = outer - 1; pass >= 0; block *= RADIX(pass--))
        run_pass(re, im, PADDED, block, plan, factors, pass, 1);
}

// Multiplies `count` cells by a table, and exchanges their parts on the way in or out.
OUTLINED void modulate(GLOBAL const float *src, GLOBAL float *dst, int count, GLOBAL const float *table,
                       int before, int after) {
    NO_UNROLL for (int i = 0; i < count; ++i) {
        Complex z = load_cell(src, (i64)i * LANES);
        z = times(before ? exchanged(z) : z, table_entry(table, i));
        store_cell(dst, (i64)i * LANES, after ? exchanged(z) : z);
    }
}

// In place and not normalised. Term k of the spectrum is cell PLACES[k]. `scratch` may be the line itself.
OUTLINED void transform(GLOBAL float *line, GLOBAL float *scratch, LINE, int inverse) {
    if (PADDED > LENGTH) { // Bluestein: a convolution with a chirp, at a length that has small factors
        modulate(line, scratch, LENGTH, CHIRP, inverse, 0);
        NO_UNROLL for (i64 i = LENGTH; i < PADDED; ++i) store_cell(scratch, i * LANES, complex_zero());
        decimate_in_frequency(scratch, scratch + LANES, plan, factors);
        modulate(scratch, scratch, PADDED, CHIRP + 2 * LENGTH, 0, 0);
        decimate_in_time(scratch + LANES, scratch, plan, factors);
        modulate(scratch, line, LENGTH, CHIRP, 0, inverse);
    } else if (inverse) {
        decimate_in_time(line + LANES, line, plan, factors);
    } else {
        decimate_in_frequency(line, line + LANES, plan, factors);
    }
}
#endif
