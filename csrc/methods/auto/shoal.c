/* Particles that try one of several strategies on their personal bests, drawn by what each has
 * lately gained per evaluation, as in Dziwinski, Bartczuk and Paszkowski (2020).
 *
 * The differential move, its memory of F and CR, the archive and the shrinking size are those of
 * L-SHADE (Tanabe and Fukunaga 2014).
 */
#include "methods/auto/shoal.h"

#include "methods/auto/algebra.h"

#define LEADING_PERCENT 11
#define LEAST_ODDS 0.05
#define FADING 0.8 /* of the earnings, per iteration */

void fp_shoal_setup(fp_run *run, fp_shoal *shoal) {
    fp_state *state = &run->state;
    size_t most = run->max_batch;
    shoal->size = shoal->first_size = FP_SHOAL_LEAST;
    fp_declare_index(state, "shoal.size", &shoal->size, FP_SHOAL_LEAST, (int64_t)most);
    fp_declare_index(state, "shoal.first_size", &shoal->first_size, FP_SHOAL_LEAST, (int64_t)most);
    fp_declare_index(state, "shoal.archived", &shoal->archived, 0, (int64_t)most);
    fp_declare_index(state, "shoal.age", &shoal->age, 0, FP_UNLIMITED);
    fp_declare_real(state, "shoal.first_share", &shoal->first_share);
    fp_declare_real(state, "shoal.last_share", &shoal->last_share);
    fp_declare_rows(state, "shoal.p", &shoal->p, most);
    fp_declare_rows(state, "shoal.archive", &shoal->archive, most);
    fp_declare_scores(state, "shoal.p_score", &shoal->p_score, most);
    fp_declare_indices(state, "shoal.strategy", &shoal->strategy, most, 0, FP_STRATEGY_COUNT - 1);
    fp_declare_reals(state, "shoal.factor", &shoal->factor, most, 1);
    fp_declare_reals(state, "shoal.mix", &shoal->mix, most, 1);
    fp_declare_reals(state, "shoal.good_factors", &shoal->good_factors, FP_SHOAL_MEMORY, 1);
    fp_declare_reals(state, "shoal.good_mixes", &shoal->good_mixes, FP_SHOAL_MEMORY, 1);
    fp_declare_reals(state, "shoal.earned", &shoal->earned, FP_STRATEGY_COUNT, 1);
    fp_declare_reals(state, "shoal.spent", &shoal->spent, FP_STRATEGY_COUNT, 1);
}

void fp_shoal_begin(fp_run *run, fp_shoal *shoal, size_t size, double last_share) {
    shoal->size = shoal->first_size = (int64_t)size;
    shoal->archived = shoal->age = 0;
    shoal->first_share = run->share;
    shoal->last_share = last_share;
    for (size_t k = 0; k < FP_SHOAL_MEMORY; k++)
        shoal->good_factors[k] = shoal->good_mixes[k] = 0.5;
    for (size_t k = 0; k < FP_STRATEGY_COUNT; k++)
        shoal->earned[k] = shoal->spent[k] = 0;
}

/* NaN becomes `low`. */
static double clamp(double a, double low, double high) {
    return a > low ? (a < high ? a : high) : low;
}

/* Drops the worst particles as the turn wears on. Returns the others, best first. */
static const size_t *shrink(fp_run *run, fp_shoal *shoal, const fp_arena *arena) {
    double worn = (run->share - shoal->first_share) / (shoal->last_share - shoal->first_share);
    double surplus = (double)(shoal->first_size - FP_SHOAL_LEAST) * (1 - clamp(worn, 0, 1));
    size_t size = (size_t)shoal->size, kept = FP_SHOAL_LEAST + (size_t)(surplus + 0.5);
    size_t stride = run->box.stride;
    size_t *order = arena->order;
    fp_rank(shoal->p_score, size, run->tolerance, order);
    if (kept >= size)
        return order;
    /* Survivors in the rows that go take over the rows of those dropped. */
    for (size_t rank = 0, dropped = kept; rank < kept; rank++) {
        size_t from = order[rank];
        if (from < kept)
            continue;
        while (order[dropped] >= kept)
            dropped++;
        size_t to = order[rank] = order[dropped++];
        fp_copy_row(&run->box, shoal->p + to * stride, shoal->p + from * stride);
        shoal->p_score[to] = shoal->p_score[from];
    }
    shoal->size = (int64_t)kept;
    shoal->archived = shoal->archived < shoal->size ? shoal->archived : shoal->size;
    return order;
}

