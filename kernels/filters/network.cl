// The steps of a multigrid cycle and of conjugate gradients on the network of network.h. No kernel reads a
// neighbour that it writes. Sums are left per row, for the host to add in a fixed order.

// One over each node's total conductance, or 0 where it has none.
KERNEL void resistances(GRID, PIXELS(east), PIXELS(south), PIXELS(leak), GLOBAL float *RESTRICT dst,
                        int height, int width) {
    Rows rows = rows_at(GROUP_Y, GROUP_X, height, width, 0);
    FOR_ROW(x, width) {
        vfloat total = total_of(links_at(THE_NETWORK, rows, x));
        store_floats(dst + rows.here + x, total > 0.0f ? 1.0f / total : splat(0.0f), width - x);
    }
}

// Makes one node of each block of 2 × 2. A group owns a coarse row.
KERNEL void coarsen(GRID, PIXELS(east), PIXELS(south), PIXELS(leak), GLOBAL float *RESTRICT new_east,
                    GLOBAL float *RESTRICT new_south, GLOBAL float *RESTRICT new_leak, int height,
                    int width) {
    int y0 = 2 * GROUP_X, y1 = imin(y0 + 2, height);
    Rows coarse = rows_at(GROUP_Y, y0, height, width, 1);
    FOR_ROW(x, coarse.width) {
        vfloat across = splat(0.0f), down = across, ground = across;
        NO_UNROLL for (int y = y0; y < y1; ++y) {
            Rows rows = rows_at(GROUP_Y, y, height, width, 0);
            vfloat e[2], s[2], g[2];
            UNROLL for (int i = 0; i < 2; ++i) {
                int at = 2 * x + i * LANES;
                e[i] = run_at(east, east_type, rows.here + at, rows);
                s[i] = inside(run_at(south, south_type, rows.here + at, rows), width - at);
                g[i] = inside(run_at(leak, leak_type, rows.here + at, rows), width - at);
                g[i] = g[i] / (1.0f + 0.25f * g[i]);
            }
            vint paired = 2 * (lane_numbers() + x) + 1 < width;
            across += paired ? alternate(e[0], e[1], 1) : alternate(e[0], e[1], 0);
            down = pair_sums(s[0], s[1]);
            ground += pair_sums(g[0], g[1]);
        }
        store_floats(new_east + coarse.here + x, (width > 2 ? 0.5f : 0.0f) * across, coarse.width - x);
        store_floats(new_south + coarse.here + x, (height > 2 ? 0.5f : 0.0f) * down, coarse.width - x);
        store_floats(new_leak + coarse.here + x, ground, coarse.width - x);
    }
}

// Two Jacobi steps from zero, of weights `first` and `second`.
KERNEL void first_guess(GRID, PIXELS(east), PIXELS(south), PIXELS(leak),
                        GLOBAL const float *RESTRICT resistance, GLOBAL const float *RESTRICT current,
                        float first, float second, GLOBAL float *RESTRICT dst, int height, int width) {
    Rows rows = rows_at(GROUP_Y, GROUP_X, height, width, 0);
    FOR_ROW(x, width) {
        Cross r = values_at(resistance, rows, x), i = values_at(current, rows, x);
        Cross v = {r.centre * i.centre, r.north * i.north, r.south * i.south, r.west * i.west,
                   r.east * i.east};
        vfloat left = i.centre - first * outflow(links_at(THE_NETWORK, rows, x), v);
        store_floats(dst + rows.here + x, first * v.centre + second * r.centre * left, width - x);
    }
}

// The current that the voltages leave unexplained, summed over each block. A group owns a coarse row.
KERNEL void gather(GRID, PIXELS(east), PIXELS(south), PIXELS(leak), GLOBAL const float *RESTRICT current,
                   GLOBAL const float *RESTRICT voltage, GLOBAL float *RESTRICT dst, int height, int width) {
    int y0 = 2 * GROUP_X;
    Rows coarse = rows_at(GROUP_Y, y0, height, width, 1);
    FOR_ROW(x, coarse.width) {
        vfloat left = splat(0.0f), right = left;
        NO_UNROLL for (int y = y0; y < imin(y0 + 2, height); ++y) {
            Rows rows = rows_at(GROUP_Y, y, height, width, 0);
            NO_UNROLL for (int at = 2 * x; at < imin(2 * x + 2 * LANES, width); at += LANES) {
                vfloat flow = outflow(links_at(THE_NETWORK, rows, at), values_at(voltage, rows, at));
                vfloat rest = inside(run_at(FLOATS(current), rows.here + at, rows) - flow, width - at);
                if (at == 2 * x)
                    left += rest;
                else
                    right += rest;
            }
        }
        store_floats(dst + coarse.here + x, pair_sums(left, right), coarse.width - x);
    }
}

