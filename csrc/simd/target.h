/* What differs between processors and compilers. */
#ifndef FP_TARGET_H
#define FP_TARGET_H

#if defined(__aarch64__) || defined(_M_ARM64) || defined(_M_ARM64EC)
#define FP_ARM64
#elif defined(__x86_64__) || defined(_M_X64)
#define FP_X86_64
#endif

/* Kernels keep their state in registers only if their pieces are inlined.
 * Under AddressSanitizer, the portable ones would then take minutes to compile. */
#if defined(__GNUC__) && (defined(FP_BUILD_SIMD) || !defined(__SANITIZE_ADDRESS__))
#define FP_INLINE static inline __attribute__((always_inline))
#elif defined(_MSC_VER)
#define FP_INLINE static __forceinline
#else
#define FP_INLINE static inline
#endif

/* Before its 2022 version, MSVC fuses operations of its own accord and has no flag against it. */
#if defined(_MSC_VER) && !defined(__clang__)
#pragma fp_contract(off)
#endif

#endif
