// Connected components by union-find over the runs of packed rows, in a fixed number of launches.
//
// Rows form bands: many rows on a CPU, where one item links a band alone, and one row on a GPU, where an
// item owns a word. The runs of band b are the nodes from 1 + b * capacity up to ends[b], in raster order,
// and `first` holds for each word the next node to start. A run with a seed in it is united with node 0.

#define NODES ((i64)bands * capacity + 1)

// The latest run that has started at the lowest bit of `marks`.
INLINE int run_at(int first, u64 starts, u64 marks) {
    return first + count_ones(starts & through_lowest(marks)) - 1;
}

INLINE void unite_contacts(GLOBAL volatile int *parent, Contacts c, u64 marks, int first, int first_above) {
    for (; marks; marks &= marks - 1)
        unite(parent, run_at(first, c.starts, marks), run_at(first_above, c.starts_above, marks));
}

INLINE void unite_seeds(GLOBAL volatile int *parent, u64 word, u64 starts, u64 seeds, int first) {
    // A carry from the start of each run stops at its first seed.
    u64 marks = ((word & ~seeds) + (word & ~(word << 1))) & word & seeds;
    for (; marks; marks &= marks - 1)
        unite(parent, run_at(first, starts, marks), 0);
}

// The pixels of `limit` that are not seeds, which alone need linking, and the pixels that touch a seed.
KERNEL void frontier(GRID, GLOBAL const u64 *RESTRICT limit, GLOBAL const u64 *RESTRICT seeds, int height,
                     int words, int diagonal, GLOBAL u64 *RESTRICT open, GLOBAL u64 *RESTRICT touching) {
    i64 plane = row_start(GROUP_Z, 0, height, words);
#define SEEDS(dy, dj) words_at(seeds + plane, y + dy, j + dj, height, words)
#define COLUMN(dj) (diagonal ? SEEDS(-1, dj) | SEEDS(0, dj) | SEEDS(1, dj) : SEEDS(0, dj))
    FOR_WORD_ROWS (y, height, words) {
        FOR_WORDS_BY (j, words, WORDS) {
            i64 at = plane + (i64)y * words + j;
            vword column = COLUMN(0), beside = FROM_WEST(column, COLUMN(-1)) | FROM_EAST(column, COLUMN(1));
            store_words(open + at, words_at(limit + plane, y, j, height, words) & ~SEEDS(0, 0), words - j);
            store_words(touching + at, beside | SEEDS(-1, 0) | SEEDS(1, 0), words - j);
        }
    }
}

#if CPU_SCHEDULE
KERNEL void plant(GRID, GLOBAL const u64 *RESTRICT bits, GLOBAL const u64 *RESTRICT seeds, int seeded,
                  int height, int words, int diagonal, int bands, int rows, int capacity,
                  GLOBAL int *RESTRICT first, GLOBAL int *RESTRICT ends, GLOBAL int *RESTRICT parent) {
    int top = GROUP_X * rows, next = 1 + GROUP_X * capacity;
    parent += GROUP_Z * NODES;
    for (int y = top; y < imin(top + rows, height); ++y) {
        i64 row = row_start(GROUP_Z, y, height, words);
        u64 west = 0, above_west = 0;
        for (i64 at = row; at < row + words; ++at) {
            u64 word = bits[at], above = y > top ? bits[at - words] : 0;
            int own = first[at] = next;
            if (word | west >> 63) {
                Contacts c = contacts_of(word, west, above, above_west, diagonal);
                int first_above = y > top ? first[at - words] : 0;
                for (u64 marks = c.starts; marks; marks &= marks - 1, ++next) {
                    int upper = run_at(first_above, c.starts_above, marks);
                    int continues = -(int)((c.continuing & marks & (0 - marks)) != 0);
                    parent[next] = next;
                    parent[next] =
                        parent[next + ((upper - next) & continues)]; // a branch would be a coin toss
                }
                unite_contacts(parent, c, c.merging, own, first_above);
                if (seeded)
                    unite_seeds(parent, word, c.starts, seeds[at], own);
            }
            west = word;
            above_west = above;
        }
    }
    ends[(i64)GROUP_Z * bands + GROUP_X] = next;
}

