// Union-find on `parent`. A parent is never a later node than its child, so a root is the first node of
// its set. Node 0 is a root that is never read or written.

#if CPU_SCHEDULE
// One item has its part of the forest to itself.
#define SHORTEN(p, ancestor) (*(p) = (ancestor))
#define ADOPT(p, root, other) (*(p) = (other), (root))
#else
// Items share the forest, on purpose: whatever one of them reads is an ancestor, if not the latest.
#define SHORTEN(p, ancestor) ATOMIC_MIN(p, ancestor)
#define ADOPT(p, root, other) ATOMIC_CAS(p, root, other)
#endif

// Points each node on the way at its grandparent, which keeps paths short however they wind.
INLINE int find_root(GLOBAL volatile int *parent, int node) {
    int up = node ? parent[node] : 0;
    while (up != node && up != 0) {
        int further = parent[up];
        if (further == up)
            break;
        SHORTEN((GLOBAL int *)parent + node, further);
        node = up;
        up = further;
    }
    return up;
}

// Returns the root that ceased to be one, or 0.
INLINE int unite(GLOBAL volatile int *parent, int a, int b) {
    for (;;) {
        a = find_root(parent, a);
        b = find_root(parent, b);
        int later = imax(a, b);
        if (a == b)
            return 0;
        if (ADOPT((GLOBAL int *)parent + later, later, imin(a, b)) == later)
            return later;
    }
}

// The sum of `value` over the items before this one, on top of `*total`, which then gains the whole group's.
// Every item must call it. `scratch` holds GROUP values.
INLINE int group_offset(LOCAL int *scratch, int id, int value, int *total) {
    int before = *total, sum = value, all = value;
#if GROUP > 1
    scratch[id] = sum;
    BARRIER();
    for (int reach = 1; reach < GROUP; reach *= 2) {
        sum += id >= reach ? scratch[id - reach] : 0;
        BARRIER();
        scratch[id] = sum;
        BARRIER();
    }
    all = scratch[GROUP - 1];
    BARRIER();
#endif
    *total += all;
    return before + sum - value;
}