// One Jacobi step, after adding the coarse voltages if `correct` is set.
KERNEL void relax(GRID, PIXELS(east), PIXELS(south), PIXELS(leak), GLOBAL const float *RESTRICT current,
                  GLOBAL const float *RESTRICT voltage, GLOBAL const float *RESTRICT coarse, int correct,
                  float weight, GLOBAL float *RESTRICT dst, int height, int width) {
    Rows rows = rows_at(GROUP_Y, GROUP_X, height, width, 0);
    Rows blocks = rows_at(GROUP_Y, GROUP_X, height, width, 1);
    FOR_ROW(x, width) {
        Cross g = links_at(THE_NETWORK, rows, x), v = values_at(voltage, rows, x);
        if (correct)
            v = added(v, 1.0f, coarse_values_at(coarse, blocks, x, width));
        vfloat rest = run_at(FLOATS(current), rows.here + x, rows) - outflow(g, v), total = total_of(g);
        store_floats(dst + rows.here + x, total > 0.0f ? v.centre + weight * rest / total : splat(0.0f),
                     width - x);
    }
}

// Each row's power and largest voltage.
KERNEL void measure(GRID, GLOBAL const float *RESTRICT current, GLOBAL const float *RESTRICT voltage,
                    GLOBAL float *RESTRICT sums, int height, int width) {
    SHARED float scratch[GROUP];
    i64 row = row_start(GROUP_Y, GROUP_X, height, width);
    vfloat power = splat(0.0f), largest = power;
    FOR_ROW(x, width) {
        vfloat v = load_floats(voltage + row + x, width - x);
        power += v * load_floats(current + row + x, width - x);
        largest = vmax(largest, vabs(v));
    }
    float sum = group_sum(scratch, LOCAL_ID, lanes_sum(power));
    float most = group_max(scratch, LOCAL_ID, lanes_max(largest));
    if (LOCAL_ID == 0) {
        sums[row_start(GROUP_Y, GROUP_X, height, 2)] = sum;
        sums[row_start(GROUP_Y, GROUP_X, height, 2) + 1] = most;
    }
}

// The new search direction, the current that it drives, and each row's power.
KERNEL void turn(GRID, PIXELS(east), PIXELS(south), PIXELS(leak), GLOBAL const float *guess,
                 GLOBAL const float *previous, GLOBAL const float *RESTRICT weights,
                 GLOBAL float *RESTRICT direction, GLOBAL float *RESTRICT driven, GLOBAL float *RESTRICT sums,
                 int height, int width) {
    SHARED float scratch[GROUP];
    Rows rows = rows_at(GROUP_Y, GROUP_X, height, width, 0);
    vfloat power = splat(0.0f);
    FOR_ROW(x, width) {
        Cross v = added(values_at(guess, rows, x), weights[GROUP_Y], values_at(previous, rows, x));
        vfloat flow = outflow(links_at(THE_NETWORK, rows, x), v);
        store_floats(direction + rows.here + x, v.centre, width - x);
        store_floats(driven + rows.here + x, flow, width - x);
        power += inside(v.centre * flow, width - x);
    }
    float sum = group_sum(scratch, LOCAL_ID, lanes_sum(power));
    if (LOCAL_ID == 0)
        sums[row_start(GROUP_Y, GROUP_X, height, 1)] = sum;
}

// Moves the voltages along the direction, and takes what that explains from the current.
KERNEL void move_along(GRID, GLOBAL float *RESTRICT voltage, GLOBAL float *RESTRICT current,
                       GLOBAL const float *RESTRICT direction, GLOBAL const float *RESTRICT driven,
                       GLOBAL const float *RESTRICT steps, int height, int width) {
    float step = steps[GROUP_Y];
    FOR_ROW(x, width) {
        i64 at = row_start(GROUP_Y, GROUP_X, height, width) + x;
        int count = width - x;
        store_floats(voltage + at,
                     load_floats(voltage + at, count) + step * load_floats(direction + at, count), count);
        store_floats(current + at, load_floats(current + at, count) - step * load_floats(driven + at, count),
                     count);
    }
}

// Voltages back in the image's values. With `holes_only`, finite pixels of `src` are kept as they are.
KERNEL void read_out(GRID, GLOBAL const float *RESTRICT voltage, GLOBAL const float *RESTRICT units,
                     PIXELS(src), int holes_only, GLOBAL float *RESTRICT dst, int height, int width) {
    FOR_ROW(x, width) {
        i64 at = row_start(GROUP_Y, GROUP_X, height, width) + x;
        vfloat value = units[2 * GROUP_Y] + units[2 * GROUP_Y + 1] * load_floats(voltage + at, width - x);
        if (holes_only) {
            vfloat given = pixels(src, src_type, at, width - x);
            value = vabs(given) <= LARGEST_FLOAT ? given : value;
        }
        store_floats(dst + at, value, width - x);
    }
}
