#include "methods/auto/line.h"

#define MOST_ROUNDS 8
#define MOST_VAIN_ROUNDS 5
#define GROWTH 4.0 /* of the step, per round at most */
#define NONE ((fp_trial){-1, 0})

void fp_line_setup(fp_run *run, fp_line *line) {
    fp_state *state = &run->state;
    fp_declare_real(state, "line.slope", &line->slope);
    fp_declare_real(state, "line.next", &line->next);
    fp_declare_index(state, "line.rounds", &line->rounds, 0, FP_UNLIMITED);
    fp_declare_real(state, "line.before.at", &line->before.at);
    fp_declare_real(state, "line.before.rise", &line->before.rise);
    fp_declare_real(state, "line.best.at", &line->best.at);
    fp_declare_real(state, "line.best.rise", &line->best.rise);
    fp_declare_real(state, "line.after.at", &line->after.at);
    fp_declare_real(state, "line.after.rise", &line->after.rise);
}

void fp_line_begin(fp_line *line, double slope, double first) {
    *line = (fp_line){slope, first, 0, NONE, {0, 0}, NONE};
}

/* The first is the best guess. The others lie on both sides of it, ever further off. */
double fp_line_trial(const fp_line *line, size_t i, size_t count) {
    if (i == 0)
        return line->next;
    double share = (double)((i + 1) / 2) / (double)(count / 2);
    double reach = line->rounds ? 1 : fmin(6, 0.5 * (double)count);
    return line->next * exp((i % 2 ? -reach : reach) * share * (0.2 + 0.8 * share));
}

void fp_line_note(fp_line *line, fp_trial trial) {
    bool is_after = trial.at > line->best.at;
    fp_trial *same = is_after ? &line->after : &line->before;
    bool is_inside = same->at < 0 || (is_after ? trial.at < same->at : trial.at > same->at);
    if (trial.rise < line->best.rise) {
        *(is_after ? &line->before : &line->after) = is_inside ? line->best : *same;
        line->best = trial;
        if (!is_inside)
            *same = is_after ? NONE : (fp_trial){0, 0};
    } else if (is_inside && trial.at != line->best.at) {
        *same = trial;
    }
}

static double chord(fp_trial a, fp_trial b) { return (b.rise - a.rise) / (b.at - a.at); }

bool fp_line_goes_on(fp_line *line, double worth) {
    fp_trial before = line->before, best = line->best, after = line->after;
    line->rounds += line->rounds < FP_UNLIMITED;
    if (best.at == 0) {
        double vertex = line->slope / (2 * (line->slope - chord(best, after)));
        line->next = after.at * fmin(0.5, fmax(after.rise < INFINITY ? 0.1 : 0.25, vertex));
        return line->rounds < MOST_VAIN_ROUNDS;
    }
    /* The parabola through the best trial has this slope there, and half this curvature. */
    double slope, bend, least = before.at, most = best.at * GROWTH;
    if (after.at < 0) {
        bend = (chord(before, best) -
                (before.at > 0 ? chord((fp_trial){0, 0}, before) : line->slope)) /
               best.at;
    } else {
        bend = (chord(best, after) - chord(before, best)) / (after.at - before.at);
        most = best.at + 0.7 * (after.at - best.at);
        if (!(after.rise < INFINITY))
            return false;
    }
    slope = chord(before, best) + bend * (best.at - before.at);
    line->next = bend > 0 ? fmin(most, fmax(least, best.at - slope / (2 * bend))) : most;
    double step = line->next - best.at, hope = -step * (slope + bend * step);
    return line->rounds < MOST_ROUNDS && hope > worth * -best.rise;
}
