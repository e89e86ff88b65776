/* One run of one method: its state, and the steps that every driver takes. */
#ifndef FP_RUN_H
#define FP_RUN_H

#include "engine/history.h"
#include "engine/method.h"
#include "engine/objective.h"
#include "engine/stop.h"
#include "engine/tolerance.h"
#include "simd/rng.h"

#define FP_MAX_DIM 10000000
#define FP_MAX_SWARM_SIZE 10000000
#define FP_MAX_OBJECTIVES 32

typedef struct {
    const fp_method *method;
    const fp_parameter *parameters;
    size_t n_parameters;
    size_t dim;
    const double *bounds;     /* dim (low, high) pairs */
    const bool *is_integer;   /* dim flags, or NULL */
    const bool *is_unordered; /* likewise */
    const double *scale;      /* dim numbers, or NULL */
    const double *starts;     /* n_starts unpadded points inside the bounds */
    size_t n_starts;
    const uint64_t *seed; /* FP_SEED_WORDS words, then the noise key */
    fp_rules rules;
    bool constrained, several_objectives, noisy;
} fp_config;

/* The batch that is being evaluated. */
typedef struct {
    double *points;      /* the method's rows */
    const double *shown; /* what the objective gets: `points`, or `rounded` */
    double *rounded;
    double *values; /* n_values per row */
    fp_score *scores;
    int64_t count; /* 0 between batches */
    int64_t evaluated;
    int64_t field, row; /* where `points` is, in a form that can be saved */
} fp_pending;

/* The best point so far, under no tolerance and by the first objective. */
typedef struct {
    double *x;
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
    /* From the first ask(n) or tell(x=) on, `propose` may be called on a throwaway copy of the
     * state while a batch is pending, and other evaluated points may replace a batch's rows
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

    /* Methods use or set these. */
    fp_state state;
    fp_rng rng;
    size_t max_batch;
    bool method_judges_convergence; /* then it sets `converged` */
    int64_t converged;
    int64_t patience; /* or adds so many iterations to the run's own window for that */
    bool control_every_iteration;
    int64_t control_due; /* Python's controller runs before the next proposal */

    /* The run's own. */
    const fp_config *config; /* during setup only */
    const fp_method *method;
    void *self;
    int64_t status;
    double *starts;
    size_t n_starts;
    fp_proposal first;
    uint64_t noise_key;
    double clock_origin, elapsed;
    double traced_nfev, traced_nit;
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

/* Goes on from declared state that was overwritten. False if its parts do not agree. */
bool fp_run_thaw(fp_run *run);

/* Stepping: run.c */

typedef enum {
    FP_READY,     /* points wait for their values */
    FP_FINISHED,  /* a stop rule is met */
    FP_CONTROL,   /* the controller is due */
    FP_ITERATION, /* an iteration has ended */
    FP_PAUSE,     /* time to look at signals, progress bars and checkpoints */
    FP_FAILED,    /* the objective failed */
    FP_DAMAGED    /* the method proposed no valid batch, so its state is not its own */
} fp_event;

double fp_run_elapsed(const fp_run *run);

/* Makes `proposal` the pending batch. */
void fp_run_open_batch(fp_run *run, fp_proposal proposal);

/* Has the method propose, if no batch is pending. */
fp_event fp_run_prepare(fp_run *run);

/* After FP_READY: the rows that wait, as far as max_evals allows, and where their values go. */
fp_batch fp_run_waiting(const fp_run *run);

/* Takes in the first `count` waiting rows, whose values are in place. `violations` may be
 * NULL. Returns whether that ended an iteration, not counting iteration 0. */
bool fp_run_record(fp_run *run, size_t count, const double *violations);

/* Prepares, evaluates and records, until something needs the caller. The objective has
 * the run's dim and n_values. */
fp_event fp_run_advance(fp_run *run, const fp_objective *objective, double *scratch,
                        bool report_iterations);

#endif