/* The chance of FP_ONE_GENE: in proportion to its gain per evaluation, over a floor for both. */
static double one_gene_odds(const fp_shoal *shoal, fp_part omitted) {
    if (omitted == FP_PART_ONE_GENE || omitted == FP_PART_ODDS)
        return omitted == FP_PART_ODDS ? 0.5 : 0;
    double by_gene = shoal->earned[FP_ONE_GENE] / (shoal->spent[FP_ONE_GENE] + 1);
    double by_move = shoal->earned[FP_DIFFERENTIAL] / (shoal->spent[FP_DIFFERENTIAL] + 1);
    return LEAST_ODDS + (1 - 2 * LEAST_ODDS) * clamp(by_gene / (by_gene + by_move), 0, 1);
}

/* F from a Cauchy distribution cut off at zero, and CR from a bell, around a remembered pair. */
static void draw_settings(fp_rng *rng, fp_shoal *shoal, size_t i) {
    size_t k = fp_below(rng, FP_SHOAL_MEMORY);
    double centre = clamp(shoal->good_factors[k], 0, 1), factor;
    do {
        double t = 2 * fp_uniform(rng) - 1; /* the fraction is tan(t pi / 2), to 0.5% */
        factor = centre + 0.1 * t * (1.5708 - 0.2976 * t * t) / (1 - t * t);
    } while (factor <= 0);
    shoal->factor[i] = factor < 1 ? factor : 1;
    double bell = fp_uniform(rng);
    bell -= fp_uniform(rng);
    shoal->mix[i] = clamp(shoal->good_mixes[k] + 0.25 * bell, 0, 1);
}

/* One gene is redrawn, or taken from another particle. */
static void change_one_gene(fp_run *run, const fp_arena *arena, double *x, const double *p,
                            const double *other) {
    const fp_box *box = &run->box;
    size_t j = fp_below(&run->rng, box->dim);
    fp_the_algebra()->place(box, x, p, 0, p);
    bool redrawn = fp_below(&run->rng, 2);
    x[j] = fp_box_clamp(
        box, j, redrawn ? arena->low[j] + arena->width[j] * fp_uniform(&run->rng) : other[j]);
}

/* The move toward a leader, plus the difference between `other` and a present or former best. */
static void move_differentially(fp_run *run, fp_shoal *shoal, size_t i, double *x,
                                const double *other, const size_t *order) {
    fp_rng *rng = &run->rng;
    size_t size = (size_t)shoal->size, stride = run->box.stride;
    size_t leaders = size * LEADING_PERCENT / 100,
           b = fp_below(rng, size + (size_t)shoal->archived);
    draw_settings(rng, shoal, i);
    fp_shoal_move move = {.x = x,
                          .p = shoal->p + i * stride,
                          .a = other,
                          .factor = shoal->factor[i],
                          .mix = shoal->mix[i]};
    move.b = b < size ? shoal->p + b * stride : shoal->archive + (b - size) * stride;
    move.leader = shoal->p + order[fp_below(rng, leaders > 2 ? leaders : 2)] * stride;
    move.forced = fp_below(rng, run->box.dim);
    FP_CHOOSE(fp_shoal_portable, fp_shoal_simd)->move(&move, &run->box, rng);
    for (size_t j = 0; run->box.is_unordered && j < run->box.dim; j++)
        if (run->box.is_unordered[j] && x[j] != move.p[j]) /* choices have no differences */
            x[j] = (fp_uniform(rng) < 0.3 ? move.leader : other)[j];
}

