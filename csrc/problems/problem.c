#include "problems/problem.h"

#include "simd/vec.h"

extern const fp_formula fp_composite_portable[], fp_composite_simd[], fp_composite_avx512[];
extern const fp_formula fp_elementary_portable[], fp_elementary_simd[], fp_elementary_avx512[];
extern const fp_formula fp_separable_portable[], fp_separable_simd[], fp_separable_avx512[];
extern const fp_formula fp_pendulum_portable[], fp_pendulum_simd[], fp_pendulum_avx512[];
extern const fp_formula fp_pareto_problems_portable[], fp_pareto_problems_simd[],
    fp_pareto_problems_avx512[];
extern const fp_formula fp_takagi_sugeno_portable[], fp_takagi_sugeno_simd[],
    fp_takagi_sugeno_avx512[];

#ifdef FP_X86_64
#define BUILDS(portable, simd, avx512)                                                             \
    { portable, simd, avx512 }
#else
#define BUILDS(portable, simd, avx512)                                                             \
    { portable, simd, simd }
#endif

static const fp_formula *const tables[][FP_AVX512 + 1] = {
    BUILDS(fp_composite_portable, fp_composite_simd, fp_composite_avx512),
    BUILDS(fp_elementary_portable, fp_elementary_simd, fp_elementary_avx512),
    BUILDS(fp_separable_portable, fp_separable_simd, fp_separable_avx512),
    BUILDS(fp_pendulum_portable, fp_pendulum_simd, fp_pendulum_avx512),
    BUILDS(fp_pareto_problems_portable, fp_pareto_problems_simd, fp_pareto_problems_avx512),
    BUILDS(fp_takagi_sugeno_portable, fp_takagi_sugeno_simd, fp_takagi_sugeno_avx512),
};

static size_t evaluate(void *context, const fp_batch *batch) {
    const fp_problem *problem = context;
    /* A cheap formula gains less from AVX-512 than the lower clock takes from a narrow caller. */
    bool narrow = batch->count <= FP_LANES || !(batch->wide || problem->costly);
    fp_build build = fp_build_in_use == FP_AVX512 && narrow ? FP_SIMD : fp_build_in_use;
    problem->builds[build]->evaluate(problem, batch);
    return batch->count;
}

bool fp_problem_init(fp_problem *problem, const char *name, size_t dim, size_t n_values,
                     const void *data, size_t workspace, double cost) {
    /* One vector more than is used leaves room for alignment. */
    size_t scratch = FP_MAX_LANES * (fp_padded(dim) + n_values + workspace + 1);
    size_t grain = FP_MAX_LANES * ((size_t)(1e6 / FP_MAX_LANES / (cost + 1)) + 1);
    problem->objective =
        (fp_objective){evaluate, problem, dim, n_values, scratch, grain, .wide = true};
    problem->costly = cost > 10 * (double)dim;
    problem->data = data;
    for (size_t t = 0; t < sizeof tables / sizeof *tables; t++)
        for (size_t i = 0; tables[t][FP_PORTABLE][i].name; i++)
            if (!strcmp(tables[t][FP_PORTABLE][i].name, name)) {
                for (int build = FP_PORTABLE; build <= FP_AVX512; build++)
                    problem->builds[build] = &tables[t][build][i];
                return true;
            }
    return false;
}
