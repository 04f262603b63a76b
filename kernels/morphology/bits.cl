// Packs pixels into bits and back. `pack` sets a bit of `over_low` where a pixel is above `low`, and with
// `both` the same for `high`. With `nonzero` it first reads each float as 1 if it is a number other than 0.
//
// A CPU item owns whole rows. A GPU item owns eight pixels, one byte of a word, so that a warp's loads lie
// side by side.

INLINE float truth(float value, int nonzero) {
    int magnitude = bits_of(value) & 0x7fffffff; // in integers, since devices flush denormals
    return nonzero ? (float)(magnitude > 0 && magnitude <= 0x7f800000) : value;
}

INLINE void pack_some(PIXELS(src), i64 at, int count, int nonzero, float low, float high, u64 *lows,
                      u64 *highs) {
    *lows = *highs = 0;
    NO_UNROLL for (int i = 0; i < count; ++i) {
        float value = truth(pixel(src, src_type, at + i), nonzero);
        *lows |= (u64)(value > low) << i;
        *highs |= (u64)(value > high) << i;
    }
}

#if CPU_SCHEDULE
#if LANES > 1
typedef uchar16 __attribute__((aligned(1))) sixteen_bytes;
typedef ushort16 __attribute__((aligned(2))) sixteen_ushorts;
typedef float16 __attribute__((aligned(4))) sixteen_floats;
typedef uint8 __attribute__((aligned(1))) eight_uints;

INLINE u64 true_lanes(char16 condition) {
#ifdef __SSE2__
    typedef char native __attribute__((vector_size(16)));
    return (uint)__builtin_ia32_pmovmskb128(__builtin_astype(condition, native));
#else
    ulong2 gathered = (as_ulong2(condition) & 0x8040201008040201UL) * 0x0101010101010101UL >> 56;
    return gathered.x | gathered.y << 8;
#endif
}

INLINE u64 bytes_above(GLOBAL const uchar *src, float threshold) {
    uchar level = (uchar)(threshold < 0.0f ? 0.0f : threshold > 255.0f ? 255.0f : threshold);
    u64 word = threshold < 0.0f ? ALL_ONES : 0;
    UNROLL for (int i = 0; i < 64; i += 16) {
        word |= true_lanes(*(GLOBAL const sixteen_bytes *)(src + i) > level) << i;
    }
    return word;
}

INLINE u64 pixels_above(PIXELS(src), i64 at, int nonzero, float threshold) {
    if (src_type == PIXEL_UINT8)
        return bytes_above((GLOBAL const uchar *)src + at, threshold);
    u64 word = 0;
    UNROLL for (int i = 0; i < 64; i += 16) {
        float16 values;
        if (src_type == PIXEL_FLOAT32)
            values = *(GLOBAL const sixteen_floats *)((GLOBAL const float *)src + at + i);
        else
            values = __builtin_convertvector(
                *(GLOBAL const sixteen_ushorts *)((GLOBAL const ushort *)src + at + i), float16);
        int16 magnitude = __builtin_astype(values, int16) & 0x7fffffff;
        int16 above = nonzero ? (magnitude > 0) & (magnitude <= 0x7f800000) : values > threshold;
        word |= true_lanes(__builtin_convertvector(above, char16)) << i;
    }
    return word;
}
#endif

KERNEL void pack(GRID, PIXELS(src), int height, int width, int words, int nonzero, float low, float high,
                 int both, GLOBAL u64 *over_low, GLOBAL u64 *over_high) {
    FOR_WORD_ROWS (y, height, words) {
        i64 row = row_start(GROUP_Z, y, height, width), out = row_start(GROUP_Z, y, height, words);
        int j = 0;
#if LANES > 1
        for (; j < words && width >= 64; ++j) {
            int x = imin(64 * j, width - 64); // the last word steps back to stay inside the row
            over_low[out + j] = pixels_above(src, src_type, row + x, nonzero, low) >> (64 * j - x);
            if (both)
                over_high[out + j] = pixels_above(src, src_type, row + x, nonzero, high) >> (64 * j - x);
        }
#endif
        for (; j < words; ++j) {
            u64 lows, highs;
            pack_some(src, src_type, row + 64 * j, imin(width - 64 * j, 64), nonzero, low, high, &lows,
                      &highs);
            over_low[out + j] = lows;
            if (both)
                over_high[out + j] = highs;
        }
    }
}

KERNEL void unpack(GRID, GLOBAL const u64 *RESTRICT bits, int height, int width, int words,
                   GLOBAL uchar *RESTRICT dst) {
    FOR_WORD_ROWS (y, height, words) {
        GLOBAL const uint *halves = (GLOBAL const uint *)(bits + row_start(GROUP_Z, y, height, words));
        GLOBAL uchar *out = dst + row_start(GROUP_Z, y, height, width);
        int x = 0;
#if LANES > 1
        for (; x + 32 <= width; x += 32) { // the product spreads four bits over four bytes
            uint8 nibbles = (uint8)(halves[x / 32]) >> (uint8)(0, 4, 8, 12, 16, 20, 24, 28) & 15u;
            *(GLOBAL eight_uints *)(out + x) = nibbles * 0x00204081u & 0x01010101u;
        }
#endif
        for (; x < width; ++x)
            out[x] = halves[x / 32] >> (x % 32) & 1;
    }
}
#else
KERNEL void pack(GRID, PIXELS(src), int height, int width, int words, int nonzero, float low, float high,
                 int both, GLOBAL u64 *over_low, GLOBAL u64 *over_high) {
    FOR_PIXELS (byte, 8 * words) {
        u64 lows, highs;
        pack_some(src, src_type, row_start(GROUP_Z, GROUP_Y, height, width) + 8 * byte,
                  imin(width - 8 * byte, 8), nonzero, low, high, &lows, &highs);
        i64 row = row_start(GROUP_Z, GROUP_Y, height, words);
        ((GLOBAL uchar *)(over_low + row))[byte] = (uchar)lows;
        if (both)
            ((GLOBAL uchar *)(over_high + row))[byte] = (uchar)highs;
    }
}

KERNEL void unpack(GRID, GLOBAL const u64 *RESTRICT bits, int height, int width, int words,
                   GLOBAL uchar *RESTRICT dst) {
    FOR_PIXELS (x, width) {
        u64 word = bits[row_start(GROUP_Z, GROUP_Y, height, words) + x / 64];
        dst[row_start(GROUP_Z, GROUP_Y, height, width) + x] = word >> (x % 64) & 1;
    }
}
#endif

// Adds to each row's total its runs less their contacts with the row above, within the columns left to
// right. Runs and contacts are the nodes and edges of a plane graph, so the sum is the Euler number.
KERNEL void euler(GRID, GLOBAL const u64 *RESTRICT bits, int height, int words, int left, int right,
                  int diagonal, GLOBAL int *totals) {
    FOR_WORD_ROWS (y, height, words) {
        int total = 0;
        FOR_WORDS (j, words) {
            Contacts c =
                contacts_at(bits + row_start(GROUP_Z, 0, height, words), y, j, height, words, diagonal);
            u64 counted = first_bits(right - 64 * j) & ~first_bits(left - 64 * j);
            total += count_ones(c.starts & counted) - count_ones((c.continuing | c.merging) & counted);
        }
        if (total)
            ATOMIC_ADD(totals + (i64)GROUP_Z * height + y, total);
    }
}
