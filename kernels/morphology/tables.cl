// Between label images and tables with an entry for each label. Plane z's entries start at starts[z].

// A group owns a row.
KERNEL void row_maxima(GRID, GLOBAL const int *RESTRICT labels, int height, int width,
                       GLOBAL int *RESTRICT maxima) {
    SHARED int largest;
    GLOBAL const int *row = labels + row_start(GROUP_Z, GROUP_X, height, width);
    if (LOCAL_ID == 0)
        largest = 0;
    BARRIER();
    int own = 0;
    for (int x = LOCAL_ID; x < width; x += GROUP)
        own = imax(own, row[x]);
    ATOMIC_MAX(&largest, own);
    BARRIER();
    if (LOCAL_ID == 0)
        maxima[(i64)GROUP_Z * height + GROUP_X] = largest;
}

// Counts the marked pixels of each label. Marks lie on objects, so a run of them has one label.
KERNEL void tally(GRID, GLOBAL const int *RESTRICT labels, GLOBAL const u64 *RESTRICT marked, int height,
                  int width, int words, GLOBAL const i64 *RESTRICT starts, GLOBAL uint *table) {
    FOR_WORD_ROWS (y, height, words) {
        GLOBAL const int *row = labels + row_start(GROUP_Z, y, height, width);
        FOR_WORDS (j, words) {
            for (u64 word = marked[row_start(GROUP_Z, y, height, words) + j]; word;) {
                u64 rest = word & (word + (word & (0 - word)));
                int x = 64 * j + count_ones(through_lowest(word)) - 1;
                ATOMIC_ADD(table + starts[GROUP_Z] + row[x], (uint)count_ones(word ^ rest));
                word = rest;
            }
        }
    }
}

// Replaces each label by its entry, of one byte or of four.
KERNEL void look_up(GRID, GLOBAL const int *RESTRICT labels, int height, int width,
                    GLOBAL const i64 *RESTRICT starts, GLOBAL const int *RESTRICT table, int size,
                    GLOBAL void *RESTRICT dst) {
    i64 row = row_start(GROUP_Z, GROUP_Y, height, width);
    table += starts[GROUP_Z];
    FOR_PIXELS (x, width) {
        if (size == 1)
            ((GLOBAL uchar *)dst)[row + x] = (uchar)table[labels[row + x]];
        else
            ((GLOBAL int *)dst)[row + x] = table[labels[row + x]];
    }
}