// One item sews up all the bands of a plane. It then points the roots that were adopted straight at their
// final ones, the last first, so that no path winds through the bands as a spiral does.
KERNEL void join(GRID, GLOBAL const u64 *RESTRICT bits, GLOBAL const u64 *RESTRICT seeds, int seeded,
                 int height, int words, int diagonal, int bands, int rows, int capacity,
                 GLOBAL const int *RESTRICT first, GLOBAL volatile int *parent,
                 GLOBAL int *RESTRICT adopted) {
    i64 plane = row_start(GROUP_Z, 0, height, words);
    int count = 0;
    parent += GROUP_Z * NODES;
    adopted += GROUP_Z * NODES;
    for (int y = rows; y < height; y += rows) {
        for (int j = 0; j < words; ++j) {
            Contacts c = contacts_at(bits + plane, y, j, height, words, diagonal);
            i64 at = plane + (i64)y * words + j;
            for (u64 marks = c.continuing | c.merging; marks; marks &= marks - 1) {
                adopted[count] = unite(parent, run_at(first[at], c.starts, marks),
                                       run_at(first[at - words], c.starts_above, marks));
                count += adopted[count] != 0;
            }
        }
    }
    while (count > 0) {
        int node = adopted[--count];
        parent[node] = find_root(parent, node);
    }
}
#else
KERNEL void plant(GRID, GLOBAL const u64 *RESTRICT bits, GLOBAL const u64 *RESTRICT seeds, int seeded,
                  int height, int words, int diagonal, int bands, int rows, int capacity,
                  GLOBAL int *RESTRICT first, GLOBAL int *RESTRICT ends, GLOBAL int *RESTRICT parent) {
    SHARED int scratch[GROUP];
    i64 row = row_start(GROUP_Z, GROUP_X, height, words);
    int base = 1 + GROUP_X * capacity, next = base;
    for (int left = 0; left < words; left += GROUP) {
        int j = left + LOCAL_ID;
        u64 word = word_at(bits + row, 0, j, 1, words), west = word_at(bits + row, 0, j - 1, 1, words);
        int own = group_offset(scratch, LOCAL_ID, count_ones(word & ~FROM_WEST(word, west)), &next);
        if (j < words)
            first[row + j] = own;
    }
    for (int node = base + LOCAL_ID; node < next; node += GROUP)
        parent[GROUP_Z * NODES + node] = node;
    if (LOCAL_ID == 0)
        ends[(i64)GROUP_Z * bands + GROUP_X] = next;
}

KERNEL void join(GRID, GLOBAL const u64 *RESTRICT bits, GLOBAL const u64 *RESTRICT seeds, int seeded,
                 int height, int words, int diagonal, int bands, int rows, int capacity,
                 GLOBAL const int *RESTRICT first, GLOBAL volatile int *parent,
                 GLOBAL int *RESTRICT adopted) {
    i64 plane = row_start(GROUP_Z, 0, height, words), at = plane + ITEM_X;
    int y = ITEM_X / words;
    if (y >= height)
        return;
    Contacts c = contacts_at(bits + plane, y, ITEM_X % words, height, words, diagonal);
    if (y > 0)
        unite_contacts(parent + GROUP_Z * NODES, c, c.continuing | c.merging, first[at], first[at - words]);
    if (seeded)
        unite_seeds(parent + GROUP_Z * NODES, bits[at], c.starts, seeds[at], first[at]);
}
#endif

// Each run's root, and how many roots each band has. A group owns a band.
KERNEL void flatten(GRID, GLOBAL volatile int *parent, GLOBAL const int *RESTRICT ends, int bands,
                    int capacity, GLOBAL int *RESTRICT roots, GLOBAL int *RESTRICT counts) {
    SHARED int scratch[GROUP];
    i64 band = (i64)GROUP_Z * bands + GROUP_X;
    int base = 1 + GROUP_X * capacity, end = ends[band], count = 0;
    parent += GROUP_Z * NODES;
    roots += GROUP_Z * NODES;
    for (int node = base + LOCAL_ID; node < end; node += GROUP) {
#if CPU_SCHEDULE
        int root = roots[node] = parent[node];
        if ((uint)(root - 1) < (uint)(base - 1)) { // in an earlier band, which another item may be reading
            while (root != 0 && parent[root] != root)
                root = parent[root];
        } else {
            root = roots[imax(root, base)] & -(int)(root != 0);
        }
#else
        int root = find_root(parent, node);
#endif
        roots[node] = root;
        count += root == node;
    }
    count = group_count(scratch, LOCAL_ID, count);
    if (LOCAL_ID == 0)
        counts[band] = count;
}

