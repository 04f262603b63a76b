// Values of any dtype as unsigned keys of KEY_BYTES bytes that sort in the same order, or in the opposite
// one. Selecting among keys is exact and needs no double precision. `vkey` holds KEYS of them.

#if KEY_BYTES == 1
typedef uchar key;
#elif KEY_BYTES == 2
typedef ushort key;
#elif KEY_BYTES == 4
typedef uint key;
#else
typedef u64 key;
#endif
#define TOP_BIT ((key)((key)1 << (8 * KEY_BYTES - 1)))

#if LANES == 1
#define KEYS 1
typedef key vkey;
typedef key unaligned_key;
#else
#define KEYS (4 * LANES / KEY_BYTES)
typedef key vkey __attribute__((ext_vector_type(KEYS)));
typedef vkey __attribute__((aligned(KEY_BYTES))) unaligned_key;
#endif

#define LOAD_KEYS(space, p) (*(space const unaligned_key *)(p))
#define STORE_KEYS(space, p, v) (*(space unaligned_key *)(p) = (v))

INLINE vkey splat_key(key k) { return (vkey)(k); }
INLINE vkey larger(vkey a, vkey b) { return a > b ? a : b; }

// As `keys.order_of` makes it. For integers `magnitude` and `infinity` are 0.
typedef struct {
    key flip, magnitude, infinity;
} Order;

INLINE Order order_of(u64 flip, u64 infinity) {
    Order order = {(key)flip, (key)(KEY_BYTES > 1 && infinity ? TOP_BIT - 1 : 0), (key)infinity};
    return order;
}

// Negative floats sort backwards. Its own inverse.
INLINE vkey straightened(vkey v, Order order) {
    return v >= splat_key(TOP_BIT) ? (vkey)(v ^ order.magnitude) : v;
}

// NaN is the largest key in either direction.
INLINE vkey to_keys(vkey raw, Order order) {
    if (!order.magnitude)
        return raw ^ order.flip;
    vkey keys = straightened(raw, order) ^ order.flip;
    return (vkey)(raw & order.magnitude) > splat_key(order.infinity) ? splat_key((key) ~(key)0) : keys;
}

INLINE vkey from_keys(vkey keys, Order order) {
    return order.magnitude ? straightened(keys ^ order.flip, order) : (vkey)(keys ^ order.flip);
}

INLINE key to_key(key raw, Order order) {
    vkey keys = to_keys(splat_key(raw), order);
    return LANE(keys, 0);
}

// These two touch only the first `count` lanes. The others load as 0.
INLINE vkey load_keys(GLOBAL const key *p, int count) {
    if (KEYS == 1 || count >= KEYS)
        return LOAD_KEYS(GLOBAL, p);
    key part[KEYS] = {0};
    NO_UNROLL for (int i = 0; i < count; ++i) part[i] = p[i];
    return LOAD_KEYS(PRIVATE, part);
}

INLINE void store_keys(GLOBAL key *p, vkey v, int count) {
    if (KEYS == 1 || count >= KEYS) {
        STORE_KEYS(GLOBAL, p, v);
        return;
    }
    key part[KEYS];
    STORE_KEYS(PRIVATE, part, v);
    NO_UNROLL for (int i = 0; i < count; ++i) p[i] = part[i];
}

// The same for a byte in each lane.
#if LANES == 1
INLINE vkey load_flags(GLOBAL const uchar *p, int count) { return *p; }
INLINE void store_flags(GLOBAL uchar *p, vkey v, int count) { *p = (uchar)v; }
#else
typedef uchar vflags __attribute__((ext_vector_type(KEYS)));
typedef vflags __attribute__((aligned(1))) unaligned_flags;

INLINE vkey load_flags(GLOBAL const uchar *p, int count) {
    if (count >= KEYS)
        return __builtin_convertvector(*(GLOBAL const unaligned_flags *)p, vkey);
    key part[KEYS] = {0};
    NO_UNROLL for (int i = 0; i < count; ++i) part[i] = p[i];
    return LOAD_KEYS(PRIVATE, part);
}

INLINE void store_flags(GLOBAL uchar *p, vkey v, int count) {
    if (count >= KEYS) {
        *(GLOBAL unaligned_flags *)p = __builtin_convertvector(v, vflags);
        return;
    }
    key part[KEYS];
    STORE_KEYS(PRIVATE, part, v);
    NO_UNROLL for (int i = 0; i < count; ++i) p[i] = (uchar)part[i];
}
#endif
