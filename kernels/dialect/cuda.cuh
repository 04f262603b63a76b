// The dialect's words in CUDA C++. NVRTC has no standard headers, so nothing is included.

typedef unsigned char uchar;
typedef unsigned short ushort;
typedef unsigned int uint;
typedef long long i64; // `long` has 32 bits on Windows
typedef unsigned long long u64;

// Without the second bound, ptxas spills registers to fit more groups on a multiprocessor.
#define KERNEL extern "C" __global__ __launch_bounds__(GROUP, 2)
#define INLINE static __device__ __forceinline__
#define GLOBAL
#define LOCAL
#define SHARED __shared__
#define RESTRICT __restrict__
#define UNROLL _Pragma("unroll")
#define NO_UNROLL _Pragma("unroll 1")

#define LOCAL_ID ((int)threadIdx.x)
#define LAUNCH_X ((int)blockIdx.x)
#define LAUNCH_Y ((int)blockIdx.y)
#define LAUNCH_Z ((int)blockIdx.z)
#define BARRIER() __syncthreads()

#define ATOMIC_ADD(p, v) atomicAdd(p, v)
#define ATOMIC_MIN(p, v) atomicMin(p, v)
#define ATOMIC_MAX(p, v) atomicMax(p, v)
#define ATOMIC_OR(p, v) atomicOr(p, v)
#define ATOMIC_CAS(p, expected, v) atomicCAS(p, expected, v)

INLINE int bits_of(float x) { return __float_as_int(x); }
INLINE float float_of(int bits) { return __int_as_float(bits); }
INLINE int leading_zeros(u64 x) { return __clzll((i64)x); }
INLINE int count_ones(u64 x) { return __popcll(x); }