// `known`, and the runs whose root is node 0.
KERNEL void keep_seeded(GRID, GLOBAL const u64 *RESTRICT bits, GLOBAL const int *RESTRICT first,
                        GLOBAL const int *RESTRICT roots, GLOBAL const u64 *RESTRICT known, int height,
                        int words, int bands, int capacity, GLOBAL u64 *RESTRICT kept) {
    roots += GROUP_Z * NODES;
    FOR_WORD_ROWS (y, height, words) {
        FOR_WORDS (j, words) {
            i64 at = row_start(GROUP_Z, y, height, words) + j;
            u64 word = bits[at], chosen = 0;
            int node = first[at] - (int)(j > 0 ? word & bits[at - 1] >> 63 : 0);
            for (u64 marks = word & ~(word << 1); marks; marks &= marks - 1)
                chosen |= marks & (0 - marks) & (0 - (u64)(roots[node++] == 0));
            kept[at] = known[at] | (word & ~(word + chosen)); // a carry clears each chosen run
        }
    }
}

// Turns each band's count of roots into the count before it. A group owns a plane.
KERNEL void accumulate(GRID, GLOBAL int *counts, int bands) {
    SHARED int scratch[GROUP];
    int total = 0;
    counts += (i64)GROUP_Z * bands;
    for (int start = 0; start < bands; start += GROUP) {
        int band = start + LOCAL_ID;
        int before = group_offset(scratch, LOCAL_ID, band < bands ? counts[band] : 0, &total);
        if (band < bands)
            counts[band] = before;
    }
}

// Gives each root its label.
KERNEL void number(GRID, GLOBAL const int *RESTRICT roots, GLOBAL const int *RESTRICT ends,
                   GLOBAL const int *RESTRICT counts, int bands, int capacity, GLOBAL int *RESTRICT numbers) {
    SHARED int scratch[GROUP];
    i64 band = (i64)GROUP_Z * bands + GROUP_X, plane = GROUP_Z * NODES;
    int total = counts[band] + 1, end = ends[band];
    for (int start = 1 + GROUP_X * capacity; start < end; start += GROUP) {
        int node = start + LOCAL_ID;
        int label = group_offset(scratch, LOCAL_ID, node < end && roots[plane + node] == node, &total);
        if (node < end)
            numbers[plane + node] = label;
    }
}

KERNEL void paint(GRID, GLOBAL const u64 *RESTRICT bits, GLOBAL const int *RESTRICT first,
                  GLOBAL const int *RESTRICT roots, GLOBAL const int *RESTRICT numbers, int height, int width,
                  int words, int bands, int capacity, GLOBAL int *RESTRICT labels) {
    roots += GROUP_Z * NODES;
    numbers += GROUP_Z * NODES;
#if CPU_SCHEDULE
    FOR_WORD_ROWS (y, height, words) {
        i64 row = row_start(GROUP_Z, y, height, words);
        GLOBAL int *out = labels + row_start(GROUP_Z, y, height, width);
        for (int j = 0; j < words; ++j) {
            u64 word = bits[row + j], marks = word & ~(word << 1);
            int node = first[row + j] - (int)(j > 0 ? word & bits[row + j - 1] >> 63 : 0);
            // Each run paints from its start to the end of the word, and the next paints over it.
            vint painted[64 / LANES];
            UNROLL for (int i = 0; i < 64 / LANES; ++i) painted[i] = splat_int(0);
            for (; marks; marks &= marks - 1) {
                vint label = splat_int(numbers[roots[node++]]);
                int start = count_ones(through_lowest(marks)) - 1;
                UNROLL for (int i = 0; i < 64 / LANES; ++i) {
                    painted[i] = lane_numbers() + i * LANES >= start ? label : painted[i];
                }
            }
            UNROLL for (int i = 0; i < 64 / LANES; ++i) {
                int x = 64 * j + i * LANES;
                vint set = splat_int((int)(word >> (i * LANES))) & splat_int(1) << lane_numbers();
                if (x < width)
                    store_ints(out + x, set != 0 ? painted[i] : splat_int(0), width - x);
            }
        }
    }
#else
    FOR_PIXELS (x, width) {
        i64 at = row_start(GROUP_Z, GROUP_Y, height, words) + x / 64;
        u64 word = bits[at], bit = (u64)1 << (x % 64),
            starts = word & ~FROM_WEST(word, x < 64 ? 0 : bits[at - 1]);
        labels[row_start(GROUP_Z, GROUP_Y, height, width) + x] =
            word & bit ? numbers[roots[run_at(first[at], starts, bit)]] : 0;
    }
#endif
}
