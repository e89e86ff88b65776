/* An inverted pendulum on a cart under a 25-rule fuzzy controller, a controller in each lane.
 *
 * Dziwinski, Bartczuk and Paszkowski, "A new auto adaptive fuzzy hybrid particle swarm
 * optimization and genetic algorithm", 2020. The encoding and the integrator are ours:
 * x[5i + j] is the force for angle set i and rate set j, and then come the peaks of each five sets.
 */
#include "problems/block.h"

enum { SETS = 5, RULES = SETS * SETS, STEPS = 500 };

static const double cart_mass = 0.5, pole_mass = 0.2, pole_length = 0.3;
static const double friction = 0.1, gravity = 9.81, time_step = 0.01, start_angle = 0.2;

/* Triangular sets with flat outer shoulders. */
typedef struct {
    fp_vec peaks[SETS], slopes[SETS - 1];
} partition;

FP_INLINE partition decode(const fp_vec *peaks) {
    partition sets;
    for (int i = 0; i < SETS; i++) {
        fp_vec peak = peaks[i];
        for (int j = 0; j < i; j++) {
            fp_vec lower = fp_min(sets.peaks[j], peak);
            peak = fp_max(sets.peaks[j], peak);
            sets.peaks[j] = lower;
        }
        sets.peaks[i] = peak;
    }
    for (int i = 0; i + 1 < SETS; i++)
        sets.slopes[i] = fp_div(fp_splat(1), fp_abs(fp_sub(sets.peaks[i + 1], sets.peaks[i])));
    return sets;
}

/* Equal peaks have an infinite slope, which the clamp turns into a step. */
FP_INLINE void fuzzify(const partition *sets, fp_vec input, fp_vec memberships[SETS]) {
    fp_vec previous = fp_splat(1);
    for (int i = 0; i + 1 < SETS; i++) {
        fp_vec ramp = fp_mul(fp_sub(input, sets->peaks[i]), sets->slopes[i]);
        ramp = fp_clamp(ramp, fp_zero(), fp_splat(1));
        memberships[i] = fp_sub(previous, ramp);
        previous = ramp;
    }
    memberships[SETS - 1] = previous;
}

FP_INLINE fp_vec weigh(const fp_vec memberships[SETS], const fp_vec *values) {
    fp_vec left = fp_fma(memberships[1], values[1], fp_mul(memberships[0], values[0]));
    fp_vec right = fp_fma(memberships[3], values[3], fp_mul(memberships[4], values[4]));
    return fp_fma(memberships[2], values[2], fp_add(left, right));
}

FP_INLINE fp_vec acceleration(fp_vec angle, fp_vec rate, fp_vec force) {
    /* Each step waits for the last, and |angle| <= pi/2 spares the wait for a reduction. */
    fp_vec turn = fp_times(angle, 1 / FP_PI);
    fp_vec sine = fp_arch(turn), cosine = fp_arch(fp_sub(fp_splat(0.5), fp_abs(turn)));
    double mass = cart_mass + pole_mass, moment = pole_length * pole_mass;
    fp_vec falling = fp_add_times(fp_times(rate, -friction * mass), sine, gravity * mass);
    fp_vec push = fp_fma(fp_times(fp_square(rate), moment), sine, force);
    fp_vec inertia = fp_add_times(fp_splat(cart_mass * pole_length), fp_square(sine), moment);
    return fp_div(fp_fnma(push, cosine, falling), inertia);
}

/* Returns the integral of |angle|. `angles`, unless NULL, gets all STEPS + 1 of them. */
static fp_vec simulate(const fp_vec *x, fp_vec *angles) {
    const fp_vec flat = fp_splat(FP_PI / 2);
    partition angle_sets = decode(x + RULES), rate_sets = decode(x + RULES + SETS);
    fp_vec angle = fp_splat(start_angle), rate = fp_zero(), sum = fp_zero();
    fp_bits fallen = fp_splat_bits(0);
    /* Sorting and clamping would hide a NaN. */
    for (int i = RULES; i < RULES + 2 * SETS; i++)
        angle = fp_add(angle, fp_sub(x[i], x[i]));
    for (int t = 0; t < STEPS; t++) {
        if (angles)
            angles[t] = angle;
        sum = fp_add(sum, fp_abs(angle));
        if (fp_all(fallen))
            continue;
        fp_vec of_angle[SETS], of_rate[SETS], forces[SETS];
        fuzzify(&angle_sets, angle, of_angle);
        fuzzify(&rate_sets, rate, of_rate);
        for (int i = 0; i < SETS; i++)
            forces[i] = weigh(of_rate, x + SETS * i);
        fp_vec alpha = acceleration(angle, rate, weigh(of_angle, forces));
        rate = fp_add_times(rate, alpha, time_step);
        fp_vec next = fp_add_times(angle, rate, time_step);
        /* A pole that has fallen stays flat. */
        fp_bits falls = fp_less(flat, fp_abs(next));
        if (fp_any(fp_or(fallen, falls))) {
            next = fp_select(fallen, angle, fp_min(flat, fp_max(fp_neg(flat), next)));
            fallen = fp_or(fallen, falls);
        }
        angle = next;
    }
    if (angles)
        angles[STEPS] = angle;
    return fp_times(sum, time_step);
}

static void cost_block(const fp_block *block) { *block->values = simulate(block->x, NULL); }

static void angles_block(const fp_block *block) { simulate(block->x, block->values); }

static void cost_batch(const fp_problem *problem, const fp_batch *batch) {
    fp_each_block(problem, batch, cost_block);
}

static void angles_batch(const fp_problem *problem, const fp_batch *batch) {
    fp_each_block(problem, batch, angles_block);
}

const fp_formula FP_THIS_WIDE_BUILD(fp_pendulum_portable, fp_pendulum_simd,
                                    fp_pendulum_avx512)[] = {
    {"pendulum", cost_batch},
    {"pendulum_angles", angles_batch},
    {NULL, NULL},
};
