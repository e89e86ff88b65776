#include "engine/state.h"

#include <stdlib.h>

#define ALIGNMENT 64
/* Kernels may read one vector past the last row. */
#define SLACK (FP_LANES * sizeof(double))

static void declare(fp_state *state, const char *name, fp_field field) {
    if (state->count == state->capacity) {
        size_t capacity = 2 * state->capacity + 64;
        fp_field *fields = realloc(state->fields, capacity * sizeof *fields);
        if (!fields) {
            state->out_of_memory = true;
            return;
        }
        state->fields = fields;
        state->capacity = capacity;
    }
    strncat(field.name, name, FP_NAME_SIZE - 1);
    state->fields[state->count++] = field;
    state->bytes += 8.0 * (double)field.rows * (double)field.width;
}

static void declare_array(fp_state *state, const char *name, fp_kind kind, void *slot, size_t rows,
                          size_t width) {
    declare(state, name, (fp_field){.kind = kind, .rows = rows, .width = width, .slot = slot});
}

void fp_declare_reals(fp_state *state, const char *name, double **slot, size_t rows, size_t width) {
    declare_array(state, name, FP_REALS, slot, rows, width);
}

void fp_declare_rows(fp_state *state, const char *name, double **slot, size_t rows) {
    declare_array(state, name, FP_ROWS, slot, rows, state->box->stride);
}

void fp_declare_points(fp_state *state, const char *name, double **slot, size_t rows) {
    declare_array(state, name, FP_POINTS, slot, rows, state->box->stride);
}

void fp_declare_scores(fp_state *state, const char *name, fp_score **slot, size_t count) {
    declare_array(state, name, FP_SCORES, slot, count, 2);
}

void fp_declare_indices(fp_state *state, const char *name, int64_t **slot, size_t count,
                        int64_t low, int64_t high) {
    fp_field field = {.kind = FP_INDICES, .rows = count, .width = 1, .low = low, .high = high};
    field.slot = slot;
    declare(state, name, field);
}

void fp_declare_scratch(fp_state *state, void *slot, size_t count, size_t item_size) {
    declare_array(state, "", FP_SCRATCH, slot, count, (item_size + 7) / 8);
}

void fp_declare_real(fp_state *state, const char *name, double *member) {
    declare(state, name, (fp_field){.kind = FP_REALS, .rows = 1, .width = 1, .data = member});
}

void fp_declare_score(fp_state *state, const char *name, fp_score *member) {
    declare(state, name, (fp_field){.kind = FP_SCORES, .rows = 1, .width = 2, .data = member});
}

void fp_declare_index(fp_state *state, const char *name, int64_t *member, int64_t low,
                      int64_t high) {
    fp_field field = {.kind = FP_INDICES, .rows = 1, .width = 1, .low = low, .high = high};
    field.data = member;
    declare(state, name, field);
}

void fp_declare_words(fp_state *state, const char *name, void *member, size_t count) {
    declare(state, name, (fp_field){.kind = FP_WORDS, .rows = count, .width = 1, .data = member});
}

bool fp_state_allocate(fp_state *state) {
    if (state->out_of_memory || state->bytes > (double)(SIZE_MAX / 2))
        return false;
    for (fp_field *field = state->fields; field < state->fields + state->count; field++) {
        if (!field->slot)
            continue;
        char *block = field->block = calloc(8 * field->rows * field->width + SLACK + ALIGNMENT, 1);
        if (!block)
            return false;
        field->data = block + (ALIGNMENT - (uintptr_t)block % ALIGNMENT);
        memcpy(field->slot, &field->data, sizeof field->data);
        if (field->kind == FP_INDICES && (field->low > 0 || field->high < 0))
            for (size_t i = 0; i < field->rows; i++)
                ((int64_t *)field->data)[i] = field->low;
    }
    return true;
}

void fp_state_free(fp_state *state) {
    for (size_t i = 0; i < state->count; i++)
        free(state->fields[i].block);
    free(state->fields);
}

void fp_state_enter_box(const fp_state *state) {
    const fp_box *box = state->box;
    size_t inside = 0;
    while (inside < box->dim && fp_box_clamp(box, inside, 0) == 0)
        inside++;
    for (size_t k = 0; k < state->count && inside < box->dim; k++) {
        const fp_field *field = &state->fields[k];
        for (size_t i = 0; field->kind == FP_POINTS && i < field->rows; i++)
            fp_copy_row(box, (double *)field->data + i * box->stride, box->low);
    }
}

static bool row_is_valid(const fp_box *box, const fp_field *field, const void *data, size_t i) {
    const double *row = (const double *)data + i * field->width;
    switch (field->kind) {
    case FP_POINTS:
        return fp_box_contains(box, row);
    case FP_SCORES:
        return !isnan(row[0]) && row[1] >= 0;
    case FP_INDICES:
        return field->low <= ((const int64_t *)data)[i] &&
               ((const int64_t *)data)[i] <= field->high;
    default:
        return true;
    }
}

bool fp_field_accepts(const fp_state *state, const fp_field *field, const void *data) {
    for (size_t i = 0; i < field->rows; i++)
        if (!row_is_valid(state->box, field, data, i))
            return false;
    return true;
}
