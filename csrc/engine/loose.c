/* Points out of turn. A method thinks in whole batches, so for further points it proposes once
 * more on a copy of its state. What comes back, from whichever proposal, fills the pending batch.
 */
#include "engine/run.h"

#include <stdlib.h>

/* Copies everything that a method may change, out to `copy` or back. Returns the size. */
static size_t copy_state(fp_run *run, char *copy, bool back) {
    size_t at = 0;
    for (size_t i = 0; i <= run->state.count; i++) {
        const fp_field *field = i < run->state.count ? run->state.fields + i : NULL;
        void *data = field ? field->data : run->self;
        size_t size = field ? 8 * field->rows * field->width : run->self_size;
        if (copy)
            memcpy(back ? data : copy + at, back ? copy + at : data, size);
        at += size;
    }
    return at;
}

size_t fp_run_propose_more(fp_run *run, double *rows) {
    size_t stride = run->box.stride, count = 0;
    char *copy = malloc(copy_state(run, NULL, false));
    if (!copy)
        return SIZE_MAX;
    copy_state(run, copy, false);
    fp_proposal more = (run->iteration ? run->method->propose : run->method->start)(run, run->self);
    if (more.count <= run->max_batch)
        memcpy(rows, more.points, (count = more.count) * stride * sizeof *rows);
    fp_rng advanced = run->rng;
    copy_state(run, copy, true);
    run->rng = advanced;
    free(copy);
    fp_run_meet_equalities(run, rows, count, 0);
    return count;
}

size_t fp_run_set_apart(fp_run *run, double *rows, size_t taken, size_t count) {
    fp_cache *cache = &run->cache;
    size_t known = cache->count, cached = cache->entry_size, good = 0;
    cache->entry_size = cached ? cached : sizeof(fp_entry);
    bool fits = fp_cache_reserve(cache, count + (size_t)run->batch.count + 1);
    for (; fits && good < count; good++, rows += run->box.stride) {
        if (good >= taken && !fp_run_renew(run, rows))
            break;
        fp_run_decode(run, rows, run->spare, 1);
        fp_cache_add(cache, fp_key_of(run->spare, run->box.dim));
    }
    fp_cache_truncate(cache, known);
    cache->entry_size = cached;
    return !fits ? SIZE_MAX : cached ? good : count;
}

void fp_run_substitute(fp_run *run, size_t k, const double *point) {
    fp_pending *batch = &run->batch;
    size_t stride = run->box.stride, place = (size_t)batch->evaluated + k;
    size_t row = fp_run_origin(run, place);
    batch->is_mixed |= memcmp(batch->points + row * stride, point, stride * sizeof *point) != 0;
    fp_key replaced = batch->keys ? batch->keys[row] : (fp_key){0, 0};
    fp_run_decode(run, point, run->spare, 1);
    fp_key key = fp_key_of(run->spare, run->box.dim);
    /* Under a cache, later rows may repeat this one, and have no values of their own. */
    for (size_t i = row; i < (batch->keys ? (size_t)batch->count : row + 1); i++) {
        if (batch->keys && memcmp(batch->keys + i, &replaced, sizeof replaced))
            continue;
        if (batch->keys)
            batch->keys[i] = key;
        fp_copy_row(&run->box, batch->points + i * stride, point);
        if (run->box.is_integer)
            fp_box_round(&run->box, point, batch->rounded + i * stride, 1);
    }
}
