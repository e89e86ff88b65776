/* Runs the core without Python, so that it can be checked under another compiler or processor.
 *
 * Each input line is: a method's table, a formula, its objectives, its variables, and then pairs
 * of a parameter's name and value. It is run on every kernel, and all must agree in every point and
 * value. The output has the kernels' names, and then a digest of each run.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "cross.h"
#include "engine/clock.h"
#include "engine/run.h"
#include "problems/composite.h"
#include "problems/problem.h"
#include "simd/dispatch.h"

#define MAX_DIM 64
#define MAX_PARAMETERS 256

static char *next_word(void) { return strtok(NULL, " \n"); }

static size_t read_parameters(fp_parameter *parameters) {
    size_t count = 0;
    for (char *name; count < MAX_PARAMETERS && (name = next_word()); count++) {
        char *value = next_word(), *end;
        double number = strtod(value, &end);
        parameters[count] = (fp_parameter){name, *end ? value : NULL, number};
    }
    return count;
}

typedef struct {
    fp_problem problem;
    fp_composite composite;
    double data[4 * MAX_DIM];
    uint64_t digest;
} watched;

/* The name is a formula's, or "+" and a base function's, which is then shifted and noisy. */
static bool set_up(watched *w, const char *name, size_t dim, size_t n_values) {
    for (size_t i = 0; i < 4 * MAX_DIM; i++)
        w->data[i] = (double)(i * i % 17) / 16;
    const void *data = NULL;
    if (*name == '+') {
        fp_term term = {fp_find_function(name + 1), 0, dim};
        if (term.function < 0)
            return false;
        fp_component only = {
            .shift = w->data, .length = dim, .terms = {term}, .n_terms = 1, .factor = 1};
        w->composite = (fp_composite){{only}, 1, true};
        name = "composite";
        data = &w->composite;
    } else if (!strcmp(name, "takagi_sugeno")) {
        data = memcpy(w->data, (double[]){50, 2, 1e-6}, 3 * sizeof(double));
    }
    return fp_problem_init(&w->problem, name, dim, n_values, data, 1000, 100);
}

static size_t evaluate(void *context, const fp_batch *batch) {
    watched *w = context;
    const fp_objective *objective = &w->problem.objective;
    size_t count = objective->evaluate(objective->context, batch);
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < objective->dim; j++)
            w->digest = mixed(w->digest, batch->points[i * fp_padded(objective->dim) + j]);
        for (size_t k = 0; k < objective->n_values; k++)
            w->digest = mixed(w->digest, batch->values[i * objective->n_values + k]);
    }
    return count;
}

static bool run_to_end(fp_run *run, const fp_objective *objective) {
    double *scratch = malloc(objective->scratch * sizeof(double));
    fp_task task = {.objective = objective, .dim = objective->dim};
    fp_job job = {.scratch = scratch};
    fp_task_complete(&task);
    fp_event event = FP_PAUSE;
    run->n_values = (int64_t)objective->n_values;
    while (scratch && (event == FP_PAUSE || event == FP_CONTROL)) {
        run->control_due = 0; /* there is no controller here, so its settings stay */
        event = fp_run_advance(run, &task, &job, false, false);
    }
    free(scratch);
    return event == FP_FINISHED;
}

