// A grid of nodes, each joined to its four neighbours and to the ground by conductances. The grid is a
// torus, and a border is a seam of conductance 0. A group owns one row, and its items share it.

#define THE_NETWORK east, east_type, south, south_type, leak, leak_type
#define FLOATS(name) name, PIXEL_FLOAT32
#define FOR_ROW(x, width) for (int x = LOCAL_ID * LANES; x < (width); x += GROUP * LANES)

// Where a row, the rows around it and its plane begin, and where the plane ends.
typedef struct {
    i64 here, above, below, first, end;
    int width;
} Rows;

// Values at a node and at its neighbours, or the conductances from a node to the ground and to them.
typedef struct {
    vfloat centre, north, south, west, east;
} Cross;

// With `shift` 1, these are the rows of the next coarser grid that hold row y and the rows around it.
INLINE Rows rows_at(int plane, int y, int height, int width, int shift) {
    Rows rows;
    rows.width = (width + shift) >> shift;
    rows.first = row_start(plane, 0, (height + shift) >> shift, rows.width);
    rows.end = rows.first + (i64)((height + shift) >> shift) * rows.width;
    rows.here = rows.first + (i64)(y >> shift) * rows.width;
    rows.above = rows.first + (i64)((y > 0 ? y - 1 : height - 1) >> shift) * rows.width;
    rows.below = rows.first + (i64)((y + 1 < height ? y + 1 : 0) >> shift) * rows.width;
    return rows;
}

#if LANES > 1
static __attribute__((noinline)) void clamped_run(float *part, PIXELS(src), i64 at, i64 first, i64 end) {
    NO_UNROLL for (int i = 0; i < LANES; ++i, ++at) part[i] =
        pixel(src, src_type, at < first ? first : (at < end ? at : end - 1));
}
#endif

// Lanes beyond a row run on into the next. Nothing uses them, and so only a plane's ends are slow.
INLINE vfloat run_at(PIXELS(src), i64 at, Rows rows) {
#if LANES > 1
    if (at >= rows.first && at + LANES <= rows.end)
        return pixels(src, src_type, at, LANES);
    float part[LANES];
    clamped_run(part, src, src_type, at, rows.first, rows.end);
    return load_private(part);
#else
    return at >= rows.first && at < rows.end ? pixel(src, src_type, at) : 0.0f;
#endif
}

INLINE vfloat with_lane(vfloat v, int lane, float value) { return lane_numbers() == lane ? splat(value) : v; }

INLINE vfloat west_of(PIXELS(src), Rows rows, int x) {
    vfloat v = run_at(src, src_type, rows.here + x - 1, rows);
    return x ? v : with_lane(v, 0, pixel(src, src_type, rows.here + rows.width - 1));
}

INLINE Cross values_at(GLOBAL const float *src, Rows rows, int x) {
    Cross v;
    v.centre = run_at(FLOATS(src), rows.here + x, rows);
    v.north = run_at(FLOATS(src), rows.above + x, rows);
    v.south = run_at(FLOATS(src), rows.below + x, rows);
    v.west = west_of(FLOATS(src), rows, x);
    v.east = run_at(FLOATS(src), rows.here + x + 1, rows);
    if (x + LANES >= rows.width)
        v.east = with_lane(v.east, rows.width - 1 - x, src[rows.here]);
    return v;
}

INLINE Cross links_at(PIXELS(east), PIXELS(south), PIXELS(leak), Rows rows, int x) {
    Cross g;
    g.centre = run_at(leak, leak_type, rows.here + x, rows);
    g.north = run_at(south, south_type, rows.above + x, rows);
    g.south = run_at(south, south_type, rows.here + x, rows);
    g.west = west_of(east, east_type, rows, x);
    g.east = run_at(east, east_type, rows.here + x, rows);
    return g;
}

INLINE vfloat total_of(Cross g) { return g.centre + (g.north + g.south) + (g.west + g.east); }

// Taking the differences first keeps a small current exact between large voltages.
INLINE vfloat outflow(Cross g, Cross v) {
    return g.centre * v.centre + (g.north * (v.centre - v.north) + g.south * (v.centre - v.south)) +
           (g.west * (v.centre - v.west) + g.east * (v.centre - v.east));
}

INLINE Cross added(Cross a, float weight, Cross b) {
    Cross sum = {a.centre + weight * b.centre, a.north + weight * b.north, a.south + weight * b.south,
                 a.west + weight * b.west, a.east + weight * b.east};
    return sum;
}

INLINE vfloat inside(vfloat v, int count) { return lane_numbers() < count ? v : splat(0.0f); }

// Every other lane of two vectors, from lane `first` on.
INLINE vfloat alternate(vfloat a, vfloat b, const int first) {
    vfloat v = a;
    UNROLL for (int i = 0; i < LANES; ++i) {
        int from = 2 * i + first;
        LANE(v, i) = from < LANES ? LANE(a, from % LANES) : LANE(b, from % LANES);
    }
    return v;
}

INLINE vfloat pair_sums(vfloat a, vfloat b) { return alternate(a, b, 0) + alternate(a, b, 1); }

// A coarse row, as the fine columns from x + dx on see it. In a vector, x is even.
INLINE vfloat doubled(GLOBAL const float *coarse, i64 row, Rows rows, int x, const int dx) {
    vfloat from = run_at(FLOATS(coarse), row + ((x + dx) >> 1), rows), v = from;
    UNROLL for (int i = 0; i < LANES; ++i) LANE(v, i) = LANE(from, (i + (dx & 1)) / 2);
    return v;
}

// `rows` are the coarse grid's; x and `width` the fine one's.
INLINE Cross coarse_values_at(GLOBAL const float *coarse, Rows rows, int x, int width) {
    Cross v = {doubled(coarse, rows.here, rows, x, 0), doubled(coarse, rows.above, rows, x, 0),
               doubled(coarse, rows.below, rows, x, 0), doubled(coarse, rows.here, rows, x, -1),
               doubled(coarse, rows.here, rows, x, 1)};
    if (x == 0)
        v.west = with_lane(v.west, 0, coarse[rows.here + rows.width - 1]);
    if (x + LANES >= width)
        v.east = with_lane(v.east, width - 1 - x, coarse[rows.here]);
    return v;
}
