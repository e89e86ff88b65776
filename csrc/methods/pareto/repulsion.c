/* Thinning by repulsion. Members push each other with the inverse fourth power of their distance
 * (the sixth above three objectives), in units of each objective's range. The one that is pushed
 * hardest leaves. That spreads them evenly on a front of any shape, as Riesz energy does.
 *
 * The distance is lopsided: where a member lags behind its neighbour counts for less than where it
 * leads. Of two close members, the one farther from the front therefore goes. This is between the
 * plain distance and the shifted one of Li, Yang and Liu (2014).
 *
 * In an archive with a tree only the nearest members push. Distant ones add a few percent.
 */
#include "methods/pareto/scan.h"

/* The units stay until a range has moved by this share, since new ones cost a pass per member. */
#define DRIFT 0.1
/* A sum that loses all but this share of itself is added up again. */
#define CANCELLED 1e-4
/* A member of less worth than this is an outlier. */
#define LEAST_WORTH 0.05
/* With a tree, the most crowded of so many members stands for the most crowded of all. */
#define SUSPECTS 1024
#define CIRCLE (FP_NEAR + FP_LEAF_SIZE)

static void setup(fp_run *run, fp_archive *archive) {
    fp_declare_scratch(&run->state, &archive->pushes, archive->pitch, sizeof(double));
    fp_declare_scratch(&run->state, &archive->pushed_by, archive->pitch, sizeof(double));
}

/* A member, and those whose pushes on it count: all, or with a tree the nearest. */
typedef struct {
    fp_archive members; /* their values, and the pushes */
    bool is_all;
    int64_t places[CIRCLE];
    double values[FP_MAX_OBJECTIVES * CIRCLE];
} circle;

static size_t place_of(const circle *c, size_t i) { return c->is_all ? i : (size_t)c->places[i]; }

/* Sets the pushes between a member, who may lie just past the end, and its circle. Returns the
 * length of the lists of pushes. */
static size_t meet(const fp_archive *archive, size_t member, circle *c) {
    size_t count = (size_t)archive->count;
    c->members = *archive;
    if (!(c->is_all = !archive->tree.depth)) {
        count = fp_tree_near(archive, member, c->places);
        for (size_t i = count; i < fp_padded(count + 1); i++)
            c->places[i] = (int64_t)member;
        for (size_t k = 0; k < (size_t)*archive->n_values; k++)
            for (size_t i = 0; i < fp_padded(count + 1); i++)
                c->values[k * CIRCLE + i] = fp_archive_column(archive, k)[c->places[i]];
        c->members.values = c->values;
        c->members.pitch = CIRCLE;
        c->members.count = (int64_t)(member = count);
    }
    fp_scan()->push(&c->members, member);
    return count;
}

static double crowding_of(const fp_archive *archive, size_t member) {
    circle c;
    return fp_scan()->sum(archive->pushed_by, meet(archive, member, &c));
}

/* Takes the units from all members, and adds up the pushes among the first `count`. With a tree
 * that would take too long, and each sum is checked when something depends on it. */
static void measure(fp_archive *archive, int64_t count) {
    for (size_t k = 0; k < (size_t)*archive->n_values; k++)
        fp_finite_range(fp_archive_column(archive, k), (size_t)archive->count, archive->low + k,
                        archive->high + k);
    fp_archive some = *archive;
    some.count = count;
    for (int64_t i = 0; i < count && !archive->tree.depth; i++)
        archive->crowding[i] = crowding_of(&some, (size_t)i);
}

static void renew(fp_archive *archive) { measure(archive, archive->count); }

static double margin(const fp_archive *archive, size_t objective) {
    return DRIFT * archive->high[objective] - DRIFT * archive->low[objective];
}

static bool is_out_of_range(const fp_archive *archive, size_t member) {
    bool outside = false;
    for (size_t k = 0; k < (size_t)*archive->n_values; k++) {
        double value = fp_archive_column(archive, k)[member], slack = margin(archive, k);
        outside |= (value > -INFINITY) &
                   ((value < archive->low[k] - slack) | (value > archive->high[k] + slack));
    }
    return outside;
}

/* Whether it alone has the best value of some objective. */
static bool is_champion(const fp_archive *archive, size_t member) {
    size_t count = (size_t)archive->count;
    for (size_t k = 0; k < (size_t)*archive->n_values; k++) {
        const double *column = fp_archive_column(archive, k);
        if (column[member] > archive->low[k] + margin(archive, k))
            continue;
        size_t i = 0;
        while (i < count && (i == member || column[i] > column[member]))
            i++;
        if (i == count)
            return true;
    }
    return false;
}

/* The newcomer, if all are champions. */
static size_t most_pushed_commoner(const fp_archive *archive, const circle *c, size_t count) {
    size_t last = (size_t)archive->count - 1, found = last;
    double most = is_champion(archive, last) ? -INFINITY : archive->crowding[last];
    for (size_t i = 0; i < count; i++) {
        size_t member = place_of(c, i);
        if (archive->crowding[member] + archive->pushes[i] > most &&
            !is_champion(archive, member)) {
            most = archive->crowding[member] + archive->pushes[i];
            found = member;
        }
    }
    return found;
}

