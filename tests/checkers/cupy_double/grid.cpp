// Runs a grid on one core. Each thread of a block is a coroutine that gives way at a barrier.
//
// Kernels are compiled with the sanitizers' instrumentation but without their libraries: the hooks at the
// end of this file check each access against the buffers that the launch was given.

#include <csetjmp>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <ucontext.h>
#ifdef __SSE__
#include <xmmintrin.h>
#endif

struct uint3 {
    unsigned x, y, z;
};
struct Range {
    uintptr_t start, end;
    bool holds(uintptr_t at, size_t size) const { return at >= start && at + size <= end; }
};
struct Module {
    Range image, shared;
};

namespace {
constexpr int MAX_THREADS = 1024, STACK_BYTES = 1 << 17, FINISHED = -1;

struct Thread {
    jmp_buf resume;
    bool started;
    int barrier;
} threads[MAX_THREADS];
alignas(64) char stacks[MAX_THREADS][STACK_BYTES];
jmp_buf scheduler;

void (*kernel)(void **);
void **arguments;
const Module *module;
const Range *buffers;
int buffer_count;
unsigned thread;
uint3 block;
char fault[256];

void give_way(int barrier) {
    threads[thread].barrier = barrier;
    if (!_setjmp(threads[thread].resume))
        _longjmp(scheduler, 1);
}

void thread_main() {
    for (;;) {
        kernel(arguments);
        give_way(FINISHED);
    }
}

void report(const char *what) {
    snprintf(fault, sizeof fault, "%s, in thread %u of block (%u, %u, %u)", what, thread, block.x, block.y,
             block.z);
}

[[noreturn]] void abandon(const char *what) {
    report(what);
    _longjmp(scheduler, 1);
}

// `swapcontext` makes a system call, so a context only serves to get onto a thread's stack.
void run_to_next_barrier() {
    if (_setjmp(scheduler))
        return;
    if (threads[thread].started)
        _longjmp(threads[thread].resume, 1);
    threads[thread].started = true;
    ucontext_t context;
    getcontext(&context);
    context.uc_stack = {stacks[thread], 0, STACK_BYTES - thread % 64 * 64}; // spread over the cache's sets
    makecontext(&context, thread_main, 0);
    setcontext(&context);
}

// The i-th of n, in an order that depends on the seed: a GPU promises none.
uint64_t in_order(uint64_t i, uint64_t n, unsigned seed) {
    return ((seed & 1 ? n - 1 - i : i) + seed / 2) % n;
}

void run_block(unsigned size, unsigned seed) {
    memset((void *)module->shared.start, 0xff, module->shared.end - module->shared.start);
    for (int barrier = 0; barrier != FINISHED;) {
        for (unsigned i = 0; i < size; ++i) {
            thread = in_order(i, size, seed);
            run_to_next_barrier();
            if (!*fault && i && threads[thread].barrier != barrier)
                report("a barrier that only some threads reach");
            if (*fault)
                return;
            barrier = threads[thread].barrier;
        }
    }
}

inline void check(uintptr_t at, size_t size, size_t alignment, const char *stray) {
    if (at - (uintptr_t)stacks[thread] < STACK_BYTES || module->image.holds(at, size))
        return;
    if (at % alignment)
        abandon("a misaligned access");
    for (int i = 0; i < buffer_count; ++i) {
        if (buffers[i].holds(at, size))
            return;
    }
    abandon(stray);
}
} // namespace

extern "C" {
uint3 thread_index() { return {thread, 0, 0}; }
uint3 block_index() { return block; }
void wait_at_barrier(int site) { give_way(site); }

// Returns what went wrong, or an empty string.
const char *run_grid(void (*entry)(void **), void **args, const Module *code, const Range *ranges, int count,
                     unsigned x, unsigned y, unsigned z, unsigned block_size, unsigned seed) {
    kernel = entry, arguments = args, module = code, buffers = ranges, buffer_count = count, *fault = 0;
#ifdef __SSE__
    unsigned control = _mm_getcsr();
    _mm_setcsr(control | 0x8040); // CuPy always compiles with -ftz=true
#endif
    for (uint64_t i = 0, blocks = (uint64_t)x * y * z; i < blocks && !*fault; ++i) {
        uint64_t at = in_order(i, blocks, seed >> 8);
        block = {unsigned(at % x), unsigned(at / x % y), unsigned(at / x / y)};
        run_block(block_size, seed);
    }
#ifdef __SSE__
    _mm_setcsr(control);
#endif
    for (int i = 0; *fault && i < MAX_THREADS; ++i)
        threads[i].started = false;
    return fault;
}

#define READ "a read outside the kernel's buffers"
#define WRITE "a write outside the kernel's buffers"
#define DEFINE_HOOKS(size)                                                                                   \
    void __asan_load##size##_noabort(uintptr_t at) { check(at, size, size, READ); }                          \
    void __asan_store##size##_noabort(uintptr_t at) { check(at, size, size, WRITE); }
DEFINE_HOOKS(1)
DEFINE_HOOKS(2)
DEFINE_HOOKS(4)
DEFINE_HOOKS(8)
DEFINE_HOOKS(16)
void __asan_loadN_noabort(uintptr_t at, size_t size) { check(at, size, 1, READ); }
void __asan_storeN_noabort(uintptr_t at, size_t size) { check(at, size, 1, WRITE); }
void __asan_handle_no_return() {}

struct Location {
    const char *file;
    unsigned line;
};
[[noreturn]] static void abandon_at(const char *what, const Location *where) {
    char text[160];
    snprintf(text, sizeof text, "%s at %s:%u", what, where->file, where->line);
    abandon(text);
}
void __ubsan_handle_out_of_bounds(const Location *where) { abandon_at("an index outside an array", where); }
void __ubsan_handle_divrem_overflow(const Location *where) { abandon_at("a division by zero", where); }
}
