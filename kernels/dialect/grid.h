// Where a work-item is. Groups are rows of GROUP items (1 under the CPU schedule) on a 3-D grid.

// Every kernel's first parameter. A grid may be run in several launches, and this is where each starts.
#define GRID int first_group_x, int first_group_y, int first_group_z

#define GROUP_X (first_group_x + LAUNCH_X)
#define GROUP_Y (first_group_y + LAUNCH_Y)
#define GROUP_Z (first_group_z + LAUNCH_Z)
#define ITEM_X (GROUP_X * GROUP + LOCAL_ID)

INLINE int imin(int a, int b) { return a < b ? a : b; }
INLINE int imax(int a, int b) { return a > b ? a : b; }
INLINE int iabs(int a) { return a < 0 ? -a : a; }
INLINE int iclamp(int a, int low, int high) { return imin(imax(a, low), high); }

// For kernels started by `Program.over_pixels`, where GROUP_Y is the row and GROUP_Z the plane. These loop
// over the columns that one item owns: a span of the row on a CPU, one pixel on a GPU.
#if CPU_SCHEDULE
#define SPAN 4096
#define FOR_COLUMNS(x, width, step)                                                                          \
    for (int x = GROUP_X * SPAN, x##_end = imin(x + SPAN, width); x < x##_end; x += step)
#else
#define FOR_COLUMNS(x, width, step) for (int x = ITEM_X, x##_once = x < (width); x##_once; x##_once = 0)
#endif
#define FOR_PIXELS(x, width) FOR_COLUMNS(x, width, 1)
#define FOR_VECTORS(x, width) FOR_COLUMNS(x, width, LANES)

INLINE i64 row_start(int plane, int y, int height, int width) { return ((i64)plane * height + y) * width; }
