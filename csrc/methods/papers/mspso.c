/* Four coupled subswarms: MsPSO (Cheung, Ding and Shen 2014) and, with the adaptive inertia
 * weight, A-MsPSO (Zdiri et al. 2021), whose equation numbers these are.
 *
 * The scalar draws and the jump, which the paper leaves open, follow MsPSO's public program.
 * Our choices are the ratio q where values are not positive, the `invariant` form, and that S2
 * takes the particles left over by a size that four does not divide.
 */
#include "swarm/blends.h"
#include "swarm/standard.h"

typedef struct {
    fp_standard standard;
    bool invariant;
    size_t n;            /* the size of S1, S3 and S4 */
    size_t first[5];     /* where each subswarm starts, and where the last ends */
    int64_t second;      /* whether the iteration is at its second batch */
    double *w;           /* the `fitness` rule's weight per index in a subswarm, or NULL */
    fp_weights *weights; /* scratch */
    double *landing;     /* scratch */
} mspso;

enum { S1, S2, S3, S4 };

static void setup(fp_run *run, void *self) {
    mspso *m = self;
    fp_standard_setup(run, &m->standard, 4);
    size_t size = m->standard.flock.swarm.size, n = m->n = size / 4;
    memcpy(m->first, (size_t[]){0, n, size - 2 * n, size - n, size}, sizeof m->first);
    m->invariant = fp_number(run, "invariant") != 0;
    fp_declare_index(&run->state, "second_batch", &m->second, 0, 1);
    if (fp_number(run, "by_fitness") != 0)
        fp_declare_reals(&run->state, "fitness.w", &m->w, m->first[S3] - n, 1);
    fp_declare_scratch(&run->state, &m->weights, m->first[S3], sizeof(fp_weights));
    fp_declare_scratch(&run->state, &m->landing, run->box.stride, sizeof(double));
}

static double value_of(const fp_run *run, const mspso *m, size_t i) {
    return fp_raw_value(m->standard.flock.swarm.score[i], run->tolerance);
}

/* The weight of Zhang and Ding 2011, in the form of MsPSO's public program: the worse an index
 * does in S1 and S2, the more inertia it keeps. The linear weight is in place on entry, and the
 * mean weight on return. Our choices are the cap at w_max, and the linear weight where the
 * slope would be negative or have a pole. */
static void weigh_by_fitness(const fp_run *run, mspso *m) {
    fp_inertia *inertia = &m->standard.inertia;
    fp_spread spread = fp_swarm_spread(run, &m->standard.flock.swarm);
    double half = spread.mean / 2, span = inertia->w_max - inertia->w_min, mean = 0;
    size_t count = m->first[S3] - m->first[S2];
    for (size_t i = 0; i < count; i++) {
        double f2 = value_of(run, m, m->first[S2] + i);
        double f = i < m->n ? value_of(run, m, i) / 2 + f2 / 2 : f2;
        if (f >= spread.mean)
            m->w[i] = inertia->w_max;
        else if (f >= half && spread.least >= 0 && spread.least < half)
            m->w[i] = inertia->w_min + span * fmin((f - half) / (half - spread.least), 1);
        else
            m->w[i] = inertia->w;
        mean += m->w[i] / (double)count;
    }
    inertia->w = mean;
}

/* The standard move of S1 and S2, or of S3, with one r1 and one r2 per particle unless the
 * method is invariant. */
static fp_proposal move_standard(fp_run *run, mspso *m, size_t first, size_t count) {
    const fp_swarm *swarm = &m->standard.flock.swarm;
    for (size_t i = 0; i < count; i++) {
        fp_weights *weights = &m->weights[i];
        *weights = m->standard.weights;
        weights->w = m->w ? m->w[i < m->n ? i : i - m->n] : m->standard.inertia.w;
        if (!m->invariant) {
            weights->c1 *= fp_uniform(&run->rng);
            weights->c2 *= fp_uniform(&run->rng);
        }
    }
    fp_move move = fp_swarm_plan(swarm, first, count, m->weights);
    move.weights_vary = m->w || !m->invariant;
    move.no_draws = !m->invariant;
    return fp_swarm_move(run, swarm, &move);
}

static double value_ratio(double f1, double f2) {
    if (!(f1 > 0 && f1 < INFINITY && f2 > 0 && f2 < INFINITY))
        return 1;
    double q = f2 / f1;
    return q < 1e-6 ? 1e-6 : q > 1e6 ? 1e6 : q;
}

