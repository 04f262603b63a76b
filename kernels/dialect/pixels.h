// Reads images of the common types as floats, so that no converted copy is made.
//
// A kernel takes `PIXELS(name)`, for which the host passes one buffer of bool, uint8, uint16 or float32.
// The type is an argument and not a constant: the branch is uniform, and each variant would cost a compile.

#define PIXEL_UINT8 0
#define PIXEL_UINT16 1
#define PIXEL_FLOAT32 2

#define PIXELS(name) GLOBAL const void *RESTRICT name, int name##_type

INLINE float pixel(PIXELS(src), i64 at) {
    if (src_type == PIXEL_FLOAT32)
        return ((GLOBAL const float *)src)[at];
    if (src_type == PIXEL_UINT8)
        return (float)((GLOBAL const uchar *)src)[at];
    return (float)((GLOBAL const ushort *)src)[at];
}

// The first `count` lanes from `at` on.
INLINE vfloat pixels(PIXELS(src), i64 at, int count) {
    if (src_type == PIXEL_FLOAT32)
        return load_floats((GLOBAL const float *)src + at, count);
    if (src_type == PIXEL_UINT8)
        return CONVERT(float, load_bytes((GLOBAL const uchar *)src + at, count));
    return CONVERT(float, load_ushorts((GLOBAL const ushort *)src + at, count));
}

// Asks a CPU to bring an address, valid or not, to its second-level cache while it computes.
#if CPU_SCHEDULE && (defined(__x86_64__) || defined(__aarch64__))
#define PREFETCH(p) __builtin_prefetch((const void *)(size_t)(p), 0, 2)
#else
#define PREFETCH(p)
#endif

INLINE void prefetch_pixels(PIXELS(src), i64 at) {
    PREFETCH((GLOBAL const uchar *)src + at * (1 << src_type));
}

// Any position of the extended plane.
INLINE float extended_pixel(PIXELS(src), int plane, int y, int x, int height, int width, int mode,
                            float cval) {
    y = fold(y, height, mode);
    x = fold(x, width, mode);
    return y < 0 || x < 0 ? cval : pixel(src, src_type, row_start(plane, y, height, width) + x);
}

// A vector from any position of the extended plane. Slow where it crosses the left or the right border.
INLINE vfloat extended_pixels(PIXELS(src), int plane, int y, int x, int height, int width, int mode,
                              float cval) {
    y = fold(y, height, mode);
    if (y < 0)
        return splat(cval);
    i64 row = row_start(plane, y, height, width);
    if (x >= 0 && x + LANES <= width)
        return pixels(src, src_type, row + x, LANES);
    float part[LANES];
    NO_UNROLL for (int i = 0; i < LANES; ++i) {
        int at = fold(x + i, width, mode);
        part[i] = at < 0 ? cval : pixel(src, src_type, row + at);
    }
    return load_private(part);
}

#if CPU_SCHEDULE
// Copies `count` values of the extended plane, from (y, x) on, into a private line. A stencil that reads
// such lines has no borders or types in its inner loop.
static __attribute__((noinline)) void stage_line(float *line, int count, PIXELS(src), int plane, int y, int x,
                                                 int height, int width, int mode, float cval) {
    y = fold(y, height, mode);
    i64 row = row_start(plane, y, height, width);
    int first = y < 0 ? count : iclamp(-x, 0, count), last = iclamp(width - x, first, count);
    if (last - first >= LANES) {
        for (int i = first; i < last - LANES; i += LANES)
            store_private(line + i, pixels(src, src_type, row + x + i, LANES));
        store_private(line + last - LANES, pixels(src, src_type, row + x + last - LANES, LANES));
    } else {
        last = first;
    }
    NO_UNROLL for (int i = first ? 0 : last; i < count; i = i + 1 == first ? last : i + 1) {
        int at = fold(x + i, width, mode);
        line[i] = y < 0 || at < 0 ? cval : pixel(src, src_type, row + at);
    }
}
#endif
