// Binary planes at one bit a pixel. Column x is bit x % 64 of word x / 64, and bits past the width are 0.

#define ALL_ONES (~(u64)0)

// The word, or zeros outside the plane.
INLINE u64 word_at(GLOBAL const u64 *plane, int y, int j, int height, int words) {
    return y >= 0 && y < height && j >= 0 && j < words ? plane[(i64)y * words + j] : 0;
}

// Each pixel's neighbour `n` places to the west or the east, given the next word on that side.
#define FAR_WEST(word, west, n) ((word) << (n) | (west) >> (64 - (n)))
#define FAR_EAST(word, east, n) ((word) >> (n) | (east) << (64 - (n)))
#define FROM_WEST(word, west) FAR_WEST(word, west, 1)
#define FROM_EAST(word, east) FAR_EAST(word, east, 1)

// The bits up to and including the lowest one that is set.
INLINE u64 through_lowest(u64 word) { return word ^ (word - 1); }

// The first `count` bits, for any count.
INLINE u64 first_bits(int count) { return count >= 64 ? ALL_ONES : ((u64)1 << imax(count, 0)) - 1; }

// Where the runs of one word start, and where they touch those of the row above. Each pair of touching runs
// is marked once, at the start of the one that starts later; there both are the latest run of their row.
typedef struct {
    u64 starts, starts_above;
    u64 continuing; // starts that touch a run above which began no later
    u64 merging;    // starts above that touch a run of this row which began earlier
} Contacts;

INLINE Contacts contacts_of(u64 word, u64 west, u64 above, u64 above_west, int diagonal) {
    u64 before = FROM_WEST(word, west), before_above = FROM_WEST(above, above_west);
    Contacts c;
    c.starts = word & ~before;
    c.starts_above = above & ~before_above;
    c.continuing = c.starts & (diagonal ? above | before_above : above);
    c.merging = c.starts_above & (diagonal ? before : before & word);
    return c;
}

INLINE Contacts contacts_at(GLOBAL const u64 *plane, int y, int j, int height, int words, int diagonal) {
    return contacts_of(word_at(plane, y, j, height, words), word_at(plane, y, j - 1, height, words),
                       word_at(plane, y - 1, j, height, words), word_at(plane, y - 1, j - 1, height, words),
                       diagonal);
}

// For kernels started by `_bits.over_words`. A CPU item owns WORD_ROWS whole rows, a GPU item one word.
#if CPU_SCHEDULE
#define WORD_ROWS 32
#define FOR_WORD_ROWS(y, height, words)                                                                      \
    for (int y = GROUP_X * WORD_ROWS; y < imin((GROUP_X + 1) * WORD_ROWS, height); ++y)
#define FOR_WORDS_BY(j, words, step) for (int j = 0; j < (words); j += step)
#else
#define FOR_WORD_ROWS(y, height, words)                                                                      \
    for (int y = ITEM_X / (words), y##_once = y < (height); y##_once; y##_once = 0)
#define FOR_WORDS_BY(j, words, step) for (int j = ITEM_X % (words), j##_once = 1; j##_once; j##_once = 0)
#endif
#define FOR_WORDS(j, words) FOR_WORDS_BY (j, words, 1)
