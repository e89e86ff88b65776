/* One run of one method: its state, and the steps that every driver takes. */
#ifndef FP_RUN_H
#define FP_RUN_H

#include "engine/cache.h"
#include "engine/equalities.h"
#include "engine/history.h"
#include "engine/method.h"
#include "engine/stop.h"
#include "engine/task.h"
#include "engine/tolerance.h"
#include "engine/variables.h"
#include "simd/rng.h"

#define FP_MAX_DIM 10000000
#define FP_MAX_SWARM_SIZE 10000000

typedef struct {
    const fp_method *method;
    const fp_parameter *parameters;
    size_t n_parameters;
    size_t dim;
    const double *bounds;     /* dim (low, high) pairs */
    const bool *is_integer;   /* dim flags, or NULL */
    const bool *is_unordered; /* likewise */
    const double *scale;      /* dim numbers, or NULL */
    fp_variables variables;   /* must outlive the run */
    fp_system equalities;     /* likewise */
    const fp_task *task;      /* NULL, or the constraints, which must outlive the run */
    const double *starts;     /* n_starts unpadded points inside the bounds */
    size_t n_starts;
    const uint64_t *seed; /* FP_SEED_WORDS words, then the noise key */
    fp_rules rules;
    bool constrained, several_objectives, noisy, cached;
} fp_config;

/* The batch that is being evaluated. */
typedef struct {
    double *points;      /* the method's rows */
    const double *shown; /* the same with whole numbers: `points`, or `rounded` */
    double *rounded;
    double *values; /* n_values per row */
    fp_score *scores;
    int64_t count;   /* 0 between batches */
    bool is_mixed;   /* in `accept`: some rows are not the points that were proposed */
    size_t observed; /* in `observe`: the point's row, in this batch or the one that proposed it */

    /* What the objective gets: the `wanted` rows that no cache knows, as the user's values. */
    const double *given; /* `shown`, or `decoded` */
    double *decoded, *violations;
    int64_t wanted, evaluated;
    size_t *origin; /* with a cache: each one's row in `points` */
    int64_t known;  /* with a cache: its count when the batch opened */
    fp_key *keys;   /* with a cache: those of `points` */

    int64_t field, row; /* where `points` is, in a form that can be saved */
} fp_pending;

/* The best point so far, under no tolerance and by the first objective. */
typedef struct {
    double *x; /* rounded, but not decoded */
    fp_score score;
    double value, violation; /* as they were reported */
    double error;            /* of `value`, if that is a mean of noisy ones */
} fp_best;

struct fp_run {
    /* Methods read these. */
    fp_box box;
    fp_rules rules;
    bool constrained;
    bool noisy; /* then the method keeps `best`, once the first batch is in */
    /* While `loose` (ask(n), tell(x=), asynchronous), `propose` may be called on a throwaway copy
     * of the state while a batch is pending, and other evaluated points may replace a batch's rows
     * before `accept`. `crowd` is how many points are being evaluated at once. */
    int64_t loose, crowd;
    size_t max_values; /* 1, or FP_MAX_OBJECTIVES: the room to leave per point */
    int64_t n_values;  /* objectives; 0 until the first is evaluated */
    int64_t iteration; /* t. The first batch is iteration 0. */
    int64_t nfev;
    double share;     /* s = t/T, in (0, 1] from iteration 1 on */
    double tolerance; /* for fp_better; 0 without constraints */
    fp_best best;
    fp_pending batch;
    bool may_widen; /* the functions being evaluated are all wide, as fp_objective has it */

    /* Methods use or set these. */
    fp_state state;
    fp_rng rng;
    size_t max_batch;
    bool method_judges_convergence; /* then it sets `converged` */
    int64_t converged;
    int64_t patience;   /* or adds so many iterations to the run's own window for that */
    bool widened;       /* the method has made use of may_widen */
    bool starts_afresh; /* set by `accept`: it has no use for the points that are still out */
    bool control_every_iteration;
    int64_t control_due; /* Python's controller runs before the next proposal */

    /* The run's own. */
    const fp_config *config; /* during setup only */
    const fp_method *method;
    void *self;
    size_t self_size;
    int64_t status;
    double *starts;
    size_t n_starts;
    fp_proposal first;
    uint64_t noise_key;
    double clock_origin, elapsed;
    double traced_nfev, traced_nit;
    int64_t nfailed;                   /* of nfev */
    int64_t skipped, skipped_in_a_row; /* by guards; not in nfev */
    int64_t told;                      /* results that nobody asked for; not in nfev either */
    int64_t varied;                    /* whether any two values have differed */
    bool guarded, partly_guarded;
    fp_variables variables;
    fp_equalities equalities;
    fp_cache cache;
    double n_points; /* that the variables can make; +inf for a continuum */
    int64_t repeats; /* proposals in a row that the cache knew */
    double *spare;   /* two rows of scratch */
    fp_stall stall;
    fp_tolerance_plan tolerance_plan;
    char refusal[256];
    fp_history history;
};

