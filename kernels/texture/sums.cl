// Maps of the co-occurrence features that need no matrix, at a cost that does not depend on the window.
//
// A group owns `rows` rows of `columns` columns of the maps, and keeps the sums of one row of windows. To
// move them down it takes the terms of the line that enters less those of the line that leaves, scans them
// along the row, and gives each window the difference between its ends. All of it is in integers, so nothing
// drifts. A matrix is that of `merged` offsets. `terms` and `wanted` have a bit for each term and feature.

#define USES(which) (terms >> (which) & 1)
#define MAX_WINDOW 101

#if CPU_SCHEDULE
#define COLUMNS 512
#define TOGETHER 4 // matrices that go down side by side, so that their average is taken in the cache
#define SCANNED (COLUMNS + MAX_WINDOW + 3 * 16 - 5)

INLINE vuint scan_lanes(vuint v) {
    UNROLL for (int reach = 1; reach < LANES; reach *= 2) {
        vuint moved = (vuint)(0);
        UNROLL for (int i = 0; i < LANES; ++i) {
            if (i >= reach)
                LANE(moved, i) = LANE(v, i - reach);
        }
        v += moved;
    }
    return v;
}

static __attribute__((noinline)) void exchange(vlong (*sums)[COLUMNS / LANES], const Frame *frame, Offset o,
                                               Move m, int terms, int x0, int count) {
    Frame f = *frame;
    uint scanned[TERMS][SCANNED] __attribute__((aligned(64)));
    int left = x0 * f.step + o.left, span = (count - 1) * f.step + o.wide;
    for (; m.leave < m.leave_end || m.enter < m.enter_end; ++m.leave, ++m.enter) {
        UNROLL for (int t = 0; t < TERMS; ++t) scanned[t][LANES - 1] = 0;
        for (int x = 0; x < span; x += LANES) {
            Pairs enters = pairs_at(f, o, m.enter, left + x, m.enter < m.enter_end);
            Pairs leaves = pairs_at(f, o, m.leave, left + x, m.leave < m.leave_end);
            UNROLL for (int t = 0; t < TERMS; ++t) {
                if (USES(t)) {
                    vuint change = scan_lanes(CONVERT(uint, term(enters, t) - term(leaves, t)));
                    STORE_LANES(PRIVATE, uint, scanned[t] + LANES + x, change + scanned[t][LANES - 1 + x]);
                }
            }
        }
        NO_UNROLL for (int t = 0; t < TERMS; ++t) {
            const uint *before = scanned[t] + LANES - 1, *after = before + o.wide;
            if (USES(t) && f.step == 1) {
                for (int x = 0; x < count; x += LANES) {
                    vuint change =
                        LOAD_LANES(PRIVATE, uint, after + x) - LOAD_LANES(PRIVATE, uint, before + x);
                    sums[t][x / LANES] += widened(CONVERT(int, change));
                }
            } else if (USES(t)) {
                NO_UNROLL for (int x = 0; x < count; ++x) LANE(sums[t][x / LANES], x % LANES) +=
                    (int)(after[x * f.step] - before[x * f.step]);
            }
        }
    }
}
#else
#define RUN 16 // an item scans this many values; one more keeps the runs in different banks
#define RUNS ((GROUP + MAX_WINDOW + RUN - 1) / RUN)
#define SCANNED(t, x) scanned[t][(x) / RUN][(x) % RUN]
#endif

