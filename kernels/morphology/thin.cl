// One parallel step of thinning on packed planes, a vector of words at a time. `_thinning_rules.py` states
// the rules.
//
// A rule either deletes pixels or marks them for the next rule, which finds the marks in `marks`. `stamps`
// gets `stamp` when a pixel goes.

#define ZHANG_SUEN 0 // and 1
#define MARK_EDGES 2
#define HOLT 3
#define STAIRCASE 4  // and 5
#define STENTIFORD 6 // to 9
#define PEEL 10      // to 13
#define MARK_BODIES 14
#define SMOOTH 15
#define ACUTE 16 // to 18

typedef struct {
    vword c, n, ne, e, se, s, sw, w, nw;
} Around;

INLINE Around around(GLOBAL const u64 *plane, int y, int j, int height, int words) {
    Around p;
#define WORD(dy, dj) words_at(plane, y + dy, j + dj, height, words)
    p.c = WORD(0, 0);
    p.n = WORD(-1, 0);
    p.s = WORD(1, 0);
    p.w = FROM_WEST(p.c, WORD(0, -1));
    p.e = FROM_EAST(p.c, WORD(0, 1));
    p.nw = FROM_WEST(p.n, WORD(-1, -1));
    p.ne = FROM_EAST(p.n, WORD(-1, 1));
    p.sw = FROM_WEST(p.s, WORD(1, -1));
    p.se = FROM_EAST(p.s, WORD(1, 1));
    return p;
}

INLINE vword one_of(vword a, vword b, vword c, vword d) { return (a ^ b ^ c ^ d) & ~((a & b) | (c & d)); }

// Where at least two of the neighbours are set, or three.
INLINE vword at_least(Around p, int count) {
    vword all[8] = {p.n, p.ne, p.e, p.se, p.s, p.sw, p.w, p.nw}, one = 0, two = 0, three = 0;
    UNROLL for (int i = 0; i < 8; ++i) {
        three |= two & all[i];
        two |= one & all[i];
        one |= all[i];
    }
    return count == 2 ? two : three;
}

// Yokoi's connectivity number is 1.
INLINE vword simple(Around p) {
    return one_of(~p.n & (p.ne | p.e), ~p.e & (p.se | p.s), ~p.s & (p.sw | p.w), ~p.w & (p.nw | p.n));
}

// The neighbours form one arc, of three to six.
INLINE vword edge(Around p) {
    vword one_arc = one_of((~p.n & p.ne) | (~p.ne & p.e), (~p.e & p.se) | (~p.se & p.s),
                           (~p.s & p.sw) | (~p.sw & p.w), (~p.w & p.nw) | (~p.nw & p.n));
    vword two_clear =
        (~p.n & ~(p.nw & p.ne)) | (~p.e & ~(p.ne & p.se)) | (~p.s & ~(p.se & p.sw)) | (~p.w & ~(p.sw & p.nw));
    return p.c & one_arc & two_clear & at_least(p, 3);
}

// Pixels whose 2x2 block, to the south-east, is a whole object.
INLINE vword lone_square(GLOBAL const u64 *plane, Around p, int y, int j, int height, int words) {
    vword found = p.c & p.e & p.s & p.se & ~(p.sw | p.w | p.nw | p.n | p.ne);
    if (!any_bit(found))
        return (vword)(0);
    vword ring = WORD(2, 0) | FROM_WEST(WORD(2, 0), WORD(2, -1)) | FROM_EAST(WORD(2, 0), WORD(2, 1));
    for (int dy = -1; dy <= 2; ++dy)
        ring |= FAR_EAST(WORD(dy, 0), WORD(dy, 1), 2);
    return found & ~ring;
}

// Pixels at the bottom of a notch that opens toward row y + toward.
INLINE vword plugs(GLOBAL const u64 *plane, int y, int j, int height, int words, int toward, int pass) {
    vword solid = (vword)(ALL_ONES), left[2], right[2];
    UNROLL for (int i = 0; i < 5; ++i) {
        int dy = (2 - i) * toward;
        vword west = WORD(dy, -1), word = WORD(dy, 0), east = WORD(dy, 1);
        if (i < 4)
            solid &= FAR_WEST(word, west, 2) & FAR_EAST(word, east, 2);
        if (i < 2) {
            solid &= ~word;
            left[i] = FROM_WEST(word, west);
            right[i] = FROM_EAST(word, east);
        } else {
            solid &= FROM_WEST(word, west) & word & FROM_EAST(word, east);
        }
    }
    vword narrow = left[1] & right[1] & (pass == 2 ? left[0] & right[0] : left[0] | right[0]);
    vword wide = (~left[0] & ~left[1] & right[0] & right[1]) | (left[0] & left[1] & ~right[0] & ~right[1]);
    return solid & (pass == 0 ? narrow | wide : narrow);
}

