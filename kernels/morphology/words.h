// `vword` holds WORDS neighbouring words of a packed row: one on a GPU, a register's worth on a CPU.

#if LANES == 1
#define WORDS 1
typedef u64 vword;
#define words_at word_at
INLINE int any_bit(vword v) { return v != 0; }
INLINE void store_words(GLOBAL u64 *p, vword v, int count) { *p = v; }
#else
#define WORDS (LANES / 2)
typedef u64 vword __attribute__((ext_vector_type(WORDS)));
typedef vword __attribute__((aligned(8))) unaligned_word;

static __attribute__((noinline)) void gather_words(u64 *part, GLOBAL const u64 *plane, int y, int j,
                                                   int height, int words) {
    for (int i = 0; i < WORDS; ++i)
        part[i] = word_at(plane, y, j + i, height, words);
}

// As `word_at`. A vector may be read across the end of a row, and then masked, but not across the plane's.
INLINE vword words_at(GLOBAL const u64 *plane, int y, int j, int height, int words) {
    i64 at = (i64)y * words + j;
    if (y < 1 || at + WORDS > (i64)height * words || y >= height) {
        u64 part[WORDS];
        gather_words(part, plane, y, j, height, words);
        return *(const unaligned_word *)part;
    }
    vword column = (vword)((u64)(i64)j);
    UNROLL for (int i = 0; i < WORDS; ++i) column[i] += i;
    return column < (u64)words ? *(GLOBAL const unaligned_word *)(plane + at) : (vword)(0);
}

INLINE int any_bit(vword v) {
    u64 all = 0;
    UNROLL for (int i = 0; i < WORDS; ++i) all |= v[i];
    return all != 0;
}

INLINE void store_words(GLOBAL u64 *p, vword v, int count) {
    if (count >= WORDS) {
        *(GLOBAL unaligned_word *)p = v;
        return;
    }
    u64 part[WORDS];
    *(unaligned_word *)part = v;
    NO_UNROLL for (int i = 0; i < count; ++i) p[i] = part[i];
}
#endif
