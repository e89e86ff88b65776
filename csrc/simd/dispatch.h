/* The choice between the builds of the kernels. */
#ifndef FP_DISPATCH_H
#define FP_DISPATCH_H

#include "simd/target.h"

typedef enum {
    FP_PORTABLE,
    FP_SIMD,  /* AVX2 with FMA, or NEON */
    FP_AVX512 /* for the wide kernels; the others run as FP_SIMD */
} fp_build;

/* Uses the best build, up to `limit`, that the processor can run, and returns it. */
fp_build fp_choose_kernels(fp_build limit);

/* "portable", "avx2", "neon" or "avx512". */
const char *fp_build_name(fp_build build);

extern fp_build fp_build_in_use;

/* A pointer to the table in use, given the names of both. */
#define FP_CHOOSE(portable, simd) (fp_build_in_use == FP_PORTABLE ? &(portable) : &(simd))

#endif
