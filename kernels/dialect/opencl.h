// The dialect's words in OpenCL C 1.2.

typedef long i64;
typedef ulong u64;

#define KERNEL __kernel __attribute__((reqd_work_group_size(GROUP, 1, 1)))
#define INLINE static inline __attribute__((always_inline))
#define GLOBAL __global
#define LOCAL __local  // in a pointer's type
#define SHARED __local // in a declaration, at a kernel's top level
#define RESTRICT restrict
#define UNROLL _Pragma("unroll")
#define NO_UNROLL _Pragma("unroll 1")

#define LOCAL_ID ((int)get_local_id(0))
#define LAUNCH_X ((int)get_group_id(0))
#define LAUNCH_Y ((int)get_group_id(1))
#define LAUNCH_Z ((int)get_group_id(2))
#define BARRIER() barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE)

// On 32-bit integers in global or local memory. Each returns the old value.
#define ATOMIC_ADD(p, v) atomic_add(p, v)
#define ATOMIC_MIN(p, v) atomic_min(p, v)
#define ATOMIC_MAX(p, v) atomic_max(p, v)
#define ATOMIC_OR(p, v) atomic_or(p, v)
#define ATOMIC_CAS(p, expected, v) atomic_cmpxchg(p, expected, v)

INLINE int bits_of(float x) { return as_int(x); }
INLINE float float_of(int bits) { return as_float(bits); }
INLINE int leading_zeros(u64 x) { return (int)clz(x); }
INLINE int count_ones(u64 x) { return (int)popcount(x); }
