// Sums over long windows, in a time that hardly depends on their length. Nothing is ever subtracted, so no
// rounding error or NaN outlives its window. The window of `n` starts `n / 2` before its pixel.

#define LONGEST 601
#define STRETCH 1024
#define STRIP (CPU_SCHEDULE ? 512 : 1)
#define FOR_STAGED(i, count) for (int i = LOCAL_ID * LANES; i < (count); i += GROUP * LANES)
#define STAGED(p) LOAD_LANES(LOCAL, float, p)

// A group owns a stretch of a row. It forms the sums of 1, 4, 16... neighbours, each from four of the last
// kind, and the digits of `n` in base 4 say how many of each kind make up a window.
KERNEL void sum_rows(GRID, PIXELS(src), GLOBAL float *RESTRICT dst, int height, int width, int n, int mode,
                     float cval) {
    SHARED float lines[2][(STRETCH + LONGEST + 31) / 16 * 16] __attribute__((aligned(64)));
    SHARED float totals[STRETCH] __attribute__((aligned(64)));
    int x0 = GROUP_X * STRETCH, count = imin(STRETCH, width - x0), covered = 0, turn = 0;
    FOR_STAGED(i, count + n - 1) {
        vfloat v =
            extended_pixels(src, src_type, GROUP_Z, GROUP_Y, x0 - n / 2 + i, height, width, mode, cval);
        STORE_LANES(LOCAL, float, lines[0] + i, v);
    }
    FOR_STAGED(i, count) { STORE_LANES(LOCAL, float, totals + i, splat(0.0f)); }
    for (int run = 1; run <= n; run *= 4, turn ^= 1) {
        BARRIER();
        LOCAL const float *line = lines[turn];
        int digit = n / run % 4;
        FOR_STAGED(i, digit ? count : 0) {
            vfloat sum = STAGED(totals + i) + STAGED(line + i + covered);
            if (digit > 1)
                sum += STAGED(line + i + covered + run);
            if (digit > 2)
                sum += STAGED(line + i + covered + 2 * run);
            STORE_LANES(LOCAL, float, totals + i, sum);
        }
        covered += digit * run;
        FOR_STAGED(i, 4 * run <= n ? count + n - 4 * run : 0) {
            vfloat first = STAGED(line + i) + STAGED(line + i + run);
            vfloat second = STAGED(line + i + 2 * run) + STAGED(line + i + 3 * run);
            STORE_LANES(LOCAL, float, lines[turn ^ 1] + i, first + second);
        }
    }
    dst += row_start(GROUP_Z, GROUP_Y, height, width) + x0;
    FOR_STAGED(i, count) { store_floats(dst + i, STAGED(totals + i), count - i); }
}

// An item owns `n` rows of a strip of columns; the first item's start `skipped` rows above the image. All
// their windows cross one line, so each is a running sum up from it and one down from it (van Herk 1992).
KERNEL void sum_columns(GRID, GLOBAL const float *RESTRICT src, GLOBAL float *RESTRICT dst, int height,
                        int width, int n, int skipped, int mode, float cval, float divisor) {
    int x0 = ITEM_X * STRIP, count = imin(STRIP, width - x0), top = GROUP_Y * n - skipped;
    float reciprocal = 1.0f / divisor;
    vfloat sums[STRIP / LANES];
    for (int down = 0; down < 2; ++down) {
        for (int i = 0; i < STRIP / LANES; ++i)
            sums[i] = splat(0.0f);
        for (int k = 0; k < (down ? imin(n, height - top) : imin(n, top + n)); ++k) {
            int y = down ? top + k : top + n - 1 - k, from = fold(y - n / 2 + down * (n - 1), height, mode);
            i64 in = row_start(GROUP_Z, from, height, width) + x0;
            i64 out = row_start(GROUP_Z, y, height, width) + x0;
            for (int i = 0, x = 0; i < STRIP / LANES && x < count; ++i, x += LANES) {
                PREFETCH(src + in + x + (down ? 2 : -2) * (i64)width);
                if (k >= down)
                    sums[i] += from < 0 ? splat(cval) : load_floats(src + in + x, count - x);
                if (y < 0 || y >= height)
                    continue;
                vfloat v = sums[i];
                if (down)
                    v = divided(v + load_floats(dst + out + x, count - x), divisor, reciprocal);
                store_floats(dst + out + x, v, count - x);
            }
        }
    }
}
