// The stages that clean a fuzzy edge map (Shen, thesis, 2013, chapter 4). An item owns a vector of pixels,
// and leaves early where none of them can change, which is nearly everywhere.

#define TAN_22_5 0.41421356f

// Equation 4.5: keeps what reaches the threshold, and `ratio` of the greatest value along the slope.
KERNEL void suppress(GRID, GLOBAL const float *RESTRICT strength, GLOBAL float *RESTRICT strong, int height,
                     int width, GLOBAL const float *RESTRICT thresholds, float ratio, int reach, int mode) {
    FOR_VECTORS (x, width) {
        i64 at = row_start(GROUP_Z, GROUP_Y, height, width) + x;
        vfloat own = load_floats(strength + at, width - x), greatest = own;
        if (any_lane(own >= thresholds[GROUP_Z])) {
            Ring r = ring_at(strength, PIXEL_FLOAT32, GROUP_Z, GROUP_Y, x, height, width, mode, 0.0f);
            vfloat gx = sobel_x(r), gy = sobel_y(r);
            vint level = vabs(gy) <= TAN_22_5 * vabs(gx), upright = vabs(gx) <= TAN_22_5 * vabs(gy);
            vint line = level     ? splat_int(0)
                        : upright ? splat_int(2)
                                  : ((vbits_of(gx) ^ vbits_of(gy)) < 0 ? splat_int(3) : splat_int(1));
            NO_UNROLL for (int i = 0; i < 4; ++i) {
                int dy = i == 0 ? 0 : -1, dx = i < 2 ? 1 : 2 - i;
                NO_UNROLL for (int k = -reach; k <= reach && any_lane(line == i); ++k) {
                    vfloat v = extended_pixels(strength, PIXEL_FLOAT32, GROUP_Z, GROUP_Y + k * dy, x + k * dx,
                                               height, width, mode, 0.0f);
                    greatest = line == i ? vmax(greatest, v) : greatest;
                }
            }
        }
        vint kept = own >= thresholds[GROUP_Z] && own >= ratio * greatest;
        store_floats(strong + at, kept ? own : splat(0.0f), width - x);
    }
}

INLINE vfloat is_set(vfloat v) { return v > 0.0f ? splat(1.0f) : splat(0.0f); }

// One round of section 4.2: a pixel comes back if it is nearly as strong as the edge pixels that touch it.
KERNEL void reconnect(GRID, GLOBAL const float *RESTRICT strength, GLOBAL const float *RESTRICT strong,
                      GLOBAL float *RESTRICT dst, int height, int width, float needed, int mode) {
    FOR_VECTORS (x, width) {
        i64 at = row_start(GROUP_Z, GROUP_Y, height, width) + x;
        Ring r = ring_at(strong, PIXEL_FLOAT32, GROUP_Z, GROUP_Y, x, height, width, mode, 0.0f);
        vfloat sum = r.nw + r.n + r.ne + r.w + r.e + r.sw + r.s + r.se, result = r.c;
        if (any_lane(sum > 0.0f)) {
            vfloat around[8] = {r.nw, r.n, r.ne, r.w, r.e, r.sw, r.s, r.se}, contacts = splat(0.0f);
            UNROLL for (int i = 0; i < 8; ++i) contacts += is_set(around[i]);
            vfloat own = load_floats(strength + at, width - x);
            vfloat share = needed + 0.02f * (8.0f - contacts);
            result = r.c == 0.0f && sum > 0.0f && own * contacts >= share * sum ? own : r.c;
        }
        store_floats(dst + at, result, width - x);
    }
}

// The bool map. With `alone`, section 4.3 drops a pixel that touches no other, or has just one in 5 x 5.
KERNEL void mark(GRID, GLOBAL const float *RESTRICT strong, GLOBAL uchar *RESTRICT dst, int height, int width,
                 int alone, int mode) {
    FOR_VECTORS (x, width) {
        i64 at = row_start(GROUP_Z, GROUP_Y, height, width) + x;
        vint kept = load_floats(strong + at, width - x) > 0.0f;
        if (alone && any_lane(kept)) {
            vfloat inner = splat(0.0f), all = inner;
            NO_UNROLL for (int i = 0; i < 25; ++i) {
                int dy = i / 5 - 2, dx = i % 5 - 2;
                vfloat set = is_set(extended_pixels(strong, PIXEL_FLOAT32, GROUP_Z, GROUP_Y + dy, x + dx,
                                                    height, width, mode, 0.0f));
                all += set;
                inner += iabs(dy) < 2 && iabs(dx) < 2 ? set : splat(0.0f);
            }
            kept = kept && inner > 1.0f && all > 2.0f;
        }
        store_bytes(dst + at, kept & 1, width - x);
    }
}

// Where a band is two pixels wide along (dy, dx), drops the pixel at its end on that side if it is the
// lighter of the two and connects nothing. One side at a time is safe to do in parallel (Rosenfeld 1975).
KERNEL void drop_lighter(GRID, GLOBAL const uchar *RESTRICT edges, PIXELS(image), GLOBAL uchar *RESTRICT dst,
                         int height, int width, int dy, int dx, int mode) {
    FOR_VECTORS (x, width) {
        i64 at = row_start(GROUP_Z, GROUP_Y, height, width) + x;
        vint kept = load_bytes(edges + at, width - x) != 0;
        if (any_lane(kept)) {
            // Turned so that the side is east.
            vfloat around[10];
            NO_UNROLL for (int i = 0; i < 10; ++i) {
                int ahead = i < 9 ? i % 3 - 1 : -2, aside = i < 9 ? i / 3 - 1 : 0;
                around[i] = extended_pixels(edges, PIXEL_UINT8, GROUP_Z, GROUP_Y + ahead * dy + aside * dx,
                                            x + ahead * dx + aside * dy, height, width, mode, 0.0f);
            }
            vint pair = around[3] > 0.0f && around[5] + around[9] == 0.0f;
            vint links = around[2] > around[1] || around[8] > around[7];
            vint tip = around[0] + around[1] + around[6] + around[7] == 0.0f;
            vfloat other =
                extended_pixels(image, image_type, GROUP_Z, GROUP_Y - dy, x - dx, height, width, mode, 0.0f);
            kept = kept && !(pair && !links && !tip && pixels(image, image_type, at, width - x) > other);
        }
        store_bytes(dst + at, kept & 1, width - x);
    }
}
