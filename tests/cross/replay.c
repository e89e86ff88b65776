/* Runs the core without Python, so that it can be checked under another compiler or processor.
 *
 * Each input line is: a method's table, a formula, its objectives, its variables, and then pairs
 * of a parameter's name and value. Each output line has the run's best value, exactly.
 */
#include <stdio.h>
#include <stdlib.h>

#include "engine/run.h"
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

static bool run_to_end(fp_run *run, const fp_objective *objective) {
    double *scratch = malloc(objective->scratch * sizeof(double));
    fp_event event = FP_PAUSE;
    run->n_values = (int64_t)objective->n_values;
    while (scratch && (event == FP_PAUSE || event == FP_CONTROL)) {
        run->control_due = 0; /* there is no controller here, so its settings stay */
        event = fp_run_advance(run, objective, scratch, false);
    }
    free(scratch);
    return event == FP_FINISHED;
}

static bool replay(char *line) {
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
    fp_problem problem;
    fp_run run = {0};
    bool ok = config.method && dim <= MAX_DIM &&
              fp_problem_init(&problem, formula, dim, n_values, NULL, 0, 100) &&
              fp_run_create(&run, &config) == FP_CREATED && run_to_end(&run, &problem.objective);
    if (ok)
        printf("%s %s %zu %a %a\n", method, formula, dim, run.best.value, run.best.x[dim - 1]);
    else
        fprintf(stderr, "%s failed on %s: %s\n", method, formula, run.refusal);
    fp_run_free(&run);
    return ok;
}

int main(void) {
    static char line[1 << 16];
    fp_choose_kernels(true);
    while (fgets(line, sizeof line, stdin))
        if (!replay(line))
            return EXIT_FAILURE;
    return EXIT_SUCCESS;
}
