// Real 2-D transforms under the GPU schedule, where the vendor has none: one launch for each Stockham pass.
//
// Data is (planes, lines, length, inner) complex64, transformed along `length`: `inner` is 1 for rows, and
// `lines` is 1 for columns. An item owns one butterfly. Items are numbered through a whole plane, GROUP_Y, so
// that short lines fill their groups too, and neighbouring items read neighbouring elements.

#if !CPU_SCHEDULE
// `done` is the length of the transforms that earlier passes have finished.
INLINE void stockham_step(GLOBAL const float *src, GLOBAL float *dst, int j, int count, int done, int inner,
                          GLOBAL const float *twiddles, int inverse, int radix) {
    Complex v[MAX_RADIX];
    int phase = j % done;
    UNROLL for (int k = 0; k < MAX_RADIX; ++k) {
        if (k < radix) {
            Complex z = load_cell(src, (i64)(j + k * count) * inner);
            v[k] = inverse ? exchanged(z) : z;
        }
    }
    twiddle(v, radix, twiddles + 2 * phase * (radix - 1));
    butterfly(v, radix);
    UNROLL for (int k = 0; k < MAX_RADIX; ++k) {
        if (k < radix)
            store_cell(dst, (i64)((j - phase) * radix + phase + k * done) * inner,
                       inverse ? exchanged(v[k]) : v[k]);
    }
}

KERNEL void stockham_pass(GRID, GLOBAL const float *RESTRICT src, GLOBAL float *RESTRICT dst, int lines,
                          int length, int inner, int radix, int done, GLOBAL const float *RESTRICT factors,
                          int first_factor, int inverse) {
    int count = length / radix, line = ITEM_X / inner / count, j = ITEM_X / inner % count;
    if (line >= lines)
        return;
    i64 at = 2 * (row_start(GROUP_Y, line, lines, length) * inner + ITEM_X % inner);
#define STEP(r)                                                                                              \
    stockham_step(src + at, dst + at, j, count, done, inner, factors + 2 * first_factor, inverse, r)
    WITH_RADIX(radix, STEP)
}

// The steps of Bluestein's algorithm between its transforms: cuts or pads lines from `src_length` to `length`
// and multiplies them by a table, or by its conjugate. An item owns one element of the result.
KERNEL void modulate(GRID, GLOBAL const float *RESTRICT src, GLOBAL float *RESTRICT dst, int lines,
                     int src_length, int length, int inner, GLOBAL const float *RESTRICT factors,
                     int first_factor, int inverse) {
    int line = ITEM_X / inner / length, j = ITEM_X / inner % length;
    if (line >= lines)
        return;
    Complex z = complex_zero();
    if (j < src_length) {
        Complex factor = table_entry(factors, first_factor + j);
        z = load_cell(src, (row_start(GROUP_Y, line, lines, src_length) + j) * inner + ITEM_X % inner);
        z = times(z, inverse ? conjugate(factor) : factor);
    }
    store_cell(dst, row_start(GROUP_Y, 0, lines, length) * inner + ITEM_X, z);
}

// Two real rows make one complex line. In the next four kernels an item owns one column of such a pair.
#define OWN_PAIR(columns)                                                                                    \
    int pairs = (height + 1) / 2, pair = ITEM_X / (columns), x = ITEM_X % (columns);                         \
    if (pair >= pairs)                                                                                       \
        return;                                                                                              \
    int both = 2 * pair + 1 < height;                                                                        \
    i64 line = row_start(GROUP_Y, pair, pairs, width), at = row_start(GROUP_Y, 2 * pair, height, columns) + x

KERNEL void pair_rows(GRID, PIXELS(src), GLOBAL float *RESTRICT dst, int height, int width) {
    OWN_PAIR(width);
    store_cell(dst, line + x,
               complex_of(pixel(src, src_type, at), both ? pixel(src, src_type, at + width) : 0.0f));
}

KERNEL void split_spectra(GRID, GLOBAL const float *RESTRICT src, GLOBAL float *RESTRICT dst, int height,
                          int width) {
    OWN_PAIR(width / 2 + 1);
    Complex z = scaled(load_cell(src, line + x), 0.5f);
    Complex mirrored = scaled(load_cell(src, line + (x ? width - x : 0)), 0.5f);
    store_cell(dst, at, plus(z, conjugate(mirrored)));
    if (both)
        store_cell(dst, at + width / 2 + 1, complex_of(z.y + mirrored.y, mirrored.x - z.x));
}

KERNEL void pair_spectra(GRID, GLOBAL const float *RESTRICT src, GLOBAL float *RESTRICT dst, int height,
                         int width) {
    OWN_PAIR(width / 2 + 1);
    float scale = 1.0f / ((float)height * width);
    Complex a = scaled(load_cell(src, at), scale);
    Complex b = both ? scaled(load_cell(src, at + width / 2 + 1), scale) : complex_zero();
    if (x == 0 || 2 * x == width) // real in the spectrum of any real row
        a.y = b.y = 0.0f;
    else
        store_cell(dst, line + width - x, conjugate(minus_i(a, b)));
    store_cell(dst, line + x, plus_i(a, b));
}

KERNEL void split_rows(GRID, GLOBAL const float *RESTRICT src, GLOBAL float *RESTRICT dst, int height,
                       int width) {
    OWN_PAIR(width);
    Complex z = load_cell(src, line + x);
    dst[at] = z.x;
    if (both)
        dst[at + width] = z.y;
}

// A spectrum, in place, times a transfer function or its conjugate, whose `period` planes repeat.
KERNEL void multiply(GRID, GLOBAL float *RESTRICT spectrum, int size, GLOBAL const float *RESTRICT transfer,
                     int period, int adjoint) {
    if (ITEM_X >= size)
        return;
    i64 at = (i64)GROUP_Y * size + ITEM_X;
    Complex gain = load_cell(transfer, (i64)(GROUP_Y % period) * size + ITEM_X);
    store_cell(spectrum, at, times(load_cell(spectrum, at), adjoint ? conjugate(gain) : gain));
}
#endif
