// Any bin of a whole spectrum, from the half that NumPy's layout keeps: the other half is its mirror image,
// conjugated. `width` is the image's.
INLINE void bin_at(GLOBAL const float *spectra, int plane, int y, int x, int height, int width, float *re,
                   float *im) {
    y = fold(y, height, MODE_WRAP);
    x = fold(x, width, MODE_WRAP);
    int mirrored = 2 * x > width;
    i64 at =
        row_start(plane, mirrored && y ? height - y : y, height, width / 2 + 1) + (mirrored ? width - x : x);
    *re = spectra[2 * at];
    *im = mirrored ? -spectra[2 * at + 1] : spectra[2 * at + 1];
}
