/* The passes over an archive's members that every evaluated point may cost. */
#ifndef FP_SCAN_H
#define FP_SCAN_H

#include "methods/pareto/archive.h"
#include "simd/dispatch.h"

typedef struct {
    /* The first member from `first` on that is no worse than `values` in any objective, or
     * no better in any. The count of members if there is none. */
    size_t (*find_comparable)(const fp_archive *archive, const double *values, size_t first);

    /* Sets archive->pushes to how hard `member` pushes each of the others, and pushed_by to
     * how hard each pushes it. It may lie just past the end. repulsion.c explains pushes. */
    void (*push)(const fp_archive *archive, size_t member);

    /* How little another member loses for a large gain over this one: the least ratio of the loss
     * to the squared gain. Toward the end of a smooth front that is about a quarter or more. */
    double (*worth)(const fp_archive *archive, size_t member);

    /* The first place of the largest a[i] + b[i] among `count` >= 1; `b` may be NULL. */
    size_t (*find_largest)(const double *a, const double *b, size_t count);

    double (*sum)(const double *terms, size_t count);
} fp_scan_kernels;

extern const fp_scan_kernels fp_scan_portable, fp_scan_simd;

FP_INLINE const fp_scan_kernels *fp_scan(void) { return FP_CHOOSE(fp_scan_portable, fp_scan_simd); }

#endif
