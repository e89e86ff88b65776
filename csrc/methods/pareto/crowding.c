/* Thinning by the crowding distance of Deb, Pratap, Agarwal and Meyarivan (2002): the sum, over
 * the objectives, of the gap between a member's two neighbours as a share of the range. It is
 * infinite at the ends. The crowding is minus that distance.
 *
 * The members stay sorted by each objective, and by place among equals, so one that comes or goes
 * changes only its neighbours' gaps. The crowding depends on the members alone, not on their past.
 */
#include "engine/order.h"
#include "methods/pareto/scan.h"

static void setup(fp_run *run, fp_archive *archive) {
    fp_state *state = &run->state;
    size_t pitch = archive->pitch;
    fp_declare_scratch(state, &archive->order, FP_MAX_OBJECTIVES * pitch, sizeof(uint32_t));
    fp_declare_scratch(state, &archive->half_gaps, FP_MAX_OBJECTIVES * pitch, sizeof(double));
    fp_declare_scratch(state, &archive->keys, pitch, sizeof(fp_score));
    fp_declare_scratch(state, &archive->ranking, 2 * pitch, sizeof(size_t));
}

static uint32_t *order_by(const fp_archive *archive, size_t objective) {
    return archive->order + objective * archive->pitch;
}

/* How many of the first `count` in the order come before a member with this value. */
static size_t rank_of(const fp_archive *archive, size_t objective, size_t count, double value,
                      size_t member) {
    const double *column = fp_archive_column(archive, objective);
    const uint32_t *order = order_by(archive, objective);
    size_t low = 0;
    for (; count; count /= 2) {
        size_t other = order[low + count / 2];
        bool before = (column[other] < value) | ((column[other] == value) & (other < member));
        low += before ? (count + 1) / 2 : 0;
    }
    return low;
}

/* Sets the gap at one rank, and returns whether it has changed. The lowest finite value is an end
 * too, and a constant has no ends. */
static bool set_gap(fp_archive *archive, size_t objective, size_t rank) {
    const double *column = fp_archive_column(archive, objective);
    const uint32_t *order = order_by(archive, objective);
    size_t last = archive->ordered - 1;
    double gap = column[order[0]] == column[order[last]] ? 0 : INFINITY;
    if (rank > 0 && rank < last)
        gap = column[order[rank]] == -INFINITY
                  ? 0
                  : column[order[rank + 1]] / 2 - column[order[rank - 1]] / 2;
    double *kept = archive->half_gaps + objective * archive->pitch + order[rank], old = *kept;
    return (*kept = gap) != old;
}

static void add_gaps(fp_archive *archive, size_t first, size_t count) {
    double *crowding = archive->crowding + first;
    memset(crowding, 0, count * sizeof *crowding);
    for (size_t k = 0; k < (size_t)*archive->n_values; k++) {
        const double *gaps = archive->half_gaps + k * archive->pitch + first;
        double scale = 2 * fp_unit_scale(archive->low[k], archive->high[k]);
        for (size_t i = 0; i < count; i++)
            crowding[i] -= gaps[i] == INFINITY ? INFINITY : gaps[i] * scale;
    }
}

/* Follows a change of the order at `rank`. Returns whether it has moved the objective's range,
 * and with that everyone's crowding. */
static bool mend(fp_archive *archive, size_t objective, size_t rank) {
    const double *column = fp_archive_column(archive, objective);
    const uint32_t *order = order_by(archive, objective);
    size_t last = archive->ordered - 1, first = 0;
    if (column[order[0]] == -INFINITY)
        first = rank_of(archive, objective, last, -INFINITY, SIZE_MAX);
    bool moved = archive->low[objective] != column[order[first]] ||
                 archive->high[objective] != column[order[last]];
    archive->low[objective] = column[order[first]];
    archive->high[objective] = column[order[last]];
    size_t ranks[] = {0, last, rank - 1, rank, rank + 1};
    for (size_t i = 0; i < 5; i++)
        if (ranks[i] <= last && set_gap(archive, objective, ranks[i]))
            add_gaps(archive, order[ranks[i]], 1);
    return moved;
}

