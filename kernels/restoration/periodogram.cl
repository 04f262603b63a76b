// The power of each frequency, summed over the blocks of an image. An item owns one frequency.

KERNEL void total_power(GRID, GLOBAL const float *RESTRICT spectra, int blocks, int rows, int columns,
                        GLOBAL float *RESTRICT power) {
    FOR_PIXELS (x, columns) {
        float sum = 0.0f;
        for (int block = 0; block < blocks; ++block) {
            i64 at = 2 * (row_start(GROUP_Z * blocks + block, GROUP_Y, rows, columns) + x);
            sum += spectra[at] * spectra[at] + spectra[at + 1] * spectra[at + 1];
        }
        power[row_start(GROUP_Z, GROUP_Y, rows, columns) + x] = sum;
    }
}
