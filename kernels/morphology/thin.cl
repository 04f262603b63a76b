// One parallel step of thinning on packed planes, 64 pixels at a time. `_thinning_rules.py` states the rules.
//
// A rule either deletes pixels or marks them for the next rule, which finds the marks in `marks`. `stamps`
// gets `stamp` when a pixel goes.

#define ZHANG_SUEN 0 // and 1
#define MARK_EDGES 2
#define HOLT 3
#define STAIRCASE 4  // and 5
#define STENTIFORD 6 // to 9
#define PEEL 10      // to 13
#define MARK_BUMPS 14
#define SMOOTH 15
#define ACUTE 16 // to 18

typedef struct {
    u64 c, n, ne, e, se, s, sw, w, nw;
} Around;

INLINE Around around(GLOBAL const u64 *plane, int y, int j, int height, int words) {
    Around p;
#define WORD(dy, dj) word_at(plane, y + dy, j + dj, height, words)
    p.c = WORD(0, 0);
    p.n = WORD(-1, 0);
    p.s = WORD(1, 0);
    p.w = from_west(p.c, WORD(0, -1));
    p.e = from_east(p.c, WORD(0, 1));
    p.nw = from_west(p.n, WORD(-1, -1));
    p.ne = from_east(p.n, WORD(-1, 1));
    p.sw = from_west(p.s, WORD(1, -1));
    p.se = from_east(p.s, WORD(1, 1));
    return p;
}

INLINE u64 one_of(u64 a, u64 b, u64 c, u64 d) { return (a ^ b ^ c ^ d) & ~((a & b) | (c & d)); }

// Where at least two, or three, of the neighbours are set.
INLINE u64 at_least(Around p, int three) {
    u64 all[8] = {p.n, p.ne, p.e, p.se, p.s, p.sw, p.w, p.nw}, once = 0, twice = 0, thrice = 0;
    UNROLL for (int i = 0; i < 8; ++i) {
        thrice |= twice & all[i];
        twice |= once & all[i];
        once |= all[i];
    }
    return three ? thrice : twice;
}

// Yokoi's connectivity number is 1.
INLINE u64 simple(Around p) {
    return one_of(~p.n & (p.ne | p.e), ~p.e & (p.se | p.s), ~p.s & (p.sw | p.w), ~p.w & (p.nw | p.n));
}

// The neighbours form one arc, of three to six.
INLINE u64 edge(Around p) {
    u64 one_arc = one_of((~p.n & p.ne) | (~p.ne & p.e), (~p.e & p.se) | (~p.se & p.s),
                         (~p.s & p.sw) | (~p.sw & p.w), (~p.w & p.nw) | (~p.nw & p.n));
    u64 two_clear =
        (~p.n & ~(p.nw & p.ne)) | (~p.e & ~(p.ne & p.se)) | (~p.s & ~(p.se & p.sw)) | (~p.w & ~(p.sw & p.nw));
    return p.c & one_arc & two_clear & at_least(p, 1);
}

// Pixels whose 2x2 block, to the south-east, is a whole object.
INLINE u64 lone_square(GLOBAL const u64 *plane, Around p, int y, int j, int height, int words) {
    u64 found = p.c & p.e & p.s & p.se & ~(p.sw | p.w | p.nw | p.n | p.ne);
    if (!found)
        return 0;
    u64 ring = WORD(2, 0) | from_west(WORD(2, 0), WORD(2, -1)) | from_east(WORD(2, 0), WORD(2, 1));
    for (int dy = -1; dy <= 2; ++dy)
        ring |= WORD(dy, 0) >> 2 | WORD(dy, 1) << 62;
    return found & ~ring;
}

// Pixels at the bottom of a notch that opens toward row y + toward.
INLINE u64 plugs(GLOBAL const u64 *plane, int y, int j, int height, int words, int toward, int pass) {
    u64 solid = ALL_ONES, left[2], right[2];
    UNROLL for (int i = 0; i < 5; ++i) {
        int dy = (2 - i) * toward;
        u64 west = WORD(dy, -1), word = WORD(dy, 0), east = WORD(dy, 1);
        if (i < 4)
            solid &= (word << 2 | west >> 62) & (word >> 2 | east << 62);
        if (i < 2) {
            solid &= ~word;
            left[i] = from_west(word, west);
            right[i] = from_east(word, east);
        } else {
            solid &= from_west(word, west) & word & from_east(word, east);
        }
    }
    u64 narrow = left[1] & right[1] & (pass == 2 ? left[0] & right[0] : left[0] | right[0]);
    u64 wide = (~left[0] & ~left[1] & right[0] & right[1]) | (left[0] & left[1] & ~right[0] & ~right[1]);
    return solid & (pass == 0 ? narrow | wide : narrow);
}

