// The GPU's way of sliding histograms down: a team of items to each of a group's `columns` windows.
//
// Neighbouring items belong to neighbouring windows, so their loads are coalesced and their counts lie in
// different banks. Counts are packed into words, `bits` each. They are in local memory where at least four
// windows fit there, and otherwise in the group's part of a scratch buffer.

#if !CPU_SCHEDULE
#define LOCAL_WORDS 5632

typedef struct {
    LOCAL uint *near;
    GLOBAL uint *far;
    int in_local, columns, bits;
} Counts;

INLINE int word_of(Counts c, int cell) { return (cell * c.bits >> 5) * c.columns; }

INLINE int field_of(Counts c, int cell, uint word) {
    return (int)(word >> (cell * c.bits & 31) & 0xffffffffu >> (32 - c.bits));
}

INLINE int count_in(Counts c, int cell) {
    return field_of(c, cell, c.in_local ? c.near[word_of(c, cell)] : c.far[word_of(c, cell)]);
}

// The lower of the count's values before and after.
INLINE int change_count(Counts c, int cell, int sign) {
    uint change = (uint)sign << (cell * c.bits & 31);
    int at = word_of(c, cell);
    uint word = c.in_local ? ATOMIC_ADD(c.near + at, change) : ATOMIC_ADD(c.far + at, change);
    return field_of(c, cell, word) - (sign < 0);
}

// What each item has added to its window's totals.
typedef struct {
    i64 logs[HISTOGRAMS][GROUP], squares[SQUARED][GROUP];
    int pairs[GROUP];
} Shares;

// One item's part of adding or removing a line, which starts at column x of the image.
INLINE void change_line(Counts c, LOCAL Shares *shares, int id, Frame f, GLOBAL const Layout *layout,
                        GLOBAL const i64 *table, Offset o, int y, int x, int sign) {
    int pairs = 0, team = GROUP / c.columns;
    NO_UNROLL for (int h = 0; h < HISTOGRAMS; ++h) {
        int start = layout->starts[h], peaks = h == JOINT ? layout->peaks : 0;
        int diagonal = h == JOINT && f.symmetric ? layout->diagonal : 0;
        if (!start)
            continue;
        i64 change = 0;
        pairs = 0;
        for (int k = id / c.columns; k < o.wide; k += team) {
            int i = codes_at(f, y, x + k) - 1, j = codes_at(f, y + o.dy, x + k + o.dx) - 1;
            if ((i | j) >= 0) {
                int met = change_count(c, start + cell_of(f, h, i, j), sign) + (i == j ? diagonal : 0);
                change += table[met];
                ++pairs;
                if (peaks)
                    change_count(c, peaks + met, sign);
            }
        }
        shares->logs[h][id] += sign * (change >> layout->shift);
        if (h < SQUARED)
            shares->squares[h][id] += sign * (change & (((i64)1 << layout->shift) - 1));
    }
    shares->pairs[id] += sign * pairs;
}

// Cell `above + n` is how many cells hold more than n, so the largest count is the first n where that is 0.
INLINE int find_peak(Counts c, int above, int peak) {
    while (count_in(c, above + peak))
        ++peak;
    while (peak > 0 && !count_in(c, above + peak - 1))
        --peak;
    return peak;
}

INLINE Totals totals_of(LOCAL const Shares *shares, int id, int columns, GLOBAL const Layout *layout) {
    Totals t;
    t.pairs = 0;
    for (int item = id; item < GROUP; item += columns)
        t.pairs += shares->pairs[item];
    UNROLL for (int h = 0; h < HISTOGRAMS; ++h) {
        i64 logs = 0, squares = 0;
        for (int item = layout->starts[h] ? id : GROUP; item < GROUP; item += columns) {
            logs += shares->logs[h][item];
            squares += h < SQUARED ? shares->squares[h % SQUARED][item] : 0;
        }
        t.logs[h] = logs;
        if (h < SQUARED)
            t.squares[h] = squares;
    }
    return t;
}
#endif