/* Adds a column to the history, during setup. `source` must also be declared state. */
void fp_trace(fp_run *run, const char *name, const double *source);

/* Creation and saving: run_setup.c */

typedef enum { FP_CREATED, FP_REFUSED, FP_OUT_OF_MEMORY } fp_creation;

/* Takes a zeroed run, which needs fp_run_free whatever comes of this. */
fp_creation fp_run_create(fp_run *run, const fp_config *config);
void fp_run_free(fp_run *run);

/* Brings the declared state, and the traced counts, up to date for reading. */
void fp_run_freeze(fp_run *run);

/* Goes on from declared state that was overwritten. False if its parts do not agree.
 * A cache must by now hold its first batch.known entries, and gets the others afterwards. */
bool fp_run_thaw(fp_run *run);

/* From a method's rows to what the objective gets: batch.c */

/* Makes `proposal` the pending batch. False if there is no memory for the cache. */
bool fp_run_open_batch(fp_run *run, fp_proposal proposal);

/* Moves searched rows onto the linear equalities, unless they are within `share` of eq_tol. */
void fp_run_meet_equalities(fp_run *run, double *rows, size_t count, double share);

/* Writes the user's values for `count` searched rows. `from` may be `to`. */
void fp_run_decode(const fp_run *run, const double *from, double *to, size_t count);

/* Moves a row, if need be, to a point that the cache does not know. False if none is left. */
bool fp_run_renew(fp_run *run, double *row);

/* With a cache: gives every row of a complete batch its values and its score. */
void fp_run_recall(fp_run *run);

FP_INLINE size_t fp_run_origin(const fp_run *run, size_t k) {
    return run->batch.origin ? run->batch.origin[k] : k;
}

/* From values to scores, counts and the best point: intake.c */

typedef enum {
    FP_ASKED,  /* the waiting rows, in their order */
    FP_KNOWN,  /* the same, but fp_run_note has had them already */
    FP_LATE,   /* a point that was asked for, out of turn */
    FP_UNASKED /* one that never was, which costs no budget */
} fp_source;

/* Takes in the first `count` waiting rows. `violations` is as in fp_job, or NULL. */
void fp_run_record(fp_run *run, size_t count, const double *values, const double *violations,
                   fp_source source);

/* Takes in a searched point apart from any batch. `row` is where it was proposed. */
bool fp_run_note(fp_run *run, const double *point, size_t row, const double *values,
                 double violation, fp_source source);

/* Stepping: run.c */

typedef enum {
    FP_READY,     /* points wait for their values */
    FP_FINISHED,  /* a stop rule is met */
    FP_CONTROL,   /* the controller is due */
    FP_ITERATION, /* an iteration has ended */
    FP_PAUSE,     /* time to look at signals, progress bars and checkpoints */
    FP_FAILED,    /* a function failed */
    FP_DAMAGED,   /* the method proposed no valid batch, so its state is not its own */
    FP_NO_MEMORY
} fp_event;

double fp_run_elapsed(const fp_run *run);

/* Ends the run if a rule on points or time is met. */
void fp_run_check_rules(fp_run *run, bool batch_is_over);

/* Goes on under other rules, even if the old ones had ended the run. */
void fp_run_change_rules(fp_run *run, fp_rules rules);

/* Hands a complete batch to the method. Returns whether that ended an iteration after number 0. */
bool fp_run_close(fp_run *run);

/* Has the method propose, if no batch is pending. Call again after FP_ITERATION and FP_PAUSE. */
fp_event fp_run_prepare(fp_run *run);

/* After FP_READY: the rows that wait, as far as max_evals allows. */
fp_job fp_run_waiting(const fp_run *run);

/* Prepares, evaluates, records and closes, until something needs the caller. `job` brings the
 * task's scratch, and describes any failure. If `only_evaluate`, this never calls on the method. */
fp_event fp_run_advance(fp_run *run, const fp_task *task, fp_job *job, bool report_iterations,
                        bool only_evaluate);

/* Points out of turn: loose.c */

/* Writes up to max_batch more searched rows while a batch is pending. Returns how many, or
 * SIZE_MAX if there is no memory. */
size_t fp_run_propose_more(fp_run *run, double *rows);

/* Moves the rows after the first `taken`, where need be, so that they differ from all before them
 * and from the cache. Returns how many of all the rows are good, or SIZE_MAX as above. */
size_t fp_run_set_apart(fp_run *run, double *rows, size_t taken, size_t count);

/* Puts a searched point in the place of waiting row k. */
void fp_run_substitute(fp_run *run, size_t k, const double *point);

#endif
