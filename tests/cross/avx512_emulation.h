/* AVX-512 intrinsics for a processor with AVX2, from SIMDe. */
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
