#include "engine/history.h"

#define MAX_LOG_STEP 60

bool fp_history_trace(fp_history *history, const char *name, const double *source) {
    if (history->n_traces == FP_MAX_TRACES)
        return false;
    strncat(history->traces[history->n_traces].name, name, FP_NAME_SIZE - 1);
    history->traces[history->n_traces++].source = source;
    return true;
}

void fp_history_declare(fp_history *history, fp_state *state) {
    fp_declare_reals(state, "history.table", &history->table, FP_HISTORY_ROWS, history->n_traces);
    fp_declare_index(state, "history.rows", &history->rows, 0, FP_HISTORY_ROWS - 1);
    fp_declare_index(state, "history.log_step", &history->log_step, 0, MAX_LOG_STEP);
}

void fp_history_sample(const fp_history *history, double *row) {
    for (size_t k = 0; k < history->n_traces; k++)
        row[k] = *history->traces[k].source;
}

static void thin(fp_history *history) {
    size_t width = history->n_traces;
    for (size_t i = 1; i < FP_HISTORY_ROWS / 2; i++)
        memcpy(history->table + i * width, history->table + 2 * i * width, width * sizeof(double));
    history->rows = FP_HISTORY_ROWS / 2;
    history->log_step += history->log_step < MAX_LOG_STEP;
}

void fp_history_note(fp_history *history, int64_t iteration) {
    if (iteration & ((INT64_C(1) << history->log_step) - 1))
        return;
    fp_history_sample(history, history->table + (size_t)history->rows * history->n_traces);
    if (++history->rows == FP_HISTORY_ROWS)
        thin(history);
}
