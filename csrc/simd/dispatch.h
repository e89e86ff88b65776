/* The choice between the two builds of the kernels. */
#ifndef FP_DISPATCH_H
#define FP_DISPATCH_H

#include <stdbool.h>

/* Use AVX2 if it is wanted, built in and supported. Returns whether it is in use. */
bool fp_choose_kernels(bool want_avx2);

extern bool fp_avx2_in_use;

/* A pointer to the table in use, given the names of both. */
#ifdef FP_HAVE_AVX2
#define FP_CHOOSE(portable, avx2) (fp_avx2_in_use ? &(avx2) : &(portable))
#else
#define FP_CHOOSE(portable, avx2) (&(portable))
#endif

#endif
