#include "swarm/roulette.h"

#include <stdio.h>

void fp_roulette_setup(fp_run *run, fp_roulette *wheel, size_t count, double floor) {
    wheel->count = count;
    wheel->floor = floor;
    fp_declare_reals(&run->state, "wheel.gain", &wheel->gain, count, 1);
    fp_declare_reals(&run->state, "wheel.cost", &wheel->cost, count, 1);
    for (size_t k = 0; count > 1 && k < count; k++) {
        char name[FP_NAME_SIZE];
        wheel->eta[k] = 1 / (double)count;
        snprintf(name, sizeof name, "wheel.eta.%zu", k);
        fp_declare_real(&run->state, name, &wheel->eta[k]);
        snprintf(name, sizeof name, "eta_%zu", k);
        fp_trace(run, k ? name : "eta", &wheel->eta[k]);
    }
}

size_t fp_roulette_spin(fp_run *run, const fp_roulette *wheel) {
    double ball = fp_uniform(&run->rng);
    size_t slot = 0;
    while (slot + 1 < wheel->count && ball >= wheel->eta[slot])
        ball -= wheel->eta[slot++];
    return slot;
}

/* Slots that fall short get the floor and leave, and the others share what remains anew. */
static void share_out(fp_roulette *wheel, const double *rates) {
    bool floored[FP_MAX_SLOTS] = {false};
    for (bool again = true; again;) {
        double total = 0, remaining = 1;
        for (size_t k = 0; k < wheel->count; k++) {
            total += floored[k] ? 0 : rates[k];
            remaining -= floored[k] ? wheel->floor : 0;
        }
        again = false;
        for (size_t k = 0; k < wheel->count; k++) {
            if (floored[k])
                continue;
            wheel->eta[k] = remaining * (rates[k] / total);
            if (!(wheel->eta[k] >= wheel->floor)) {
                wheel->eta[k] = wheel->floor;
                floored[k] = again = true;
            }
        }
    }
}

void fp_roulette_adjust(fp_roulette *wheel) {
    double rates[FP_MAX_SLOTS];
    bool gained = false;
    for (size_t k = 0; k < wheel->count; k++) {
        rates[k] = wheel->cost[k] > 0 ? wheel->gain[k] / wheel->cost[k] : 0;
        gained |= rates[k] > 0;
        wheel->gain[k] = wheel->cost[k] = 0;
    }
    if (gained)
        share_out(wheel, rates);
    else
        for (size_t k = 0; k < wheel->count; k++)
            wheel->eta[k] = 1 / (double)wheel->count;
}