size_t fp_shoal_propose(fp_run *run, fp_shoal *shoal, const fp_arena *arena) {
    if (shoal->age == 0) {
        fp_arena_scatter(run, arena, (size_t)shoal->size);
        return (size_t)shoal->size;
    }
    const size_t *order = shrink(run, shoal, arena);
    size_t size = (size_t)shoal->size, stride = run->box.stride;
    double odds = one_gene_odds(shoal, arena->omitted);
    for (size_t i = 0; i < size; i++) {
        size_t partner = fp_below(&run->rng, size - 1);
        const double *other = shoal->p + (partner + (partner >= i)) * stride;
        double *x = arena->points + i * stride;
        shoal->strategy[i] = fp_uniform(&run->rng) < odds ? FP_ONE_GENE : FP_DIFFERENTIAL;
        if (shoal->strategy[i] == FP_ONE_GENE)
            change_one_gene(run, arena, x, shoal->p + i * stride, other);
        else
            move_differentially(run, shoal, i, x, other, order);
    }
    return size;
}

/* By how much `better` is ahead: in violation if that decides between them, else in value. */
static double lead(fp_score better, fp_score worse, double tolerance) {
    if (worse.violation > tolerance && worse.violation != better.violation)
        return worse.violation - better.violation;
    return worse.value - better.value;
}

/* Sums for the Lehmer means of F and CR, weighted by gain. */
typedef struct {
    double factors, squared_factors, mixes, squared_mixes;
} successes;

static void credit(fp_shoal *shoal, size_t i, double gain, successes *sums) {
    shoal->earned[shoal->strategy[i]] += gain;
    if (shoal->strategy[i] != FP_DIFFERENTIAL)
        return;
    sums->factors += gain * shoal->factor[i];
    sums->squared_factors += gain * shoal->factor[i] * shoal->factor[i];
    sums->mixes += gain * shoal->mix[i];
    sums->squared_mixes += gain * shoal->mix[i] * shoal->mix[i];
}

static void archive(fp_run *run, fp_shoal *shoal, const double *p) {
    size_t row = shoal->archived < shoal->size ? (size_t)shoal->archived++
                                               : fp_below(&run->rng, (size_t)shoal->size);
    fp_copy_row(&run->box, shoal->archive + row * run->box.stride, p);
}

static void update_bests(fp_run *run, fp_shoal *shoal, const fp_arena *arena,
                         const fp_score *scores) {
    size_t stride = run->box.stride;
    successes sums = {0};
    for (size_t k = 0; k < FP_STRATEGY_COUNT; k++) {
        shoal->earned[k] *= FADING;
        shoal->spent[k] *= FADING;
    }
    for (size_t i = 0; i < (size_t)shoal->size; i++) {
        double *p = shoal->p + i * stride, *x = arena->points + i * stride;
        shoal->spent[shoal->strategy[i]] += 1;
        if (fp_better(shoal->p_score[i], scores[i], run->tolerance))
            continue;
        double gain = lead(scores[i], shoal->p_score[i], run->tolerance);
        if (gain > 0 && gain < INFINITY) {
            credit(shoal, i, gain, &sums);
            archive(run, shoal, p);
        }
        fp_copy_row(&run->box, p, x);
        shoal->p_score[i] = scores[i];
    }
    if (sums.factors > 0) {
        size_t k = (size_t)shoal->age % FP_SHOAL_MEMORY;
        shoal->good_factors[k] = sums.squared_factors / sums.factors;
        shoal->good_mixes[k] = sums.mixes > 0 ? sums.squared_mixes / sums.mixes : 0;
    }
}

bool fp_shoal_accept(fp_run *run, fp_shoal *shoal, const fp_arena *arena, const fp_score *scores) {
    size_t size = (size_t)shoal->size, worst = 0;
    if (shoal->age++ == 0) {
        memcpy(shoal->p, arena->points, size * run->box.stride * sizeof(double));
        memcpy(shoal->p_score, scores, size * sizeof *scores);
        return false;
    }
    update_bests(run, shoal, arena, scores);
    for (size_t i = 1; i < size; i++)
        if (fp_better(shoal->p_score[worst], shoal->p_score[i], run->tolerance))
            worst = i;
    return !(run->share < shoal->last_share) || fp_has_settled(run, arena, shoal->p_score[worst]);
}
