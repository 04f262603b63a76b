// Cuts planes into overlapping tiles for periodic convolution, and keeps the part of each result that did
// not wrap around. Tiles are numbered across, down and through the planes, and a batch starts at `first`.
// Each answers for `kept_rows` by `kept_columns` pixels. GROUP_Y counts bands of BAND rows.

#define BAND (CPU_SCHEDULE ? 64 : 1)

typedef struct {
    int plane, top, left;
} Place;

INLINE Place place_of(i64 tile, int height, int width, int kept_rows, int kept_columns) {
    int down = (height + kept_rows - 1) / kept_rows, across = (width + kept_columns - 1) / kept_columns;
    Place p;
    p.plane = (int)(tile / across / down);
    p.top = (int)(tile / across % down) * kept_rows;
    p.left = (int)(tile % across) * kept_columns;
    return p;
}

// NaN becomes 0. With `missing` set, it becomes 1 and all else 0.
KERNEL void cut_tiles(GRID, PIXELS(src), int height, int width, GLOBAL float *RESTRICT tiles, int tile_height,
                      int tile_width, i64 first, int kept_rows, int kept_columns, int above, int before,
                      int mode, float cval, int missing) {
    Place p = place_of(first + GROUP_Z, height, width, kept_rows, kept_columns);
    for (int y = GROUP_Y * BAND; y < imin((GROUP_Y + 1) * BAND, tile_height); ++y) {
        GLOBAL float *out = tiles + row_start(GROUP_Z, y, tile_height, tile_width);
        FOR_VECTORS (x, tile_width) {
            vfloat v = extended_pixels(src, src_type, p.plane, p.top + y - above, p.left + x - before, height,
                                       width, mode, cval);
            store_floats(out + x, v != v ? splat(missing) : missing ? splat(0.0f) : v, tile_width - x);
        }
    }
}

// With `missing` set, the tiles count missing pixels, and the result becomes NaN where there are any.
KERNEL void keep_tiles(GRID, GLOBAL float *RESTRICT dst, int height, int width,
                       GLOBAL const float *RESTRICT tiles, int tile_height, int tile_width, i64 first,
                       int kept_rows, int kept_columns, int above, int before, int missing) {
    Place p = place_of(first + GROUP_Z, height, width, kept_rows, kept_columns);
    int rows = imin(kept_rows, height - p.top), count = imin(kept_columns, width - p.left);
    for (int y = GROUP_Y * BAND; y < imin((GROUP_Y + 1) * BAND, rows); ++y) {
        GLOBAL const float *in = tiles + row_start(GROUP_Z, y + above, tile_height, tile_width) + before;
        GLOBAL float *out = dst + row_start(p.plane, p.top + y, height, width) + p.left;
        FOR_VECTORS (x, count) {
            vfloat v = load_floats(in + x, count - x);
            if (missing)
                v = v > 0.5f ? splat(NOT_A_NUMBER) : load_floats(out + x, count - x);
            store_floats(out + x, v, count - x);
        }
    }
}
