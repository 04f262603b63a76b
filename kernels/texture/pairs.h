// What the co-occurrence maps share: which pairs a window holds, and how a feature reaches its map.
//
// `codes` holds each pixel's level plus 1, and 0 where it is missing. A pair goes by its first pixel. Those
// of one offset in one window form a rectangle, whose rows are called lines.

#if LANES == 1
typedef i64 vlong;
INLINE vlong widened(vint v) { return v; }
#else
typedef WIDE(long) vlong;
INLINE vlong widened(vint v) { return CONVERT(long, v); }
#endif

// For magnitudes below 2^55. Two halves, since most CPUs convert only 32-bit integers in vectors.
INLINE vfloat as_real(vlong v) {
    return CONVERT(float, CONVERT(int, v >> 24)) * 16777216.0f + CONVERT(float, CONVERT(int, v) & 0xffffff);
}

typedef struct {
    GLOBAL const ushort *codes; // of one image
    int height, width, radius, step, levels, symmetric;
} Frame;

typedef struct {
    int dy, dx;
    int left, wide; // a line starts `left` columns from the window's centre, and holds `wide` pairs
} Offset;

INLINE Offset offset_at(Frame f, GLOBAL const int *offsets, int number) {
    int dy = offsets[2 * number], dx = offsets[2 * number + 1];
    Offset o = {dy, dx, imax(0, -dx) - f.radius, 2 * f.radius + 1 - iabs(dx)};
    return o;
}

// The lines that leave and enter, the ends excluded.
typedef struct {
    int leave, leave_end, enter, enter_end;
} Move;

// The window's way to the maps' row `row`, from nowhere if that is the row `first`, and out of the image if
// it is the row `end`.
INLINE Move move_to(Frame f, Offset o, int row, int first, int end) {
    int above = imax(0, -o.dy), below = imax(0, o.dy), y = row * f.step, before = y - f.step;
    int old_top = imax(before - f.radius, 0) + above, top = imax(y - f.radius, 0) + above;
    int old_bottom = imin(before + f.radius + 1, f.height) - below;
    int bottom = imin(y + f.radius + 1, f.height) - below;
    Move m = {old_top, imin(old_bottom, top), imax(old_bottom, top), bottom};
    if (row == first) {
        m.leave_end = m.leave;
        m.enter = top;
    } else if (row == end) {
        m.leave_end = old_bottom;
        m.enter = bottom;
    }
    return m;
}

INLINE vint codes_at(Frame f, int y, int x) {
    GLOBAL const ushort *row = f.codes + (i64)y * f.width;
    if (x >= 0 && x + LANES <= f.width)
        return load_ushorts(row + x, LANES);
    int part[LANES];
    NO_UNROLL for (int i = 0; i < LANES; ++i) part[i] = x + i >= 0 && x + i < f.width ? row[x + i] : 0;
    return LOAD_LANES(PRIVATE, int, part);
}

// Where a window has `matrices` of its own, they go to as many `layers` of a map, or are averaged in one.
typedef struct {
    int height, width, matrices, layers;
    GLOBAL ushort *tally; // for the average: how many matrices so far held a pair, at each pixel
} Maps;

// Up to LANES pixels of the maps, for one matrix.
typedef struct {
    i64 at;
    int count, blends;
    vint pairs, earlier;
    vfloat share;
} Place;

INLINE Place place_of(Maps maps, int image, int matrix, int row, int x, int count, vint pairs) {
    int averaged = maps.layers < maps.matrices;
    i64 layer = (i64)image * maps.layers + (averaged ? 0 : matrix);
    Place p = {(layer * maps.height + row) * maps.width + x, count, averaged && matrix > 0, pairs};
    p.earlier = p.blends ? load_ushorts(maps.tally + p.at, count) : splat_int(0);
    p.share = 1.0f / CONVERT(float, p.earlier + 1);
    if (averaged && matrix + 1 < maps.matrices)
        store_ushorts(maps.tally + p.at, p.earlier + ((pairs > 0) & 1), count);
    return p;
}

// A running mean, so that equal values stay exactly as they are.
INLINE void put(GLOBAL float *map, Place p, vfloat value) {
    vfloat old = p.blends ? load_floats(map + p.at, p.count) : splat(NOT_A_NUMBER);
    value = p.earlier > 0 ? old + (value - old) * p.share : value;
    store_floats(map + p.at, p.pairs > 0 ? value : old, p.count);
}

#define WANTS(number) (wanted >> (number) & 1)