INLINE vword chosen_by(int rule, GLOBAL const u64 *plane, GLOBAL const u64 *marks, int y, int j, int height,
                       int words) {
    Around p = around(plane, y, j, height, words);
    if (rule >= ACUTE)
        return plugs(plane, y, j, height, words, -1, rule - ACUTE) |
               plugs(plane, y, j, height, words, 1, rule - ACUTE);
    if (rule == MARK_BODIES)
        return p.c & ((p.nw & p.n & p.ne) | (p.ne & p.e & p.se) | (p.se & p.s & p.sw) | (p.sw & p.w & p.nw));
    if (!any_bit(p.c & ~(p.n & p.e & p.s & p.w)))
        return (vword)(0);
    if (rule < MARK_EDGES) {
        vword held = rule == ZHANG_SUEN ? p.e & p.s & (p.n | p.w) : p.n & p.w & (p.s | p.e);
        return edge(p) & ~held & ~lone_square(plane, p, y, j, height, words);
    }
    if (rule == MARK_EDGES)
        return edge(p);
    if (rule == HOLT || rule == SMOOTH) {
        Around m = around(marks, y, j, height, words);
        if (rule == HOLT)
            return m.c & ~((m.e & p.n & p.s) | (m.s & p.w & p.e) | (m.e & m.se & m.s));
        return p.c & simple(p) & ~at_least(p, 3) & (m.n | m.ne | m.e | m.se | m.s | m.sw | m.w | m.nw);
    }
    if (rule == STAIRCASE)
        return p.c & p.n & ((p.e & ~p.ne & ~p.sw & ~(p.w & p.s)) | (p.w & ~p.nw & ~p.se & ~(p.e & p.s)));
    if (rule == STAIRCASE + 1)
        return p.c & p.s & ((p.e & ~p.se & ~p.nw & ~(p.w & p.n)) | (p.w & ~p.sw & ~p.ne & ~(p.e & p.n)));

    int side = (rule - STENTIFORD) % 4;
    vword outward = side == 0 ? p.n : side == 1 ? p.w : side == 2 ? p.s : p.e;
    vword inward = side == 0 ? p.s : side == 1 ? p.e : side == 2 ? p.n : p.w;
    vword loose = rule < PEEL ? inward & at_least(p, 2) : ~words_at(marks, y, j, height, words);
    return p.c & ~outward & loose & simple(p);
}

KERNEL void thin_step(GRID, GLOBAL const u64 *RESTRICT bits, GLOBAL const u64 *RESTRICT marks, int height,
                      int words, int rule, GLOBAL u64 *RESTRICT dst, GLOBAL int *stamps, int stamp) {
    SHARED int changed;
    if (LOCAL_ID == 0)
        changed = 0;
    BARRIER();
    i64 plane = row_start(GROUP_Z, 0, height, words);
    int marking = rule == MARK_EDGES || rule == MARK_BODIES;
    vword gone = (vword)(0);
    FOR_WORD_ROWS (y, height, words) {
        FOR_WORDS_BY (j, words, WORDS) {
            vword own = words_at(bits + plane, y, j, height, words);
            vword chosen =
                any_bit(own) ? chosen_by(rule, bits + plane, marks + plane, y, j, height, words) : own;
            store_words(dst + plane + (i64)y * words + j, marking ? chosen : own & ~chosen, words - j);
            gone |= chosen;
        }
    }
    if (any_bit(gone) && !marking)
        ATOMIC_OR(&changed, 1);
    BARRIER();
    if (LOCAL_ID == 0 && changed)
        ATOMIC_MAX(stamps, stamp);
}

// Object pixels from which the distance rises by less than `rises` toward each pixel of the 5x5 window. On
// the outline, only corners and thin lines count: the steps of a slanting side would pass too.
KERNEL void ridges(GRID, GLOBAL const float *RESTRICT distance, int height, int width,
                   GLOBAL const float *RESTRICT rises, GLOBAL uchar *RESTRICT dst) {
#define DISTANCE(dy, dx)                                                                                     \
    extended_pixels(distance, PIXEL_FLOAT32, GROUP_Z, GROUP_Y + dy, x + dx, height, width, MODE_CONSTANT,    \
                    0.0f)
    FOR_VECTORS (x, width) {
        vfloat own = DISTANCE(0, 0);
        vint ridge = own > 0.0f, crowd = splat_int(0);
        for (int i = 0; i < 25 && any_lane(ridge); ++i) {
            int dy = i / 5 - 2, dx = i % 5 - 2;
            vfloat other = DISTANCE(dy, dx);
            ridge = ridge && other - own < rises[i];
            crowd += (other > 0.0f) & (int)(dy * dy + dx * dx < 3);
        }
        ridge = ridge && (own > 1.2f || crowd <= 4);
        store_bytes(dst + row_start(GROUP_Z, GROUP_Y, height, width) + x, ridge & 1, width - x);
    }
}
