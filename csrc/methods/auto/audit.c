#include "methods/auto/audit.h"

void fp_audit_setup(fp_run *run, fp_audit *audit) {
    fp_state *state = &run->state;
    fp_declare_points(state, "audit.x", &audit->x, 1);
    fp_declare_real(state, "audit.trials", &audit->trials);
    fp_declare_real(state, "audit.count", &audit->count);
    fp_declare_real(state, "audit.mean", &audit->mean);
    fp_declare_real(state, "audit.squares", &audit->squares);
    fp_declare_real(state, "audit.violation", &audit->violation);
    fp_declare_real(state, "audit.violations", &audit->violations);
    fp_declare_real(state, "audit.reported", &audit->reported);
    fp_declare_index(state, "audit.is_reported", &audit->is_reported, 0, 1);
}

void fp_audit_begin(fp_run *run, fp_audit *audit, const double *x) {
    *audit = (fp_audit){.x = audit->x, .reported = audit->reported};
    fp_copy_row(&run->box, audit->x, x);
    fp_run_meet_equalities(run, audit->x, 1, 0);
    if (run->box.is_integer)
        fp_box_round(&run->box, audit->x, audit->x, 1);
}

/* Out of turn, any point may come, and this one may come back rounded to six digits. */
static bool is_audited(const fp_run *run, const fp_audit *audit, const double *point) {
    for (size_t j = 0; run->loose && j < run->box.dim; j++) {
        double size = fmax(fabs(point[j]), fmin(1, run->box.high[j] - run->box.low[j]));
        if (fabs(point[j] - audit->x[j]) > 1e-5 * size)
            return false;
    }
    return true;
}

void fp_audit_note(const fp_run *run, fp_audit *audit, const double *point, fp_score score) {
    if (!is_audited(run, audit, point))
        return;
    audit->trials++;
    if (score.violation < INFINITY)
        audit->violation += (score.violation - audit->violation) / ++audit->violations;
    if (score.value == INFINITY || audit->mean == -INFINITY)
        return;
    double off = score.value - audit->mean; /* Welford's update */
    audit->mean += off / ++audit->count;
    audit->squares += audit->mean > -INFINITY ? off * (score.value - audit->mean) : 0;
}

fp_score fp_audit_score(const fp_audit *audit) {
    bool has_value = audit->count > 0 && audit->mean < INFINITY;
    bool has_violation = audit->violations > 0 && audit->violation >= 0;
    if (!has_violation || (!has_value && audit->violation == 0))
        return FP_WORST_SCORE;
    return (fp_score){has_value ? audit->mean : INFINITY, audit->violation};
}

double fp_audit_error(const fp_audit *audit) {
    double n = audit->count;
    return n > 1 && audit->squares >= 0 ? sqrt(audit->squares / (n - 1) / n) : INFINITY;
}

/* Few values may lie close by chance, so each mean is given the larger of the two variances. */
double fp_audit_lead(const fp_run *run, const fp_audit *audit) {
    double own = fp_audit_error(audit) * sqrt(audit->count);
    double other = audit->reported > 1 ? run->best.error * sqrt(audit->reported) : INFINITY;
    double lead = run->best.value - fp_audit_score(audit).value;
    lead /= fmax(own, other) * sqrt(1 / audit->count + 1 / audit->reported);
    return isnan(lead) ? 0 : lead;
}

void fp_doubt_target(fp_run *run, double margin) {
    fp_best *best = &run->best;
    double target = run->rules.target;
    if (best->score.value <= target && best->value + margin > target)
        best->score.value = nextafter(target, INFINITY);
}

void fp_audit_report(fp_run *run, fp_audit *audit) {
    fp_score score = fp_audit_score(audit);
    double old = run->best.score.violation;
    bool is_worse = score.violation != old ? score.violation > old
                                           : fp_audit_lead(run, audit) < -3 - 10 / audit->count;
    if (!audit->is_reported && (is_worse || score.violation == INFINITY))
        return;
    fp_copy_row(&run->box, run->best.x, audit->x);
    run->best.score = score;
    run->best.value = score.value;
    run->best.violation = score.violation;
    run->best.error = fp_audit_error(audit);
    audit->reported = audit->count;
    audit->is_reported = true;
    fp_doubt_target(run, (2 + 20 / audit->count) * run->best.error);
}
