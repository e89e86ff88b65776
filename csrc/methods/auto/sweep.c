/* Mutation and crossover on the best point, after Dziwinski, Bartczuk and Paszkowski (2020).
 *
 * A round mutates each gene alone, and then crosses all the mutants that gained. Where variables
 * act separately, this leaves local optima that moves in all of them at once cannot.
 */
#include "methods/auto/sweep.h"

/* Steps, as shares of a gene's width. */
#define SHORT_STEP 0.003
#define JUMP 0.02
#define LONGEST_HOP 0.3
/* The rounds that a jump earns, and the most that can be saved up. */
#define ROUNDS_PER_JUMP 150
#define MOST_ROUNDS 400

void fp_sweep_setup(fp_run *run, fp_sweep *sweep) {
    fp_state *state = &run->state;
    fp_declare_index(state, "sweep.round", &sweep->round, 0, FP_UNLIMITED);
    fp_declare_index(state, "sweep.last_round", &sweep->last_round, 0, FP_UNLIMITED);
    fp_declare_index(state, "sweep.gene", &sweep->gene, 0, (int64_t)run->box.dim - 1);
    fp_declare_index(state, "sweep.has_jumped", &sweep->has_jumped, 0, 1);
    fp_declare_index(state, "sweep.crossing", &sweep->crossing, 0, 1);
    fp_declare_score(state, "sweep.parent_score", &sweep->parent_score);
    fp_declare_points(state, "sweep.child", &sweep->child, 1);
    fp_declare_rows(state, "sweep.phase", &sweep->phase, 1);
    fp_declare_rows(state, "sweep.step", &sweep->step, 1);
}

void fp_sweep_begin(fp_run *run, fp_sweep *sweep, int64_t rounds) {
    sweep->round = sweep->gene = sweep->has_jumped = sweep->crossing = 0;
    sweep->last_round = rounds;
    for (size_t j = 0; j < run->box.dim; j++) {
        sweep->phase[j] = fp_uniform(&run->rng);
        sweep->step[j] = SHORT_STEP;
    }
}

/* After a jump, every fourth round takes short steps, to the bottom of the new basins. */
static bool is_refining(const fp_sweep *sweep) {
    return sweep->has_jumped && sweep->round % 4 == 3;
}

static double mutate(fp_run *run, fp_sweep *sweep, const fp_arena *arena, size_t j, double gene) {
    double low = arena->low[j], high = arena->high[j], width = arena->width[j];
    if (is_refining(sweep))
        return gene + width * sweep->step[j];
    if (sweep->round % 2 == 0) { /* anywhere, evenly over the rounds */
        sweep->phase[j] = fmod(sweep->phase[j] + FP_GOLDEN_SECTION, 1);
        return low + width * sweep->phase[j];
    }
    double hop = width * LONGEST_HOP * pow(0.1, fp_uniform(&run->rng));
    hop = fp_below(&run->rng, 2) ? hop : -hop;
    return gene + hop < low || gene + hop > high ? gene - hop : gene + hop;
}

static size_t mutant_count(const fp_run *run, const fp_sweep *sweep) {
    size_t left = run->box.dim - (size_t)sweep->gene;
    return left < run->max_batch ? left : run->max_batch;
}

size_t fp_sweep_propose(fp_run *run, fp_sweep *sweep, const fp_arena *arena) {
    const fp_box *box = &run->box;
    if (sweep->crossing) {
        fp_copy_row(box, arena->points, sweep->child);
        return 1;
    }
    sweep->parent_score = arena->best_score;
    fp_copy_row(box, sweep->child, arena->best);
    size_t count = mutant_count(run, sweep);
    for (size_t i = 0, j = (size_t)sweep->gene; i < count; i++, j++) {
        double *mutant = arena->points + i * box->stride;
        fp_copy_row(box, mutant, arena->best);
        mutant[j] = fp_box_clamp(box, j, mutate(run, sweep, arena, j, mutant[j]));
    }
    return count;
}

static void reward_jump(fp_sweep *sweep, size_t j) {
    sweep->has_jumped = true;
    sweep->step[j] = SHORT_STEP;
    sweep->last_round += ROUNDS_PER_JUMP;
    if (sweep->last_round > sweep->round + MOST_ROUNDS)
        sweep->last_round = sweep->round + MOST_ROUNDS;
}

static void cross_the_winners(fp_run *run, fp_sweep *sweep, const fp_arena *arena,
                              const fp_score *scores) {
    const fp_box *box = &run->box;
    size_t count = mutant_count(run, sweep), winners = 0;
    bool refining = is_refining(sweep);
    for (size_t i = 0, j = (size_t)sweep->gene; i < count; i++, j++) {
        bool won = fp_better(scores[i], sweep->parent_score, run->tolerance);
        double gene = arena->points[i * box->stride + j];
        if (refining)
            sweep->step[j] *= won ? 1.5 : -0.6;
        else if (won && fabs(gene - sweep->child[j]) > JUMP * arena->width[j])
            reward_jump(sweep, j);
        sweep->child[j] = won ? gene : sweep->child[j];
        winners += won;
    }
    sweep->crossing = winners > 1;
    sweep->gene = (sweep->gene + (int64_t)count) % (int64_t)box->dim;
    sweep->round += sweep->gene == 0;
}

bool fp_sweep_accept(fp_run *run, fp_sweep *sweep, const fp_arena *arena, const fp_score *scores) {
    if (sweep->crossing)
        sweep->crossing = false;
    else
        cross_the_winners(run, sweep, arena, scores);
    return !sweep->crossing && sweep->round >= sweep->last_round;
}