INLINE u64 chosen_by(int rule, GLOBAL const u64 *plane, GLOBAL const u64 *marks, int y, int j, int height,
                     int words) {
    Around p = around(plane, y, j, height, words);
    if (rule >= ACUTE)
        return plugs(plane, y, j, height, words, -1, rule - ACUTE) |
               plugs(plane, y, j, height, words, 1, rule - ACUTE);
    if (!(p.c & ~(p.n & p.e & p.s & p.w)))
        return 0;
    if (rule < MARK_EDGES) {
        u64 held = rule == ZHANG_SUEN ? p.e & p.s & (p.n | p.w) : p.n & p.w & (p.s | p.e);
        return edge(p) & ~held & ~lone_square(plane, p, y, j, height, words);
    }
    if (rule == MARK_EDGES)
        return edge(p);
    if (rule == HOLT || rule == SMOOTH) {
        Around m = around(marks, y, j, height, words);
        if (rule == HOLT)
            return m.c & ~((m.e & p.n & p.s) | (m.s & p.w & p.e) | (m.e & m.se & m.s));
        return m.c & ((p.n ^ m.n) | (p.ne ^ m.ne) | (p.e ^ m.e) | (p.se ^ m.se) | (p.s ^ m.s) |
                      (p.sw ^ m.sw) | (p.w ^ m.w) | (p.nw ^ m.nw));
    }
    if (rule == STAIRCASE)
        return p.c & p.n & ((p.e & ~p.ne & ~p.sw & ~(p.w & p.s)) | (p.w & ~p.nw & ~p.se & ~(p.e & p.s)));
    if (rule == STAIRCASE + 1)
        return p.c & p.s & ((p.e & ~p.se & ~p.nw & ~(p.w & p.n)) | (p.w & ~p.sw & ~p.ne & ~(p.e & p.n)));
    if (rule == MARK_BUMPS)
        return p.c & simple(p) & ~at_least(p, 1);
    int side = (rule - STENTIFORD) % 4;
    u64 outward = side == 0 ? p.n : side == 1 ? p.w : side == 2 ? p.s : p.e;
    u64 inward = side == 0 ? p.s : side == 1 ? p.e : side == 2 ? p.n : p.w;
    u64 loose = rule < PEEL ? inward & at_least(p, 0) : ~marks[(i64)y * words + j];
    return p.c & ~outward & loose & simple(p);
}

KERNEL void thin_step(GRID, GLOBAL const u64 *RESTRICT bits, GLOBAL const u64 *RESTRICT marks, int height,
                      int words, int rule, GLOBAL u64 *RESTRICT dst, GLOBAL int *stamps, int stamp) {
    SHARED int changed;
    if (LOCAL_ID == 0)
        changed = 0;
    BARRIER();
    i64 plane = row_start(GROUP_Z, 0, height, words);
    int marking = rule == MARK_EDGES || rule == MARK_BUMPS;
    u64 gone = 0;
    FOR_WORD_ROWS (y, height, words) {
        FOR_WORDS (j, words) {
            i64 at = plane + (i64)y * words + j;
            u64 chosen = bits[at] ? chosen_by(rule, bits + plane, marks + plane, y, j, height, words) : 0;
            dst[at] = marking ? chosen : bits[at] & ~chosen;
            gone |= chosen;
        }
    }
    if (gone && !marking)
        ATOMIC_OR(&changed, 1);
    BARRIER();
    if (LOCAL_ID == 0 && changed)
        ATOMIC_MAX(stamps, stamp);
}

// Object pixels from which the distance rises toward no neighbour by as much as these amounts.
KERNEL void ridges(GRID, GLOBAL const float *RESTRICT distance, int height, int width, float straight,
                   float diagonal, GLOBAL uchar *RESTRICT dst) {
    FOR_VECTORS (x, width) {
        vfloat own =
            extended_pixels(distance, PIXEL_FLOAT32, GROUP_Z, GROUP_Y, x, height, width, MODE_CONSTANT, 0.0f);
        vint ridge = own > 0.0f;
        for (int i = 0; i < 9; ++i) {
            vfloat other = extended_pixels(distance, PIXEL_FLOAT32, GROUP_Z, GROUP_Y + i / 3 - 1,
                                           x + i % 3 - 1, height, width, MODE_CONSTANT, 0.0f);
            ridge = ridge && other - own < (i % 2 ? straight : diagonal);
        }
        store_bytes(dst + row_start(GROUP_Z, GROUP_Y, height, width) + x, ridge & 1, width - x);
    }
}
