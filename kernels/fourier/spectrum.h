// Complex vectors, and the layout in which a spectrum stays between its transforms.
//
// A cell is LANES real parts and then LANES imaginary parts, of neighbouring columns. Under the GPU schedule
// that is plain complex64, row by row. Under the CPU schedule a spectrum is a list of strips, one cell wide,
// so that a column transform works on contiguous memory; its rows are in the order that the transform leaves.
// The host gives whatever depends on the frequency as tables in the same order.

// `x` is the real part and `y` the imaginary one, as in cuFFT.
#if LANES == 1
typedef float2 Complex; // Mesa miscompiles a private array of structs
#else
typedef struct {
    vfloat x, y;
} Complex;
#endif

INLINE Complex complex_of(vfloat re, vfloat im) {
    Complex z;
    z.x = re;
    z.y = im;
    return z;
}
INLINE Complex complex_zero(void) { return complex_of(splat(0.0f), splat(0.0f)); }
INLINE Complex plus(Complex a, Complex b) { return complex_of(a.x + b.x, a.y + b.y); }
INLINE Complex minus(Complex a, Complex b) { return complex_of(a.x - b.x, a.y - b.y); }
INLINE Complex scaled(Complex a, vfloat s) { return complex_of(a.x * s, a.y * s); }
INLINE Complex plus_scaled(Complex a, Complex b, float s) { return complex_of(a.x + b.x * s, a.y + b.y * s); }
INLINE Complex conjugate(Complex a) { return complex_of(a.x, -a.y); }
INLINE Complex exchanged(Complex a) { return complex_of(a.y, a.x); }
INLINE vfloat power_of(Complex a) { return a.x * a.x + a.y * a.y; }
INLINE Complex times(Complex a, Complex b) {
    return complex_of(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

// Entry i of a complex64 table, in every lane.
INLINE Complex table_entry(GLOBAL const float *table, int i) {
    return complex_of(splat(table[2 * i]), splat(table[2 * i + 1]));
}

// `at` counts complex numbers, and is a multiple of LANES.
#if LANES == 1
INLINE Complex load_cell(GLOBAL const float *cells, i64 at) { return ((GLOBAL const Complex *)cells)[at]; }
INLINE void store_cell(GLOBAL float *cells, i64 at, Complex value) { ((GLOBAL Complex *)cells)[at] = value; }
#else
INLINE Complex load_cell(GLOBAL const float *cells, i64 at) {
    return complex_of(load(cells + 2 * at), load(cells + 2 * at + LANES));
}
INLINE void store_cell(GLOBAL float *cells, i64 at, Complex value) {
    store(cells + 2 * at, value.x);
    store(cells + 2 * at + LANES, value.y);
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
