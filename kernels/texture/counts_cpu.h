// The CPU's way of sliding histograms down: 16 neighbouring windows at once.
//
// A cell holds the counts of all 16 in one vector, so a pair enters every window that covers it in a single
// update. The counts that it met are then looked up in the table, which no later update has to wait for.
// Cells on the diagonal, and those that take missing pairs, count from the start of their part of the table.

#if CPU_SCHEDULE
#define WINDOWS 16
#define AHEAD 3 // rows; a CPU does not foresee a walk down a column
#define LONGEST_LINE (WINDOWS * 101 + LANES)

#if WIDE_COUNTS
typedef uint Count;
typedef uint16 Cell;
#else
typedef ushort Count;
typedef ushort16 Cell;
#endif

typedef struct {
    GLOBAL Cell *cells;
    GLOBAL const i64 *table;
    Layout layout;
    int lead;              // any histogram in use
    int held;              // pairs in each window, missing ones included
    int peaks[2][WINDOWS]; // off the diagonal, and on it
    i64 logs[HISTOGRAMS][WINDOWS] __attribute__((aligned(128))), squares[HISTOGRAMS][WINDOWS];
} Strip;

INLINE void start_strip(Strip *s, Frame f) {
    for (int i = 0; i < s->layout.cells; ++i)
        s->cells[i] = (Cell)(i < HISTOGRAMS ? s->layout.missing : 0);
    for (int i = 0; f.symmetric && s->layout.starts[JOINT] && i < f.levels; ++i)
        s->cells[s->layout.starts[JOINT] + i] = (Cell)(s->layout.diagonal);
    for (int h = 0; h < HISTOGRAMS; ++h)
        s->lead = s->layout.starts[h] ? h : s->lead;
}

// Notes in `met` the lower of each count's values before and after.
INLINE void update(GLOBAL Cell *cells, const int *line, Cell *met, int span, int wide, int apart,
                   const int enters) {
    Cell place = (Cell)(0) - (Cell)(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15) * (Count)apart;
    _Pragma("unroll 2") for (int k = 0; k < span; ++k, place += (Count)1) {
        GLOBAL Cell *cell = (GLOBAL Cell *)((GLOBAL char *)cells + (uint)line[k]);
        Cell covered = __builtin_astype(place < (Count)wide, Cell), before = *cell; // all bits set: -1
        Cell after = enters ? before - covered : before + covered;
        *cell = after;
        met[k] = enters ? before : after;
    }
}

INLINE void look_up(i64 *changes, GLOBAL const i64 *table, const Count *met, int wide, const int apart) {
    NO_UNROLL for (int first = 0; first < WINDOWS; first += 8) {
        i64 sums[8] = {0};
        const volatile Count *at = met + first * (apart * WINDOWS + 1); // plain loads beat a gather here
        NO_UNROLL for (int k = 0; k < wide; ++k, at += WINDOWS) {
            UNROLL for (int i = 0; i < 8; ++i) sums[i] += table[at[i * (apart * WINDOWS + 1)]];
        }
        UNROLL for (int i = 0; i < 8; ++i)((volatile i64 *)changes)[first + i] = sums[i];
    }
}

