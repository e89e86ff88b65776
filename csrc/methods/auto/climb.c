/* A (1 + lambda) evolutionary algorithm that accepts ties, and does not repeat itself.
 *
 * Variables queue for their turn, so that none is tried twice before the others. Mutants that
 * gained together are crossed. Changes to several variables have a heavy-tailed count, and odds
 * that follow their gains. At a local optimum the parent takes the least bad way out, as in tabu
 * search.
 */
#include "methods/auto/climb.h"

#define MOST_DETOURS 5
#define ATTEMPTS 12 /* at a mutant that is new */

void fp_climb_setup(fp_run *run, fp_climb *climb) {
    fp_state *state = &run->state;
    fp_declare_points(state, "climb.parent", &climb->parent.x, 1);
    fp_declare_score(state, "climb.parent_score", &climb->parent.score);
    fp_declare_points(state, "climb.way_out", &climb->way_out.x, 1);
    fp_declare_score(state, "climb.way_out_score", &climb->way_out.score);
    fp_declare_points(state, "climb.summit", &climb->summit.x, 1);
    fp_declare_score(state, "climb.summit_score", &climb->summit.score);
    fp_declare_points(state, "climb.child", &climb->child, 1);
    fp_declare_rows(state, "climb.due", &climb->due, 1);
    fp_declare_real(state, "climb.length", &climb->length);
    fp_declare_real(state, "climb.stuck", &climb->stuck);
    fp_declare_real(state, "climb.stalled", &climb->stalled);
    fp_declare_real(state, "climb.detours", &climb->detours);
    fp_declare_reals(state, "climb.tried", &climb->tried, 2, 1);
    fp_declare_reals(state, "climb.gained", &climb->gained, 2, 1);
}

static void put(const fp_box *box, fp_foothold *to, const double *x, fp_score score) {
    fp_copy_row(box, to->x, x);
    to->score = score;
}

static void move_to(const fp_box *box, fp_climb *climb, const double *x, fp_score score) {
    put(box, &climb->parent, x, score);
    climb->way_out.score = FP_WORST_SCORE;
    climb->stuck = 0;
}

void fp_climb_begin(fp_run *run, fp_climb *climb, const double *from, fp_score score,
                    bool with_reals) {
    const fp_box *box = &run->box;
    move_to(box, climb, from, score);
    put(box, &climb->summit, from, score);
    fp_copy_row(box, climb->child, from);
    climb->length = climb->stalled = climb->detours = 0;
    climb->tried[0] = climb->tried[1] = climb->gained[0] = climb->gained[1] = 0;
    for (size_t j = 0; j < box->dim; j++) {
        bool moves = box->low[j] < box->high[j] && (with_reals || box->is_integer[j]);
        climb->due[j] = moves ? fp_uniform(&run->rng) : INFINITY;
    }
}

/* The variable at the head of the queue, which then goes back in. */
static size_t next_in_queue(fp_run *run, fp_climb *climb) {
    size_t head = 0;
    for (size_t j = 1; j < run->box.dim; j++)
        head = climb->due[j] < climb->due[head] ? j : head;
    climb->due[head] += 0.75 + fp_uniform(&run->rng) / 2;
    return head;
}

static double odds_of_several(const fp_climb *climb) {
    double one = (climb->gained[0] + 1) / (climb->tried[0] + 1);
    double several = (climb->gained[1] + 0.2) / (climb->tried[1] + 20);
    return several / (one + several);
}

static void mutate_several(fp_run *run, const fp_climb *climb, const fp_lattice *lattice, double *x,
                           double count) {
    for (size_t draws = 4 * run->box.dim; draws > 0 && count >= 1; draws--) {
        size_t j = fp_below(&run->rng, run->box.dim);
        if (climb->due[j] < INFINITY && x[j] == climb->parent.x[j]) {
            fp_mutate(run, lattice, x, j);
            count--;
        }
    }
}

static void draw_mutant(fp_run *run, fp_climb *climb, const fp_lattice *lattice, double *x) {
    bool several = fp_uniform(&run->rng) < odds_of_several(climb);
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        fp_copy_row(&run->box, x, climb->parent.x);
        if (several || attempt >= ATTEMPTS / 3)
            mutate_several(run, climb, lattice, x, 1 + pow(fp_uniform(&run->rng), -0.7));
        else
            fp_mutate(run, lattice, x, next_in_queue(run, climb));
        if (!fp_lattice_knows(lattice, &run->box, x))
            return;
    }
}

void fp_climb_propose(fp_run *run, fp_climb *climb, fp_lattice *lattice, double *points,
                      size_t count) {
    const fp_box *box = &run->box;
    for (size_t i = 0; i < count; i++, points += box->stride) {
        if (i == 0 && !fp_lattice_knows(lattice, box, climb->child))
            fp_copy_row(box, points, climb->child);
        else
            draw_mutant(run, climb, lattice, points);
        fp_lattice_mark(lattice, box, points);
    }
}

/* Counts a mutant's success, and gives the child its changes if they gained. */
static void learn(const fp_run *run, fp_climb *climb, const double *x, fp_score score) {
    bool gained = fp_better(score, climb->parent.score, run->tolerance);
    size_t changes = 0;
    for (size_t j = 0; j < run->box.dim; j++) {
        bool differs = x[j] != climb->parent.x[j];
        changes += differs;
        climb->child[j] = gained && differs ? x[j] : climb->child[j];
    }
    double fading = 1 - 1 / (4 * (double)run->box.dim + 20);
    for (size_t k = 0; k < 2; k++) {
        climb->tried[k] = fading * climb->tried[k] + (k == (changes > 1));
        climb->gained[k] = fading * climb->gained[k] + (k == (changes > 1) && gained);
    }
}

/* The least bad way out of a local optimum, or the way back to the summit. */
static void take_detour(const fp_box *box, fp_climb *climb) {
    bool returns = ++climb->detours > MOST_DETOURS || climb->way_out.score.violation == INFINITY;
    const fp_foothold *next = returns ? &climb->summit : &climb->way_out;
    climb->detours = returns ? 0 : climb->detours;
    move_to(box, climb, next->x, next->score);
}

static bool whole_numbers_differ(const fp_box *box, const double *a, const double *b) {
    for (size_t j = 0; j < box->dim; j++)
        if (box->is_integer[j] && rint(a[j]) != rint(b[j]))
            return true;
    return false;
}

void fp_climb_accept(fp_run *run, fp_climb *climb, const fp_score *scores) {
    const fp_box *box = &run->box;
    size_t count = (size_t)run->batch.count, best = fp_best_of(scores, count, run->tolerance);
    const double *x = run->batch.points + best * box->stride;
    fp_score score = scores[best];
    fp_copy_row(box, climb->child, x);
    for (size_t i = 0; i < count; i++)
        learn(run, climb, run->batch.points + i * box->stride, scores[i]);
    climb->length += (double)count;
    climb->stuck += (double)count;
    climb->stalled += (double)count;

    if (fp_better(score, climb->summit.score, run->tolerance) &&
        whole_numbers_differ(box, x, climb->summit.x))
        climb->stalled = 0;
    if (!fp_better(climb->summit.score, score, run->tolerance)) {
        put(box, &climb->summit, x, score);
        climb->detours = 0;
    }
    if (!fp_better(climb->parent.score, score, run->tolerance))
        move_to(box, climb, x, score);
    else if (fp_better(score, climb->way_out.score, run->tolerance))
        put(box, &climb->way_out, x, score);
    if (climb->stuck > 2 * (double)box->dim + 10)
        take_detour(box, climb);
}
