/* A run's history, in bounded memory. */
#ifndef FP_HISTORY_H
#define FP_HISTORY_H

#include "engine/state.h"

#define FP_HISTORY_ROWS 1024
#define FP_MAX_TRACES 80

typedef struct {
    char name[FP_NAME_SIZE];
    const double *source;
} fp_column;

/* A table with a column per traced number and a row every `step` iterations.
 * When it is full, every second row goes and the step doubles. */
typedef struct {
    size_t n_traces;
    fp_column traces[FP_MAX_TRACES];
    double *table;
    int64_t rows;
    int64_t log_step;
} fp_history;

/* Adds a column, before fp_history_declare. Returns false if there are too many. */
bool fp_history_trace(fp_history *history, const char *name, const double *source);

void fp_history_declare(fp_history *history, fp_state *state);

/* Writes the traced numbers as they are now. */
void fp_history_sample(const fp_history *history, double *row);

/* Call at the end of every iteration, from 0 on. */
void fp_history_note(fp_history *history, int64_t iteration);

#endif
