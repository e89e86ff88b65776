#include "engine/score.h"

size_t fp_best_of(const fp_score *scores, size_t count, double tolerance) {
    size_t best = 0;
    for (size_t i = 1; i < count; i++)
        if (fp_better(scores[i], scores[best], tolerance))
            best = i;
    return best;
}

double fp_mean_value(const fp_score *scores, size_t count, double tolerance) {
    double sum = 0, scaled_sum = 0, terms = 0;
    for (size_t i = 0; i < count; i++) {
        double value = fp_raw_value(scores[i], tolerance);
        if (isfinite(value)) {
            sum += value;
            terms += 1;
        }
    }
    if (isfinite(sum))
        return terms > 0 ? sum / terms : NAN;
    for (size_t i = 0; i < count; i++) {
        double value = fp_raw_value(scores[i], tolerance);
        scaled_sum += isfinite(value) ? value / terms : 0;
    }
    return fmax(-0x1.fffffffffffffp1023, fmin(scaled_sum, 0x1.fffffffffffffp1023));
}

double fp_closeness(double best, double mean) {
    double size = fmax(fabs(best), fabs(mean));
    if (!isfinite(best) || !isfinite(mean) || size == 0)
        return 1;
    return 1 - fmax(0, fmin(1, (mean - best) / size));
}