/* Eq. 9: S3 takes on the velocities of S1 and S2, and more of the one that did better. */
static void move_adaptive(fp_run *run, mspso *m) {
    const fp_swarm *swarm = &m->standard.flock.swarm;
    for (size_t i = 0; i < m->n; i++) {
        double q = value_ratio(value_of(run, m, i), value_of(run, m, m->first[S2] + i));
        double *v1 = fp_row(run, swarm->v, i), *v2 = fp_row(run, swarm->v, m->first[S2] + i);
        double *v3 = fp_row(run, swarm->v, m->first[S3] + i);
        fp_blends()->combine(v3, run->box.stride,
                             (fp_term[]){{1 + q, v1}, {1 + 1 / q, v2}, {1, v3}});
    }
    move_standard(run, m, m->first[S3], m->n);
}

/* Eq. 11 to 14: S4 goes where the others do not, from a blend of x, p and g. */
static void move_exploring(fp_run *run, mspso *m) {
    const fp_swarm *swarm = &m->standard.flock.swarm;
    double *v1 = swarm->v, *v2 = fp_row(run, v1, m->first[S2]), *v3 = fp_row(run, v1, m->first[S3]);
    fp_blends()->combine(fp_row(run, v1, m->first[S4]), m->n * run->box.stride,
                         (fp_term[]){{1, v1}, {1, v2}, {-1, v3}});
    for (size_t i = m->first[S4]; i < swarm->size; i++) {
        double *x = fp_row(run, swarm->x, i), *p = fp_row(run, swarm->p, i);
        fp_blends()->combine(x, run->box.stride,
                             (fp_term[]){{1.0 / 6, x}, {1.0 / 3, p}, {0.5, swarm->g}});
    }
    fp_swarm_fly(run, swarm, m->first[S4], m->n);
}

static fp_proposal move_half(fp_run *run, mspso *m) {
    if (!m->second) {
        fp_standard_weights(run, &m->standard);
        if (m->w)
            weigh_by_fitness(run, m);
        return move_standard(run, m, 0, m->first[S3]);
    }
    move_adaptive(run, m);
    move_exploring(run, m);
    return (fp_proposal){fp_row(run, m->standard.flock.swarm.x, m->first[S3]), 2 * m->n};
}

static fp_proposal propose(fp_run *run, void *self) {
    mspso *m = self;
    fp_proposal proposal = move_half(run, m);
    return m->invariant ? proposal : fp_snap_to_origin(run, proposal);
}

/* The mirror image of g: in the centre of the box or, if invariant, in the mean of p. */
static void find_landing(const fp_run *run, mspso *m) {
    const fp_swarm *swarm = &m->standard.flock.swarm;
    const fp_box *box = &run->box;
    double *landing = m->landing, share = 2 / (double)swarm->size;
    if (m->invariant) {
        fp_copy_row(box, landing, swarm->g);
        for (size_t i = 0; i < swarm->size; i++)
            fp_blends()->combine(
                landing, box->stride,
                (fp_term[]){{share, fp_row(run, swarm->p, i)}, {-share, swarm->g}, {1, landing}});
    } else {
        fp_blends()->combine(landing, box->stride,
                             (fp_term[]){{1, box->low}, {1, box->high}, {-1, swarm->g}});
    }
    fp_blends()->scale(box, landing, 1, landing);
}

static void jump_worst(const fp_run *run, mspso *m) {
    const fp_swarm *swarm = &m->standard.flock.swarm;
    find_landing(run, m);
    for (size_t s = S1; s <= S4; s++) {
        size_t worst = m->first[s];
        for (size_t i = worst + 1; i < m->first[s + 1]; i++)
            worst = fp_better(swarm->score[worst], swarm->score[i], run->tolerance) ? i : worst;
        fp_copy_row(&run->box, fp_row(run, swarm->x, worst), m->landing);
    }
}

static bool accept(fp_run *run, void *self, const fp_score *scores) {
    mspso *m = self;
    fp_swarm *swarm = &m->standard.flock.swarm;
    if (run->iteration == 0)
        return fp_flock_accept(run, self, scores);
    m->second = !m->second;
    if (m->second) {
        fp_swarm_update_p(run, swarm, 0, m->first[S3], scores);
        return false;
    }
    fp_swarm_update_p(run, swarm, m->first[S3], 2 * m->n, scores);
    fp_swarm_update_g(run, swarm);
    if (run->iteration % 2 == 0)
        jump_worst(run, m);
    return true;
}

const fp_method fp_mspso = {"mspso", sizeof(mspso), setup, fp_flock_start, propose, accept, NULL};
