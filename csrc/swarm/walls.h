/* What happens to a particle that leaves the box, or goes too fast. */
#ifndef FP_WALLS_H
#define FP_WALLS_H

#include "engine/box.h"
#include "simd/rng.h"

typedef enum {
    FP_REFLECT, /* mirror the position in the wall, and reverse the velocity */
    FP_DAMP,    /* stop at the wall, and reverse half the velocity */
    FP_SLIDE,   /* stop at the wall, and keep the velocity, as do all below */
    FP_WRAP,    /* come in again through the opposite wall */
    FP_FOLD,    /* mirror the position in the walls as often as it takes */
    FP_MIDWAY,  /* go half of the way to the wall */
    FP_SHRINK,  /* stop, in every variable, where the step first meets a wall */
    FP_REDRAW   /* start again anywhere */
} fp_wall;

/* What then happens to that particle's velocity, in every variable. */
typedef enum {
    FP_GO_ON,
    FP_MATCH_STEP, /* it becomes the step that was really taken */
    FP_TURN_BACK,  /* half of it is reversed */
    FP_HALT
} fp_rebound;

/* In the order of the enums, for fp_option. */
extern const char *const fp_wall_names[], *const fp_rebound_names[];

typedef struct {
    const fp_box *box;
    double *v_low, *v_high; /* a row each */
    fp_wall wall;
    fp_rebound rebound;
    /* Whether the first variable's bounds and speed limits can serve for a whole padded row. */
    bool alike;
} fp_limits;

/* Applies the wall rule to the listed rows, which the step v has taken to x, outside the box.
 * They end inside it, even from NaN. */
void fp_meet_walls(const fp_limits *limits, fp_rng *rng, double *x, double *v, const size_t *rows,
                   size_t count);

#endif
