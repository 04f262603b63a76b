// What NVRTC gives a kernel without any header, for g++. It goes in front of the CUDA text.

struct uint3 {
    unsigned x, y, z;
};
struct alignas(8) float2 {
    float x, y;
};
struct alignas(16) float4 {
    float x, y, z, w;
};

extern "C" {
__attribute__((const)) uint3 thread_index();
__attribute__((const)) uint3 block_index();
void wait_at_barrier(int site);
}

#define threadIdx thread_index()
#define blockIdx block_index()
#define __syncthreads() wait_at_barrier(__COUNTER__)
#define __device__
#define __forceinline__ inline
// Blocks run one after the other, so they can all use one copy, which is spoiled before each starts.
#define __shared__ static __attribute__((section("shared_memory")))

// A thread runs undisturbed from one barrier to the next, so any update is atomic.
#define DEFINE_ATOMICS(T)                                                                                    \
    static inline T atomicExch(T *p, T v) {                                                                  \
        T old = *p;                                                                                          \
        *p = v;                                                                                              \
        return old;                                                                                          \
    }                                                                                                        \
    static inline T atomicAdd(T *p, T v) { return atomicExch(p, (T)((unsigned)*p + v)); }                    \
    static inline T atomicMin(T *p, T v) { return atomicExch(p, v < *p ? v : *p); }                          \
    static inline T atomicMax(T *p, T v) { return atomicExch(p, v > *p ? v : *p); }                          \
    static inline T atomicOr(T *p, T v) { return atomicExch(p, *p | v); }                                    \
    static inline T atomicCAS(T *p, T expected, T v) { return atomicExch(p, *p == expected ? v : *p); }
DEFINE_ATOMICS(int)
DEFINE_ATOMICS(unsigned)

#define DEFINE_UNARY(name)                                                                                   \
    static inline float name(float x) { return __builtin_##name##f(x); }
#define DEFINE_BINARY(name)                                                                                  \
    static inline float name(float x, float y) { return __builtin_##name##f(x, y); }
DEFINE_UNARY(sqrt)
DEFINE_UNARY(cbrt)
DEFINE_UNARY(fabs)
DEFINE_UNARY(floor)
DEFINE_UNARY(ceil)
DEFINE_UNARY(rint)
DEFINE_UNARY(round)
DEFINE_UNARY(trunc)
DEFINE_UNARY(exp)
DEFINE_UNARY(exp2)
DEFINE_UNARY(log)
DEFINE_UNARY(log2)
DEFINE_UNARY(sin)
DEFINE_UNARY(cos)
DEFINE_BINARY(fmin)
DEFINE_BINARY(fmax)
DEFINE_BINARY(fmod)
DEFINE_BINARY(pow)
DEFINE_BINARY(hypot)
DEFINE_BINARY(atan2)
DEFINE_BINARY(copysign)
static inline float fma(float a, float b, float c) { return __builtin_fmaf(a, b, c); }
static inline float rsqrt(float x) { return 1.0f / sqrt(x); }
static inline bool isnan(float x) { return __builtin_isnan(x); }
static inline bool isinf(float x) { return __builtin_isinf(x); }
static inline bool isfinite(float x) { return __builtin_isfinite(x); }
static inline float2 make_float2(float x, float y) { return {x, y}; }
template <class T> static inline T min(T a, T b) { return a < b ? a : b; }
template <class T> static inline T max(T a, T b) { return a > b ? a : b; }
template <class T> static inline T abs(T a) { return a < 0 ? -a : a; }

static inline int __float_as_int(float x) { return __builtin_bit_cast(int, x); }
static inline float __int_as_float(int bits) { return __builtin_bit_cast(float, bits); }
static inline int __clzll(long long x) { return x ? __builtin_clzll(x) : 64; }
static inline int __popcll(unsigned long long x) { return __builtin_popcountll(x); }

// The rest lets the host read a kernel's parameters from the compiler, and call it.
namespace host {
template <class T> constexpr char kind = T(0.5) != T(0) ? 'f' : T(-1) < T(0) ? 'i' : 'u';
template <class T> constexpr char kind<T *> = 'p';
template <class T> constexpr char kind<const T *> = 'c';
template <int...> struct Indices {};

template <class... T> const char *signature(void (*)(T...)) {
    static const char text[] = {kind<T>..., ' ', char('0' + sizeof(T))..., 0};
    return text;
}
template <class... T, int... I>
__attribute__((no_sanitize_address)) void call(void (*kernel)(T...), void **args, Indices<I...>) {
    kernel(*(T *)args[I]...);
}
template <class... T> void call(void (*kernel)(T...), void **args) {
    call(kernel, args, Indices<__integer_pack(int(sizeof...(T)))...>());
}
} // namespace host

#define EXPORT_KERNEL(name)                                                                                  \
    extern "C" const char *signature_of_##name() { return host::signature(name); }                           \
    extern "C" void call_##name(void **args) { host::call(name, args); }

// The linker defines these: the bounds of the whole module, and of its shared memory.
extern "C" __attribute__((visibility("hidden"))) char __ehdr_start[], _end[], __start_shared_memory[],
    __stop_shared_memory[];
__attribute__((used)) __shared__ char never_empty;
extern "C" char *const module_bounds[] = {__ehdr_start, _end, __start_shared_memory, __stop_shared_memory};