static void renew(fp_archive *archive) {
    size_t count = archive->ordered = (size_t)archive->count;
    for (size_t k = 0; count && k < (size_t)*archive->n_values; k++) {
        for (size_t i = 0; i < count; i++)
            archive->keys[i] = (fp_score){fp_archive_column(archive, k)[i], 0};
        fp_order(archive->keys, count, 0, archive->ranking);
        for (size_t i = 0; i < count; i++)
            order_by(archive, k)[i] = (uint32_t)archive->ranking[i];
        for (size_t i = 0; i < count; i++)
            set_gap(archive, k, i);
        mend(archive, k, 0);
    }
    add_gaps(archive, 0, count);
}

/* Takes a member out of one order, which is then archive->ordered long. */
static bool erase(fp_archive *archive, size_t objective, size_t member) {
    uint32_t *order = order_by(archive, objective);
    size_t rest = archive->ordered;
    double value = fp_archive_column(archive, objective)[member];
    size_t rank = rank_of(archive, objective, rest, value, member);
    memmove(order + rank, order + rank + 1, (rest - rank) * sizeof *order);
    return mend(archive, objective, rank);
}

/* Gives the last member an earlier place, and so perhaps an earlier rank among its equals. */
static void renumber(fp_archive *archive, size_t objective, size_t last, size_t place) {
    uint32_t *order = order_by(archive, objective);
    double *gaps = archive->half_gaps + objective * archive->pitch;
    double *column = fp_archive_column(archive, objective), value = column[place] = column[last];
    size_t from = rank_of(archive, objective, last - 1, value, last), to = from;
    if (from > 0 && column[order[from - 1]] == value)
        to = rank_of(archive, objective, from, value, place);
    memmove(order + to + 1, order + to, (from - to) * sizeof *order);
    order[to] = (uint32_t)place;
    gaps[place] = gaps[last];
    if (to < from) {
        mend(archive, objective, to);
        mend(archive, objective, from);
    }
}

static void part(fp_archive *archive, size_t place) {
    size_t last = (size_t)archive->count;
    if (last == 0 || archive->ordered-- != last + 1) {
        renew(archive);
        return;
    }
    bool moved = false;
    for (size_t k = 0; k < (size_t)*archive->n_values; k++) {
        /* The order still knows the two by their old places. */
        double *column = fp_archive_column(archive, k), leavers = column[last];
        column[last] = column[place];
        column[place] = leavers;
        moved |= erase(archive, k, place);
        if (place < last)
            renumber(archive, k, last, place);
    }
    add_gaps(archive, moved ? 0 : place, moved ? last : 1);
}

static void insert_last(fp_archive *archive) {
    size_t last = archive->ordered++;
    bool moved = false;
    for (size_t k = 0; k < (size_t)*archive->n_values; k++) {
        uint32_t *order = order_by(archive, k);
        size_t rank = rank_of(archive, k, last, fp_archive_column(archive, k)[last], last);
        memmove(order + rank + 1, order + rank, (last - rank) * sizeof *order);
        order[rank] = (uint32_t)last;
        moved |= mend(archive, k, rank);
    }
    add_gaps(archive, moved ? 0 : last, moved ? last + 1 : 1);
}

static size_t join(fp_archive *archive) {
    size_t last = (size_t)archive->count - 1;
    if (archive->ordered == last)
        insert_last(archive);
    else
        renew(archive);
    if (last < archive->capacity)
        return last;
    size_t leaver = fp_scan()->find_largest(archive->crowding, NULL, last);
    if (archive->crowding[leaver] > archive->crowding[last])
        return leaver;
    fp_archive without = *archive;
    without.count = (int64_t)last;
    part(&without, last);
    archive->ordered = last;
    return last;
}

const fp_thinning fp_by_crowding_distance = {setup, join, part, renew, NULL};
