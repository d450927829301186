/* Vector instructions, chosen at run time. */
#ifndef FIT_SIMD_H
#define FIT_SIMD_H

/* Marks a static function to be compiled once for each level of x86-64; the loader picks one. Its helpers
 * must be SIMD_INLINE to share the choice. ARM64 always has its vector unit, and needs no clones. The
 * loader's resolvers run before ThreadSanitizer is ready. */
#if defined(__x86_64__) && !defined(__clang__) && __GNUC__ >= 12 && !defined(__SANITIZE_THREAD__)
#define SIMD_CLONES __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define SIMD_CLONES
#endif

#define SIMD_INLINE static inline __attribute__((always_inline))

#endif
