// The exact Euclidean distance to the nearest zero. `down_and_up` finds it within each column; the squared
// distance at x is then the least (x - u)^2 + column[u]^2 over the row.

#define NO_ZERO (1 << 29) // and more: a column without one

INLINE float root_of(i64 squared) {
    return squared >= (i64)NO_ZERO * NO_ZERO ? INFINITE : sqrt((float)squared);
}
INLINE i64 square(int a) { return (i64)a * a; }

// An item owns `columns` columns: one on a GPU.
KERNEL void down_and_up(GRID, GLOBAL const u64 *RESTRICT bits, int height, int width, int words, int columns,
                        GLOBAL int *dst) {
    int left = ITEM_X * columns, right = imin(left + columns, width);
    bits += row_start(GROUP_Z, 0, height, words);
    dst += row_start(GROUP_Z, 0, height, width);
    if (left >= width)
        return;
#if CPU_SCHEDULE
#define CARRIED(x) carried[(x - left) / LANES]
    vint carried[1024 / LANES];
#else
#define CARRIED(x) carried
    int carried;
#endif
    for (int x = left; x < right; x += LANES)
        CARRIED(x) = splat_int(NO_ZERO);
    for (int y = 0; y < height; ++y) {
        for (int x = left; x < right; x += LANES) {
            vint set = splat_int((int)(bits[(i64)y * words + x / 64] >> (x % 64))) & splat_int(1)
                                                                                         << lane_numbers();
            CARRIED(x) = set != 0 ? CARRIED(x) + 1 : splat_int(0);
            store_ints(dst + (i64)y * width + x, CARRIED(x), width - x);
        }
    }
    for (int y = height - 2; y >= 0; --y) {
        for (int x = left; x < right; x += LANES) {
            vint own = load_ints(dst + (i64)y * width + x, width - x);
            CARRIED(x) = CARRIED(x) + 1 < own ? CARRIED(x) + 1 : own;
            store_ints(dst + (i64)y * width + x, CARRIED(x), width - x);
        }
    }
}

#if CPU_SCHEDULE
#define REACH (8 * LANES)

// Tries the columns within reach directly, a vector of pixels at a time, and gives up on the row if one
// further off could be nearer. `squares` has REACH + LANES elements of room at each end.
INLINE int search_nearby(GLOBAL const int *column, GLOBAL float *squares, GLOBAL float *out, int width) {
    for (int x = 0; x < width; x += LANES) {
        vfloat length = CONVERT(float, load_ints(column + x, width - x));
        store(squares + x, length * length);
    }
    for (int i = 0; i < REACH + LANES; ++i)
        squares[-1 - i] = squares[width + i] = INFINITE;
    for (int x = 0; x < width; x += LANES) {
        vfloat best = lane_numbers() < width - x ? load(squares + x) : splat(0.0f);
        for (int d = 1; any_lane(best > (float)(d * d)); d += 4) {
            if (d > REACH)
                return 0;
            vfloat near[4];
            UNROLL for (int i = 0; i < 4; ++i) {
                near[i] =
                    vmin(load(squares + x - d - i), load(squares + x + d + i)) + (float)((d + i) * (d + i));
            }
            best = vmin(best, vmin(vmin(near[0], near[1]), vmin(near[2], near[3])));
        }
        store_floats(out + x, vsqrt(best), width - x);
    }
    return 1;
}

// The lower envelope of the parabolas, as in Meijster, Roerdink and Hesselink (2000): number k has its apex
// at apex[k] and is lowest from start[k] on.
INLINE void search_envelope(GLOBAL const int *column, GLOBAL int *apex, GLOBAL int *start, GLOBAL float *out,
                            int width) {
    int k = -1;
    for (int u = 0; u < width; ++u) {
        if (column[u] >= NO_ZERO)
            continue;
        i64 rise = 0, slope = 1; // the new parabola is the lower where slope * x > rise
        for (; k >= 0; --k) {
            rise = square(u) + square(column[u]) - square(apex[k]) - square(column[apex[k]]);
            slope = 2 * (u - apex[k]);
            if (slope * start[k] <= rise)
                break;
        }
        if (k < 0 || slope * (width - 1) > rise) {
            start[k + 1] = k < 0 ? 0 : (int)(rise >> 32 ? rise / slope : (uint)rise / (uint)slope) + 1;
            apex[++k] = u;
        }
    }
    for (int x = width - 1; x >= 0; --x) {
        out[x] = k < 0 ? INFINITE : (float)(square(x - apex[k]) + square(column[apex[k]]));
        k -= k >= 0 && x == start[k];
    }
    for (int x = 0; x < width; x += LANES)
        store_floats(out + x, vsqrt(load_floats(out + x, width - x)), width - x);
}

// An item owns `rows` rows, counted through all planes, and two lines of `pitch` in `scratch`.
KERNEL void along_rows(GRID, GLOBAL const int *RESTRICT columns, i64 total, int width, i64 rows,
                       GLOBAL void *scratch, int pitch, GLOBAL float *RESTRICT dst) {
    i64 line = (i64)GROUP_X * 2 * pitch;
    int skipped = 0; // the next rows are likely to be as far from the zeros
    for (i64 y = GROUP_X * rows; y < (GROUP_X + 1) * rows && y < total; ++y) {
        GLOBAL const int *column = columns + y * width;
        if (skipped == 0 &&
            search_nearby(column, (GLOBAL float *)scratch + line + REACH + LANES, dst + y * width, width))
            continue;
        GLOBAL int *stacks = (GLOBAL int *)scratch + line;
        search_envelope(column, stacks, stacks + pitch, dst + y * width, width);
        skipped = (skipped + 1) % 8;
    }
}
#else
// The leftmost best column never moves left as x moves right. So each launch takes the multiples of `step`,
// one to an item, and searches only between the answers at the multiples of 8 * step on either side.
KERNEL void refine(GRID, GLOBAL const int *RESTRICT columns, int height, int width, int step, int coarsest,
                   GLOBAL int *nearest, GLOBAL float *RESTRICT dst) {
    if (ITEM_X > (width - 1) / step)
        return;
    i64 row = row_start(GROUP_Z, GROUP_Y, height, width);
    int x = ITEM_X * step, known = ITEM_X / 8 * 8 * step, own = columns[row + x];
    int first = imax(x - own, 0), last = imin(x + own, width - 1);
    if (!coarsest) {
        if (x == known)
            return;
        first = imax(first, nearest[row + known]);
        if ((width - 1 - known) / 8 >= step)
            last = imin(last, nearest[row + known + 8 * step]);
    }
    i64 best = square(NO_ZERO);
    int found = first;
    for (int u = first; u <= last; ++u) {
        i64 squared = square(x - u) + square(columns[row + u]);
        found = squared < best ? u : found;
        best = squared < best ? squared : best;
    }
    if (step > 1)
        nearest[row + x] = found;
    dst[row + x] = root_of(best);
}
#endif
