// Reductions over the lanes of a vector and over the items of a group, in a fixed order, so that two runs
// give the same bits. Every item must call a group reduction. `scratch` holds GROUP values.

#define DEFINE_REDUCTION(name, type, combined)                                                               \
    INLINE type lanes_##name(v##type v) {                                                                    \
        type a = LANE(v, 0);                                                                                 \
        UNROLL for (int i = 1; i < LANES; ++i) {                                                             \
            type b = LANE(v, i);                                                                             \
            a = combined;                                                                                    \
        }                                                                                                    \
        return a;                                                                                            \
    }                                                                                                        \
    INLINE type group_##name(LOCAL type *scratch, int id, type value) {                                      \
        if (GROUP == 1)                                                                                      \
            return value;                                                                                    \
        scratch[id] = value;                                                                                 \
        BARRIER();                                                                                           \
        for (int reach = GROUP / 2; reach > 0; reach /= 2) {                                                 \
            if (id < reach) {                                                                                \
                type a = scratch[id], b = scratch[id + reach];                                               \
                scratch[id] = combined;                                                                      \
            }                                                                                                \
            BARRIER();                                                                                       \
        }                                                                                                    \
        value = scratch[0];                                                                                  \
        BARRIER();                                                                                           \
        return value;                                                                                        \
    }
DEFINE_REDUCTION(sum, float, a + b)
DEFINE_REDUCTION(min, float, a < b ? a : b)
DEFINE_REDUCTION(max, float, a > b ? a : b)
DEFINE_REDUCTION(count, int, a + b)