static bool replay(char *line, fp_build best) {
    const char *method = strtok(line, " "), *formula = next_word();
    size_t n_values = strtoul(next_word(), NULL, 10), dim = strtoul(next_word(), NULL, 10);
    double bounds[2 * MAX_DIM];
    for (size_t j = 0; j < MAX_DIM; j++) {
        bounds[2 * j] = n_values > 1 ? 0.01 : 0.3; /* off the optimum, so that no run ends at 0 */
        bounds[2 * j + 1] = n_values > 1 ? 1 : 5;
    }
    const uint64_t seed[FP_SEED_WORDS + 1] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    fp_parameter parameters[MAX_PARAMETERS];
    fp_config config = {.method = fp_find_method(method),
                        .parameters = parameters,
                        .n_parameters = read_parameters(parameters),
                        .dim = dim,
                        .bounds = bounds,
                        .seed = seed,
                        .rules = {2000, FP_UNLIMITED, INFINITY, -INFINITY, -1, false},
                        .several_objectives = n_values > 1};
    uint64_t first = 0;
    for (int build = FP_PORTABLE; build <= (int)best; build++) {
        fp_build_in_use = (fp_build)build;
        watched w = {0};
        fp_run run = {0};
        bool ok = config.method && dim <= MAX_DIM && set_up(&w, formula, dim, n_values) &&
                  fp_run_create(&run, &config) == FP_CREATED;
        fp_objective objective = w.problem.objective;
        objective.evaluate = evaluate;
        objective.context = &w;
        ok = ok && run_to_end(&run, &objective);
        first = build ? first : w.digest;
        if (!ok || w.digest != first)
            fprintf(stderr, "%s on %s, %s kernel: %s %s\n", method, formula,
                    fp_build_name(fp_build_in_use), ok ? "differs" : "failed", run.refusal);
        fp_run_free(&run);
        if (!ok || w.digest != first)
            return false;
    }
    printf("%s %s %d %016" PRIx64 "\n", method, formula, (int)dim, first);
    return true;
}

/* A special value, or a number with long runs of equal bits, which make for ties in rounding. */
static double awkward(uint64_t state[4]) {
    const double special[] = {0, 0.5, 1, 2.5, 0x1p52, 0x1p-1022, 0x1p-1074, INFINITY, NAN};
    const int spreads[] = {2, 30, 600, 1100};
    uint64_t word = fp_sfc64(state), bits = fp_sfc64(state) >> (12 + word % 53);
    if (word >> 8 & 1)
        bits = ~bits;
    bits = (bits << (word >> 9 & 1) * (word >> 10) % 52 & ((UINT64_C(1) << 52) - 1)) | UINT64_C(1)
                                                                                           << 52;
    int spread = spreads[word >> 20 & 3],
        exponent = (int)(word >> 24 & 0xffff) % (2 * spread) - spread;
    double size = (double)bits * 0x1p-52;
    for (; exponent; exponent -= exponent > 0 ? 1 : -1)
        size *= exponent > 0 ? 2 : 0.5;
    /* A product would leave the sign of a NaN to the compiler. */
    return copysign(word >> 40 & 7 ? size : special[(word >> 44 & 0xff) % 9], word >> 63 ? -1 : 1);
}

static bool operations_agree(fp_build best) {
    enum { COUNT = 1 << 15 };
    static double numbers[3 * COUNT];
    uint64_t state[4] = {1, 2, 3, 4};
    for (size_t i = 0; i < 3 * COUNT; i++)
        numbers[i] = awkward(state);
    uint64_t digest = operate_portable(numbers, COUNT);
    printf("operations %016" PRIx64 "\n", digest);
    bool agree = best < FP_SIMD || operate_simd(numbers, COUNT) == digest;
#ifdef FP_X86_64
    agree &= best < FP_AVX512 || operate_avx512(numbers, COUNT) == digest;
#endif
    if (!agree)
        fputs("the vector operations differ between kernels\n", stderr);
    return agree;
}

/* With an argument, the AVX-512 kernel is an emulation, which needs no more than AVX2. */
int main(int argc, char **argv) {
    (void)argv;
    static char line[1 << 16];
    double started = fp_clock(), coarsely = fp_coarse_clock();
    fp_build best = fp_choose_kernels(FP_AVX512);
    if (argc > 1 && best == FP_SIMD)
        best = FP_AVX512;
    for (int build = FP_PORTABLE; build <= (int)best; build++)
        printf("%s%c", fp_build_name((fp_build)build), build < (int)best ? ' ' : '\n');
    bool ok = operations_agree(best);
    while (fgets(line, sizeof line, stdin))
        ok &= replay(line, best);
    return ok && fp_clock() > started && fp_coarse_clock() > coarsely ? EXIT_SUCCESS : EXIT_FAILURE;
}
