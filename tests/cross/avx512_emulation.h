/* AVX-512 intrinsics for a processor with AVX2, from SIMDe. */
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

#undef _mm512_reduce_pd /* which SIMDe lacks */
#define _mm512_reduce_pd(a, mode) _mm512_sub_pd(a, _mm512_roundscale_pd(a, mode))
