// Maps of the co-occurrence features that need histograms, at a cost in step with the window's side.
//
// A task is `rows` rows of `columns` columns of the maps. Its windows stand side by side, each with its own
// counts, and move down by losing a line and gaining one. A matrix is that of `merged` offsets. A CPU's
// groups draw tasks from `ticket` until `tasks` is reached, since each has a part of `scratch` to itself. A
// GPU's group does one, from `first_task` on.

KERNEL void count_maps(GRID, GLOBAL const ushort *RESTRICT codes, int height, int width, int radius, int step,
                       int levels, int symmetric, GLOBAL const int *RESTRICT offsets, int merged,
                       int matrices, int layers, GLOBAL ushort *tally, int wanted, GLOBAL float *asm_,
                       GLOBAL float *energy, GLOBAL float *max_probability, GLOBAL float *entropy,
                       GLOBAL float *sum_entropy, GLOBAL float *difference_entropy, GLOBAL float *imc1,
                       GLOBAL float *imc2, GLOBAL float *unser_entropy, GLOBAL float *unser_energy,
                       GLOBAL const int *RESTRICT plan, GLOBAL const i64 *RESTRICT table, int rows,
                       int columns, int bits, GLOBAL uint *scratch, GLOBAL int *ticket, int first_task,
                       int tasks) {
    GLOBAL const Layout *layout = (GLOBAL const Layout *)plan;
    GLOBAL const i64 *logs = table + layout->logs;
    Frame f = {codes, height, width, radius, step, levels, symmetric};
    Maps maps = {(height + step - 1) / step, (width + step - 1) / step, matrices, layers, tally};
    CountMaps to = {asm_, energy, max_probability, entropy,     sum_entropy, difference_entropy,
                    imc1, imc2,   unser_entropy,   unser_energy};
    int across = (maps.width + columns - 1) / columns, down = (maps.height + rows - 1) / rows;
#if CPU_SCHEDULE
    Strip s = {(GLOBAL Cell *)scratch + (i64)GROUP_X * layout->cells, table, *layout};
    start_strip(&s, f);
    for (int task; (task = ATOMIC_ADD(ticket, 1)) < tasks;) {
        int image = task / across / down, x0 = task % across * WINDOWS,
            count = imin(WINDOWS, maps.width - x0);
        int first = task / across % down * rows, end = imin(first + rows, maps.height);
        f.codes = codes + row_start(image, 0, height, width);
        for (int matrix = 0; matrix < matrices; ++matrix) {
            for (int row = first; row <= end; ++row) { // the last move empties the counts
                for (int k = matrix * merged; k < (matrix + 1) * merged; ++k) {
                    Offset o = offset_at(f, offsets, k);
                    Move m = move_to(f, o, row, first, end);
                    for (int y = m.leave; y < m.leave_end; ++y)
                        change_line(&s, &f, o, y, x0, -1);
                    for (int y = m.enter; y < m.enter_end; ++y)
                        change_line(&s, &f, o, y, x0, 1);
                }
                NO_UNROLL for (int x = 0; row < end && x < count; x += LANES) {
                    Totals t = totals_of(&s, x);
                    Place p = place_of(maps, image, matrix, row, x0 + x, count - x, t.pairs);
                    put_count_features(to, wanted, f, p, &t, logs, layout->fraction);
                    if (x == 0)
                        fetch_ahead(to, wanted, maps, p.at + AHEAD * maps.width);
                }
            }
        }
    }
#else
    SHARED uint near[LOCAL_WORDS];
    SHARED Shares shares;
    int id = LOCAL_ID, column = id % columns, task = first_task + GROUP_X;
    int image = task / across / down, x = task % across * columns + column;
    int first = task / across % down * rows, end = imin(first + rows, maps.height);
    int words = (layout->cells * bits + 31) / 32 * columns, in_local = words <= LOCAL_WORDS;
    GLOBAL uint *far = scratch + (in_local ? 0 : (i64)GROUP_X * words);
    Counts c = {near + column, far + (in_local ? 0 : column), in_local, columns, bits};
    f.codes = codes + row_start(image, 0, height, width);
    for (int matrix = 0; matrix < matrices; ++matrix) {
        for (int i = id; i < words; i += GROUP) {
            if (in_local)
                near[i] = 0;
            else
                far[i] = 0;
        }
        UNROLL for (int h = 0; h < HISTOGRAMS; ++h) shares.logs[h][id] = shares.squares[h % SQUARED][id] = 0;
        shares.pairs[id] = 0;
        int peak = 0, diagonal_peak = 0;
        for (int row = first; row < end; ++row) {
            // All lines leave before any enters, so that no count outgrows its bits.
            for (int sign = -1; sign <= 1; sign += 2) {
                BARRIER();
                for (int k = matrix * merged; x < maps.width && k < (matrix + 1) * merged; ++k) {
                    Offset o = offset_at(f, offsets, k);
                    Move m = move_to(f, o, row, first, end);
                    for (int y = sign < 0 ? m.leave : m.enter; y < (sign < 0 ? m.leave_end : m.enter_end);
                         ++y)
                        change_line(c, &shares, id, f, layout, table, o, y, x * step + o.left, sign);
                }
            }
            BARRIER();
            if (id < columns && x < maps.width) {
                Totals t = totals_of(&shares, id, columns, layout);
                if (layout->peaks) {
                    peak = find_peak(c, layout->peaks, peak);
                    diagonal_peak = find_peak(c, layout->peaks + layout->diagonal, diagonal_peak);
                }
                t.peak = imax(peak, 2 * diagonal_peak);
                Place p = place_of(maps, image, matrix, row, x, 1, t.pairs);
                put_count_features(to, wanted, f, p, &t, logs, layout->fraction);
            }
        }
        BARRIER();
    }
#endif
}