KERNEL void sum_maps(GRID, GLOBAL const ushort *RESTRICT codes, int height, int width, int radius, int step,
                     int levels, int symmetric, GLOBAL const int *RESTRICT offsets, int merged, int matrices,
                     int layers, GLOBAL ushort *tally, int wanted, GLOBAL float *contrast,
                     GLOBAL float *dissimilarity, GLOBAL float *homogeneity, GLOBAL float *inverse_difference,
                     GLOBAL float *difference_variance, GLOBAL float *mean, GLOBAL float *sum_average,
                     GLOBAL float *autocorrelation, GLOBAL float *variance, GLOBAL float *correlation,
                     GLOBAL float *cluster_tendency, GLOBAL float *sum_variance, GLOBAL float *cluster_shade,
                     GLOBAL float *cluster_prominence, int terms, int rows, int columns) {
    Frame f = {codes + row_start(GROUP_Z, 0, height, width), height, width, radius, step, levels, symmetric};
    Maps maps = {(height + step - 1) / step, (width + step - 1) / step, matrices, layers, tally};
    SumMaps to = {
        contrast,      dissimilarity,     homogeneity, inverse_difference, difference_variance, mean,
        sum_average,   autocorrelation,   variance,    correlation,        cluster_tendency,    sum_variance,
        cluster_shade, cluster_prominence};
    int x0 = GROUP_X * columns, count = imin(columns, maps.width - x0);
    int first = GROUP_Y * rows, end = imin(first + rows, maps.height);
#if CPU_SCHEDULE
    vlong kept[TOGETHER][TERMS][COLUMNS / LANES];
    for (int lead = 0; lead < matrices; lead += TOGETHER) {
        for (int row = first; row < end; ++row) {
            for (int matrix = lead; matrix < imin(lead + TOGETHER, matrices); ++matrix) {
                vlong(*own)[COLUMNS / LANES] = kept[matrix - lead];
                for (int t = 0; row == first && t < TERMS; ++t) {
                    for (int x = 0; x < count; x += LANES)
                        own[t][x / LANES] = (vlong)(0);
                }
                for (int k = matrix * merged; k < (matrix + 1) * merged; ++k) {
                    Offset o = offset_at(f, offsets, k);
                    exchange(own, &f, o, move_to(f, o, row, first, end), terms, x0, count);
                }
                for (int x = 0; x < count; x += LANES) {
                    vlong sums[TERMS];
                    UNROLL for (int t = 0; t < TERMS; ++t) sums[t] = own[t][x / LANES];
                    Place p =
                        place_of(maps, GROUP_Z, matrix, row, x0 + x, count - x, CONVERT(int, sums[PAIRS]));
                    put_sum_features(to, wanted, f, p, sums);
                }
            }
        }
    }
#else
    // Holds the sum of all before each place in a run, and after the run that of all earlier runs.
    SHARED uint scanned[TERMS][RUNS][RUN + 1];
    int id = LOCAL_ID;
    for (int matrix = 0; matrix < matrices; ++matrix) {
        vlong sums[TERMS];
        UNROLL for (int t = 0; t < TERMS; ++t) sums[t] = 0;
        for (int row = first; row < end; ++row) {
            for (int k = matrix * merged; k < (matrix + 1) * merged; ++k) {
                Offset o = offset_at(f, offsets, k);
                int left = x0 * step + o.left, runs = ((count - 1) * step + o.wide) / RUN + 1;
                Move m = move_to(f, o, row, first, end);
                for (int line = 0; line < imax(m.leave_end - m.leave, m.enter_end - m.enter); ++line) {
                    for (int x = id; x < runs * RUN; x += GROUP) {
                        Pairs enters = pairs_at(f, o, m.enter + line, left + x, m.enter + line < m.enter_end);
                        Pairs leaves = pairs_at(f, o, m.leave + line, left + x, m.leave + line < m.leave_end);
                        UNROLL for (int t = 0; t < TERMS; ++t) {
                            if (USES(t))
                                SCANNED(t, x) = term(enters, t) - term(leaves, t);
                        }
                    }
                    BARRIER();
                    for (int job = id; job < TERMS * runs; job += GROUP) {
                        LOCAL uint *run = scanned[job / runs][job % runs];
                        if (USES(job / runs)) {
                            uint total = 0;
                            UNROLL for (int i = 0; i < RUN; ++i) {
                                uint value = run[i];
                                run[i] = total;
                                total += value;
                            }
                            run[RUN] = total;
                        }
                    }
                    BARRIER();
                    if (id < TERMS && USES(id)) {
                        uint total = 0;
                        for (int r = 0; r < runs; ++r) {
                            uint value = scanned[id][r][RUN];
                            scanned[id][r][RUN] = total;
                            total += value;
                        }
                    }
                    BARRIER();
                    int from = imin(id, count - 1) * step, until = from + o.wide;
                    UNROLL for (int t = 0; t < TERMS; ++t) {
                        if (USES(t))
                            sums[t] += (int)(SCANNED(t, until) + scanned[t][until / RUN][RUN] -
                                             SCANNED(t, from) - scanned[t][from / RUN][RUN]);
                    }
                    BARRIER();
                }
            }
            if (id < count)
                put_sum_features(to, wanted, f,
                                 place_of(maps, GROUP_Z, matrix, row, x0 + id, 1, (int)sums[PAIRS]), sums);
        }
    }
#endif
}