/* With a tree: a member that is pushed harder than the newcomer and its rival, or else the rival.
 * Places have nothing to do with values, so any stretch of them is a fair sample. */
static size_t find_suspect(fp_archive *archive, const circle *c, size_t count, size_t rival) {
    size_t last = (size_t)archive->count - 1, place = place_of(c, rival);
    size_t sample = last < SUSPECTS ? last : SUSPECTS;
    size_t first = place < last - sample ? place : last - sample;
    double *crowding = archive->crowding, push = archive->pushes[rival];
    fp_archive aside = c->members;
    aside.pushes += CIRCLE;
    aside.pushed_by += CIRCLE;
    fp_scan()->push(&aside, rival);
    crowding[place] = fp_scan()->sum(aside.pushed_by, count);
    double bar = crowding[place] + push > crowding[last] ? crowding[place] + push : crowding[last];
    size_t suspect = first + fp_scan()->find_largest(crowding + first, NULL, sample);
    if (!(crowding[suspect] > bar))
        return place;
    aside.values = archive->values;
    aside.pitch = archive->pitch;
    return (crowding[suspect] = crowding_of(&aside, suspect)) > bar ? suspect : place;
}

/* The newcomer and its closest neighbour are rivals. If one of them must go, the pushes of all
 * the others decide: their pushes on each other would always favour one direction along the
 * front, and the members would drift. */
static size_t choose_leaver(fp_archive *archive, const circle *c, size_t count) {
    double *crowding = archive->crowding, *pushes = archive->pushes;
    size_t last = (size_t)archive->count - 1;
    size_t closest = fp_scan()->find_largest(pushes, archive->pushed_by, count);
    size_t rival = place_of(c, closest);
    double from_rival = archive->pushed_by[closest];
    archive->pushed_by[closest] = 0;
    double from_others = fp_scan()->sum(archive->pushed_by, count);
    crowding[last] = from_others + from_rival;
    size_t leaver = c->is_all ? fp_scan()->find_largest(crowding, pushes, last + 1)
                              : find_suspect(archive, c, count, closest);
    if (leaver == last || leaver == rival)
        leaver = crowding[rival] > from_others ? rival : last;
    return is_champion(archive, leaver) ? most_pushed_commoner(archive, c, count) : leaver;
}

static size_t join(fp_archive *archive) {
    size_t last = (size_t)archive->count - 1, leaver = last;
    if (last == 0 || is_out_of_range(archive, last))
        measure(archive, (int64_t)last);
    fp_archive others = *archive;
    others.count--;
    circle c;
    size_t count = meet(&others, last, &c);
    if (last < archive->capacity || count == 0)
        archive->crowding[last] = fp_scan()->sum(archive->pushed_by, count);
    else
        leaver = choose_leaver(archive, &c, count);
    for (size_t i = 0; i < count && leaver != archive->capacity; i++)
        archive->crowding[place_of(&c, i)] += archive->pushes[i];
    return leaver;
}

static void part(fp_archive *archive, size_t place) {
    (void)place;
    circle c;
    size_t count = meet(archive, (size_t)archive->count, &c);
    double *crowding = archive->crowding;
    const double *pushes = archive->pushes;
    for (size_t i = 0; i < count; i++) {
        double rest = crowding[place_of(&c, i)] - pushes[i];
        crowding[place_of(&c, i)] = rest < CANCELLED * pushes[i] ? -1 : rest;
    }
    for (size_t i = 0; i < count; i++)
        if (crowding[place_of(&c, i)] < 0)
            crowding[place_of(&c, i)] = crowding_of(archive, place_of(&c, i));
}

/* With three objectives or more, points far from the front survive on a minute lead in one of
 * them, and distort the units. Only the plainest case goes, since the distortion makes honest
 * members look alike. */
static void drop_an_outlier(fp_archive *archive) {
    size_t n_values = (size_t)*archive->n_values, count = (size_t)archive->count, outlier = count;
    double least = LEAST_WORTH;
    for (size_t k = 0; k < n_values; k++) {
        size_t worst = fp_scan()->find_largest(fp_archive_column(archive, k), NULL, count);
        double its_worth = fp_scan()->worth(archive, worst);
        if (its_worth < least) {
            least = its_worth;
            outlier = worst;
        }
    }
    if (outlier < count)
        fp_archive_remove(archive, outlier);
}

static void review(fp_archive *archive) {
    if (*archive->n_values > 2 && (size_t)archive->count == archive->capacity)
        drop_an_outlier(archive);
    for (size_t k = 0; k < (size_t)*archive->n_values; k++) {
        double low, high, slack = margin(archive, k);
        fp_finite_range(fp_archive_column(archive, k), (size_t)archive->count, &low, &high);
        if (low > archive->low[k] + slack || high < archive->high[k] - slack) {
            renew(archive);
            return;
        }
    }
}

const fp_thinning fp_by_repulsion = {setup, join, part, renew, review};
