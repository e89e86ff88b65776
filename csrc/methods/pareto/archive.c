#include "methods/pareto/scan.h"

#include <stdio.h>
#include <stdlib.h>

/* If more than so many are beaten at once, starting afresh is quicker than parting with each. */
#define MANY 256

static const char *dotted(char buffer[FP_NAME_SIZE], const char *name, const char *part) {
    snprintf(buffer, FP_NAME_SIZE, "%s.%s", name, part);
    return buffer;
}

void fp_archive_setup(fp_run *run, fp_archive *archive, const char *name, size_t capacity,
                      const int64_t *n_values, const fp_thinning *thinning) {
    fp_state *state = &run->state;
    size_t pitch = fp_padded(capacity + 1), room = FP_MAX_OBJECTIVES;
    char buffer[FP_NAME_SIZE];
    *archive = (fp_archive){.thinning = thinning,
                            .n_values = n_values,
                            .box = &run->box,
                            .capacity = capacity,
                            .pitch = pitch};
    fp_declare_index(state, dotted(buffer, name, "count"), &archive->count, 0, (int64_t)capacity);
    fp_declare_points(state, dotted(buffer, name, "x"), &archive->x, capacity + 1);
    fp_declare_reals(state, dotted(buffer, name, "values"), &archive->values, room, pitch);
    fp_declare_reals(state, dotted(buffer, name, "crowding"), &archive->crowding, 1, pitch);
    fp_declare_reals(state, dotted(buffer, name, "low"), &archive->low, 1, room);
    fp_declare_reals(state, dotted(buffer, name, "high"), &archive->high, 1, room);
    fp_tree_setup(run, archive);
    thinning->setup(run, archive);
    double bytes = (double)capacity * (double)run->box.stride * sizeof(double);
    if (state->bytes > FP_MAX_STATE_BYTES && bytes > state->bytes / 2)
        fp_refuse(run, "archive_size", "is too large for so many variables: the limit is 16 GiB");
}

void fp_archive_clear(fp_archive *archive) { archive->count = archive->tree.depth = 0; }

static void take_out(fp_archive *archive, size_t member) {
    size_t last = (size_t)--archive->count, stride = archive->box->stride;
    fp_copy_row(archive->box, archive->x + member * stride, archive->x + last * stride);
    for (size_t k = 0; k < (size_t)*archive->n_values; k++) {
        double *column = fp_archive_column(archive, k), value = column[member];
        column[member] = column[last];
        column[last] = value;
    }
    archive->crowding[member] = archive->crowding[last];
}

void fp_archive_remove(fp_archive *archive, size_t member) {
    if (archive->tree.depth)
        fp_tree_remove(archive, member, (size_t)archive->count - 1);
    take_out(archive, member);
    archive->thinning->part(archive, member);
}

static int ascending(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

/* Like make_way, and it leaves the members in the same places. */
static fp_admission make_way_in_tree(fp_archive *archive, const double *values) {
    int64_t *beaten = archive->tree.list;
    size_t count;
    if (!fp_tree_beaten(archive, values, &count))
        return FP_DOMINATED;
    if (count == 0)
        return FP_JOINED;
    bool many = count > MANY;
    qsort(beaten, count, sizeof *beaten, ascending);
    for (size_t i = 0; i < count && beaten[i] < archive->count;) {
        bool refilled_by_a_loser = beaten[count - 1] == archive->count - 1;
        (many ? take_out : fp_archive_remove)(archive, (size_t)beaten[i]);
        count -= refilled_by_a_loser;
        i += !refilled_by_a_loser;
    }
    if (many) {
        archive->tree.depth = 0;
        fp_tree_fit(archive);
        archive->thinning->renew(archive);
    }
    return FP_ADVANCED;
}

/* Removes the members that `values` dominates, unless one is at least as good. */
static fp_admission make_way(fp_archive *archive, const double *values) {
    if (archive->tree.list)
        fp_tree_fit(archive);
    if (archive->tree.depth)
        return make_way_in_tree(archive, values);
    fp_admission admission = FP_JOINED;
    size_t i = 0;
    while ((i = fp_scan()->find_comparable(archive, values, i)) < (size_t)archive->count) {
        bool gains = false;
        for (size_t k = 0; k < (size_t)*archive->n_values; k++)
            gains |= values[k] < fp_archive_column(archive, k)[i];
        if (!gains)
            return FP_DOMINATED;
        fp_archive_remove(archive, i);
        admission = FP_ADVANCED;
    }
    return admission;
}

fp_admission fp_archive_offer(fp_archive *archive, const double *point, const double *values) {
    fp_admission admission = make_way(archive, values);
    if (admission == FP_DOMINATED)
        return admission;
    size_t last = (size_t)archive->count++;
    for (size_t k = 0; k < (size_t)*archive->n_values; k++)
        fp_archive_column(archive, k)[last] = values[k];
    size_t leaver = archive->thinning->join(archive);
    if (last == archive->capacity && leaver == last) {
        archive->count--;
        return FP_THINNED_OUT;
    }
    fp_copy_row(archive->box, archive->x + last * archive->box->stride, point);
    if (archive->tree.depth)
        fp_tree_add(archive, last);
    if (last == archive->capacity)
        fp_archive_remove(archive, leaver);
    return admission;
}

size_t fp_archive_pick(const fp_archive *archive, fp_rng *rng) {
    size_t a = fp_below(rng, (size_t)archive->count), b = fp_below(rng, (size_t)archive->count);
    return archive->crowding[b] < archive->crowding[a] ? b : a;
}

void fp_finite_range(const double *column, size_t count, double *low, double *high) {
    double least = INFINITY, most = -INFINITY;
    for (size_t i = 0; i < count; i++)
        if (column[i] > -INFINITY) {
            least = column[i] < least ? column[i] : least;
            most = column[i] > most ? column[i] : most;
        }
    *low = least <= most ? least : 0;
    *high = least <= most ? most : 0;
}
