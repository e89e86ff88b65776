/* The best trade-offs among the points that were offered, in bounded room.
 *
 * No member is at least as good as another in every objective, and none has NaN or +inf.
 */
#ifndef FP_ARCHIVE_H
#define FP_ARCHIVE_H

#include "methods/pareto/tree.h"

#define FP_MAX_ARCHIVE_SIZE 100000

/* A way to choose who leaves a full archive. It keeps archive->crowding. */
typedef struct {
    void (*setup)(fp_run *run, fp_archive *archive);
    /* The last member is new, and not yet in the tree. Returns who must leave if there is one
     * too many. If that is the new one, it goes without a call of `part`. */
    size_t (*join)(fp_archive *archive);
    /* A member has left this place to the one that was last. Its values lie just past the end. */
    void (*part)(fp_archive *archive, size_t place);
    /* Many have gone, without calls of `part`. */
    void (*renew)(fp_archive *archive);
    /* Optional. Looks at all members, now and then, and may remove one. */
    void (*review)(fp_archive *archive);
} fp_thinning;

extern const fp_thinning fp_by_crowding_distance, fp_by_repulsion;

struct fp_archive {
    const fp_thinning *thinning;
    const int64_t *n_values; /* the owner's; at most FP_MAX_OBJECTIVES */
    const fp_box *box;
    size_t capacity;
    size_t pitch; /* the length of a column: whole vectors, and more than `capacity` */
    int64_t count;
    double *x;
    double *values;     /* a column per objective */
    double *crowding;   /* larger where members are closer together */
    double *low, *high; /* of each objective's finite values, when last measured */
    fp_tree tree;

    /* The thinning's working space. */
    double *pushes, *pushed_by;
    uint32_t *order; /* a column per objective, of `ordered` members */
    size_t ordered;
    double *half_gaps;
    fp_score *keys;
    size_t *ranking;
};

/* What came of a point. */
typedef enum {
    FP_DOMINATED,   /* a member is at least as good */
    FP_THINNED_OUT, /* it was a new trade-off, but in too crowded a place */
    FP_JOINED,
    FP_ADVANCED /* it joined, and beat members */
} fp_admission;

/* Declares its state under names that begin with `name`. */
void fp_archive_setup(fp_run *run, fp_archive *archive, const char *name, size_t capacity,
                      const int64_t *n_values, const fp_thinning *thinning);

fp_admission fp_archive_offer(fp_archive *archive, const double *point, const double *values);

void fp_archive_clear(fp_archive *archive);

/* The last member takes the place of this one. */
void fp_archive_remove(fp_archive *archive, size_t member);

/* The less crowded of two random members, of which there must be some. */
size_t fp_archive_pick(const fp_archive *archive, fp_rng *rng);

FP_INLINE double *fp_archive_column(const fp_archive *archive, size_t objective) {
    return archive->values + objective * archive->pitch;
}

/* The range of the finite values in a column; 0 to 0 if there is none. */
void fp_finite_range(const double *column, size_t count, double *low, double *high);

/* The factor that makes a range 1 long, or 0 for an empty one. It is always finite. */
FP_INLINE double fp_unit_scale(double low, double high) {
    double half = high / 2 - low / 2;
    return half > 1e-307 ? 0.5 / half : 0;
}

#endif
