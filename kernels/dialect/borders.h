// SciPy's five border modes. The numbers are the positions in `borders.MODES` on the host.

#define MODE_REFLECT 0  // d c b a | a b c d | d c b a
#define MODE_CONSTANT 1 // k k k k | a b c d | k k k k
#define MODE_NEAREST 2  // a a a a | a b c d | d d d d
#define MODE_MIRROR 3   //   d c b | a b c d | c b a
#define MODE_WRAP 4     // a b c d | a b c d | a b c d

// Where position i of the extended axis lies in an axis of n, folding as often as needed; -1 for the
// constant.
INLINE int fold(int i, int n, int mode) {
    if (i >= 0 && i < n)
        return i;
    if (mode == MODE_CONSTANT)
        return -1;
    if (mode == MODE_NEAREST || n == 1)
        return i < 0 ? 0 : n - 1;
    int period = mode == MODE_WRAP ? n : mode == MODE_REFLECT ? 2 * n : 2 * n - 2;
    i %= period;
    i += i < 0 ? period : 0;
    return i < n ? i : period - i - (mode == MODE_REFLECT);
}
