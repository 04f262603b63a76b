// Complex vectors, and the layout in which a spectrum stays between its transforms.
//
// A cell is LANES real parts and then LANES imaginary parts, of neighbouring columns. Under the GPU schedule
// that is plain complex64, row by row. Under the CPU schedule a spectrum is a list of strips, one cell wide,
// so that a column transform works on contiguous memory; its rows are in the order that the transform leaves.
// The host gives whatever depends on the frequency as tables in the same order.

typedef struct {
    vfloat re, im;
} Complex;

INLINE Complex complex_of(vfloat re, vfloat im) {
    Complex z;
    z.re = re;
    z.im = im;
    return z;
}
INLINE Complex complex_zero(void) { return complex_of(splat(0.0f), splat(0.0f)); }
INLINE Complex plus(Complex a, Complex b) { return complex_of(a.re + b.re, a.im + b.im); }
INLINE Complex minus(Complex a, Complex b) { return complex_of(a.re - b.re, a.im - b.im); }
INLINE Complex scaled(Complex a, vfloat s) { return complex_of(a.re * s, a.im * s); }
INLINE Complex plus_scaled(Complex a, Complex b, float s) {
    return complex_of(a.re + b.re * s, a.im + b.im * s);
}
INLINE Complex conjugate(Complex a) { return complex_of(a.re, -a.im); }
INLINE Complex exchanged(Complex a) { return complex_of(a.im, a.re); }
INLINE vfloat power_of(Complex a) { return a.re * a.re + a.im * a.im; }
INLINE Complex times(Complex a, Complex b) {
    return complex_of(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
}

// Entry i of a complex64 table, in every lane.
INLINE Complex table_entry(GLOBAL const float *table, int i) {
    return complex_of(splat(table[2 * i]), splat(table[2 * i + 1]));
}

// `at` counts complex numbers, and is a multiple of LANES.
#if LANES == 1
INLINE Complex load_cell(GLOBAL const float *cells, i64 at) {
    float2 z = ((GLOBAL const float2 *)cells)[at];
    return complex_of(z.x, z.y);
}
INLINE void store_cell(GLOBAL float *cells, i64 at, Complex value) {
    float2 z;
    z.x = value.re;
    z.y = value.im;
    ((GLOBAL float2 *)cells)[at] = z;
}
#else
INLINE Complex load_cell(GLOBAL const float *cells, i64 at) {
    return complex_of(load(cells + 2 * at), load(cells + 2 * at + LANES));
}
INLINE void store_cell(GLOBAL float *cells, i64 at, Complex value) {
    store(cells + 2 * at, value.re);
    store(cells + 2 * at + LANES, value.im);
}
#endif

// For kernels started by `Program.over_pixels` on a spectrum's shape, (planes, lines, span), which loop with
// FOR_VECTORS (x, span): the indices into the tables of rows and of columns.
#if CPU_SCHEDULE
#define BIN_ROW(x) ((x) / LANES)
#define BIN_COLUMN(x) (GROUP_Y * LANES)
#else
#define BIN_ROW(x) GROUP_Y
#define BIN_COLUMN(x) (x)
#endif