// Adds or removes one line of the windows from column x0 of the maps on.
static __attribute__((noinline)) void change_line(Strip *s, const Frame *frame, Offset o, int y, int x0,
                                                  int sign) {
    Frame f = *frame;
    int line[LONGEST_LINE] __attribute__((aligned(64)));
    Cell met[LONGEST_LINE];
    i64 changes[WINDOWS];
    // Windows that do not overlap are put side by side.
    int apart = imin(f.step, o.wide), span = (WINDOWS - 1) * apart + o.wide;
    int piece = f.step > o.wide ? o.wide : span, shift = s->layout.shift;
    s->held += sign * o.wide;
    GLOBAL const ushort *coming =
        f.codes + (i64)(y + imax(o.dy, 0) + AHEAD) * f.width + x0 * f.step - f.radius;
    for (int k = 0; k < WINDOWS + 2 * f.radius + 31; k += 32)
        PREFETCH(coming + k);
    for (int h = 0; h <= s->lead; ++h) {
        int start = s->layout.starts[h];
        if (!start)
            continue;
        for (int at = 0, x = x0 * f.step + o.left; at < span; at += piece, x += f.step) {
            for (int k = 0; k < piece; k += LANES) {
                vint i = codes_at(f, y, x + k) - 1, j = codes_at(f, y + o.dy, x + k + o.dx) - 1;
                vint cell = (i | j) < 0 ? splat_int(h) : start + cell_of(f, h, i, j);
                STORE_LANES(PRIVATE, int, line + at + k, cell * (int)sizeof(Cell));
            }
        }
        if (sign > 0)
            update(s->cells, line, met, span, o.wide, apart, 1);
        else
            update(s->cells, line, met, span, o.wide, apart, 0);
        if (apart == 1)
            look_up(changes, s->table, (const Count *)met, o.wide, 1);
        else
            look_up(changes, s->table, (const Count *)met, o.wide, apart);
        i64 negate = sign > 0 ? 0 : -1;
        for (int i = 0; i < WINDOWS; ++i) {
            s->logs[h][i] += ((i64)((u64)changes[i] >> shift) ^ negate) - negate;
            s->squares[h][i] += ((changes[i] & (((i64)1 << shift) - 1)) ^ negate) - negate;
        }
        if (h == JOINT && s->layout.peaks) {
            GLOBAL Count *above = (GLOBAL Count *)(s->cells + s->layout.peaks);
            for (int k = 0; k < o.wide; ++k) {
                UNROLL for (int i = 0; i < WINDOWS; ++i)
                    above[((const Count *)(met + i * apart + k))[i] * WINDOWS + i] += sign;
            }
        }
    }
}

INLINE void fetch_ahead(CountMaps to, int wanted, Maps maps, i64 at) {
    GLOBAL float *all[] = {
        to.asm_, to.energy, to.max_probability, to.entropy,     to.sum_entropy, to.difference_entropy,
        to.imc1, to.imc2,   to.unser_entropy,   to.unser_energy};
    UNROLL for (int k = 0; k < 10; ++k) {
        if (WANTS(k))
            PREFETCH(all[k] + at + WINDOWS - 1);
    }
    if (maps.layers < maps.matrices)
        PREFETCH(maps.tally + at + WINDOWS - 1);
}

// `above[c]` is how many cells hold more than c, so the largest count is the first c at which that is 0.
INLINE int find_peak(int *peak, GLOBAL const Count *above) {
    int c = *peak;
    while (above[c * WINDOWS])
        ++c;
    while (c > 0 && !above[(c - 1) * WINDOWS])
        --c;
    return *peak = c;
}

INLINE Totals totals_of(Strip *s, int first) {
    Totals t;
    t.pairs = t.peak = splat_int(0);
    GLOBAL const Count *missing = (GLOBAL const Count *)(s->cells + s->lead) + first;
    UNROLL for (int i = 0; i < LANES; ++i) LANE(t.pairs, i) = missing[i];
    t.pairs = s->held + s->layout.missing - t.pairs;
    UNROLL for (int h = 0; h < HISTOGRAMS; ++h) t.logs[h] = *(const vlong *)(s->logs[h] + first);
    UNROLL for (int h = 0; h < SQUARED; ++h) t.squares[h] = *(const vlong *)(s->squares[h] + first);
    if (s->layout.peaks) {
        int peak[LANES];
        NO_UNROLL for (int i = 0; i < LANES; ++i) {
            GLOBAL const Count *above = (GLOBAL const Count *)(s->cells + s->layout.peaks) + first + i;
            peak[i] = imax(find_peak(&s->peaks[0][first + i], above),
                           2 * find_peak(&s->peaks[1][first + i], above + s->layout.diagonal * WINDOWS));
        }
        t.peak = LOAD_LANES(PRIVATE, int, peak);
    }
    return t;
}
#endif
