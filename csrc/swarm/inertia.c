#include "swarm/inertia.h"

#include <stdio.h>

enum { GIVEN, CONSTANT, RANDOM, LINEAR, GLOBAL_LOCAL, ANNEALING, CHAOTIC, SIGMOID, ADAPTIVE };

static const char *const rule_names[] = {"callable",     "constant",  "random",  "linear",
                                         "global-local", "annealing", "chaotic", "sigmoid",
                                         "adaptive",     NULL};

void fp_inertia_setup(fp_run *run, fp_inertia *inertia, const char *name) {
    const fp_parameter *parameter = fp_find_parameter(run, name);
    if (parameter && !parameter->text) {
        inertia->w = parameter->number;
    } else {
        inertia->rule = fp_option(run, name, rule_names);
        inertia->w_max = fp_number(run, "w_max");
        inertia->w_min = fp_number(run, "w_min");
        inertia->w = NAN; /* no weight has been used yet */
        run->control_every_iteration |= inertia->rule == GIVEN;
    }
    char member[FP_NAME_SIZE];
    snprintf(member, sizeof member, "%s.w", name);
    fp_declare_real(&run->state, member, &inertia->w);
    snprintf(member, sizeof member, "%s.z", name);
    fp_declare_real(&run->state, member, &inertia->z);
}

/* One step of the logistic map, redrawn at first and wherever it would stick. */
static double next_chaos(fp_rng *rng, double z) {
    double next = 4 * z * (1 - z);
    while (!(next > 0 && next < 1) || next == z) {
        z = 0.01 + 0.98 * fp_uniform(rng);
        next = 4 * z * (1 - z);
    }
    return next;
}

static double weight(fp_run *run, fp_inertia *inertia, const fp_swarm *swarm) {
    double w_max = inertia->w_max, w_min = inertia->w_min, span = w_max - w_min;
    double t = (double)run->iteration, s = run->share;
    double best = fp_raw_value(swarm->g_score, run->tolerance);
    switch (inertia->rule) {
    case CONSTANT:
        return 0.7;
    case RANDOM:
        return 0.5 + fp_uniform(&run->rng) / 2;
    case LINEAR:
        return w_max - span * s;
    case GLOBAL_LOCAL:
        return 1.1 - fp_closeness(best, fp_mean_value(swarm->p_score, swarm->size, run->tolerance));
    case ANNEALING: /* past 2,000 iterations the power is lost in rounding, and then slow */
        return w_min + span * pow(0.95, fmin(t - 1, 2000));
    case CHAOTIC:
        inertia->z = next_chaos(&run->rng, inertia->z);
        return span * (1 - s) + w_min * inertia->z;
    case SIGMOID: { /* the steepness 10^(log10(T) - 2) is T/100 */
        double horizon = t / s, exponent = -horizon / 100 * (t - horizon / 2);
        return w_max - span / (1 + exp(fmax(-700, fmin(exponent, 700))));
    }
    case ADAPTIVE: {
        double m = isfinite(best) ? (fabs(best) - t) / (fabs(best) + t) : 1;
        return w_max + span * tanh(m / 2);
    }
    default:
        return inertia->w;
    }
}

double fp_inertia_next(fp_run *run, fp_inertia *inertia, const fp_swarm *swarm) {
    return inertia->w = weight(run, inertia, swarm);
}
