#include "problems/problem.h"

#include "simd/dispatch.h"
#include "simd/vec.h"

extern const fp_formula fp_composite_portable[], fp_composite_avx2[];
extern const fp_formula fp_elementary_portable[], fp_elementary_avx2[];
extern const fp_formula fp_separable_portable[], fp_separable_avx2[];
extern const fp_formula fp_pendulum_portable[], fp_pendulum_avx2[];
extern const fp_formula fp_pareto_problems_portable[], fp_pareto_problems_avx2[];
extern const fp_formula fp_takagi_sugeno_portable[], fp_takagi_sugeno_avx2[];

#ifdef FP_HAVE_AVX2
#define BOTH(portable, avx2) {portable, avx2}
#else
#define BOTH(portable, avx2) {portable, portable}
#endif

static const struct {
    const fp_formula *portable, *avx2;
} tables[] = {
    BOTH(fp_composite_portable, fp_composite_avx2),
    BOTH(fp_elementary_portable, fp_elementary_avx2),
    BOTH(fp_separable_portable, fp_separable_avx2),
    BOTH(fp_pendulum_portable, fp_pendulum_avx2),
    BOTH(fp_pareto_problems_portable, fp_pareto_problems_avx2),
    BOTH(fp_takagi_sugeno_portable, fp_takagi_sugeno_avx2),
};

static size_t evaluate(void *context, const fp_batch *batch) {
    const fp_problem *problem = context;
    FP_CHOOSE(*problem->portable, *problem->avx2)->evaluate(problem, batch);
    return batch->count;
}

bool fp_problem_init(fp_problem *problem, const char *name, size_t dim, size_t n_values,
                     const void *data, size_t workspace, double cost) {
    /* One vector more than is used leaves room for alignment. */
    size_t scratch = FP_LANES * (fp_padded(dim) + n_values + workspace + 1);
    size_t grain = fp_padded((size_t)(1e6 / (cost + 1)) + 1);
    problem->objective = (fp_objective){evaluate, problem, dim, n_values, scratch, grain};
    problem->data = data;
    for (size_t t = 0; t < sizeof tables / sizeof *tables; t++)
        for (size_t i = 0; tables[t].portable[i].name; i++)
            if (!strcmp(tables[t].portable[i].name, name)) {
                problem->portable = &tables[t].portable[i];
                problem->avx2 = &tables[t].avx2[i];
                return true;
            }
    return false;
}
