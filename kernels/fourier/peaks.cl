// Narrows a spectrum down to the few bins that the host examines for periodic noise.

#define CELL 4
#define RADIUS 4
#define SIDE (2 * RADIUS + 1)

INLINE float frequency_of(int bin, int length) {
    bin = fold(bin, length, MODE_WRAP);
    return (float)imin(bin, length - bin) / (float)length;
}

// Power times the squared frequency, which is about level for a photograph.
INLINE float whitened(GLOBAL const float *spectra, int plane, int y, int x, int height, int width) {
    float re, im, down = frequency_of(y, height), across = frequency_of(x, width);
    bin_at(spectra, plane, y, x, height, width, &re, &im);
    return (re * re + im * im) * (down * down + across * across);
}

// An item owns a cell of bins. It compares the strongest with the ring of bins that lie RADIUS away.
KERNEL void contrasts(GRID, GLOBAL const float *RESTRICT spectra, int height, int width,
                      GLOBAL float *RESTRICT contrast, GLOBAL uchar *RESTRICT which) {
    int columns = width / 2 + 1, across = (columns + CELL - 1) / CELL;
    FOR_PIXELS (cell, across) {
        float peak = -1.0f, ring = 0.0f;
        int best = 0;
        NO_UNROLL for (int i = 0; i < CELL * CELL; ++i) {
            int y = GROUP_Y * CELL + i / CELL, x = cell * CELL + i % CELL;
            float power = y < height && x < columns ? whitened(spectra, GROUP_Z, y, x, height, width) : -1.0f;
            best = power > peak ? i : best;
            peak = power > peak ? power : peak;
        }
        int y = GROUP_Y * CELL + best / CELL, x = cell * CELL + best % CELL;
        NO_UNROLL for (int i = -RADIUS; i < RADIUS; ++i) {
            ring += whitened(spectra, GROUP_Z, y - RADIUS, x + i, height, width);
            ring += whitened(spectra, GROUP_Z, y + RADIUS, x - i, height, width);
            ring += whitened(spectra, GROUP_Z, y + i, x + RADIUS, height, width);
            ring += whitened(spectra, GROUP_Z, y - i, x - RADIUS, height, width);
        }
        i64 at = row_start(GROUP_Z, GROUP_Y, (height + CELL - 1) / CELL, across) + cell;
        contrast[at] = peak / (ring / (8 * RADIUS) + 1e-20f);
        which[at] = (uchar)best;
    }
}

// An item owns a bin of a patch. `centres` holds a plane, a row and a column for each patch.
KERNEL void patches(GRID, GLOBAL const float *RESTRICT spectra, int height, int width,
                    GLOBAL const int *RESTRICT centres, int count, GLOBAL float *RESTRICT dst) {
    if (ITEM_X >= count * SIDE * SIDE)
        return;
    GLOBAL const int *centre = centres + ITEM_X / (SIDE * SIDE) * 3;
    float re, im;
    bin_at(spectra, centre[0], centre[1] + ITEM_X / SIDE % SIDE - RADIUS, centre[2] + ITEM_X % SIDE - RADIUS,
           height, width, &re, &im);
    dst[2 * ITEM_X] = re;
    dst[2 * ITEM_X + 1] = im;
}
