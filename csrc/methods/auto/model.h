/* A model of the function around a cloud, on which the cloud rehearses between real batches. */
#ifndef FP_AUTO_MODEL_H
#define FP_AUTO_MODEL_H

#include "methods/auto/cloud.h"

#define FP_MODEL_FORMS 3

typedef struct {
    const fp_arena *arena;
    size_t capacity;     /* points; 0 if there are too many variables for a model */
    int64_t count, seen; /* points held, and how many of them the last fit had */
    double *points;
    fp_score *scores;
    double *errors; /* per form of the values: the share of pairs that it has lately misranked */
    double served;  /* evaluations that it has been fitted to, in the whole run */

    /* Scratch, for one fit. Points are columns, in coordinates in which the cloud is round. */
    size_t size, stride;
    double *centre, *reach, *root;
    double *columns, *norms, *matrix, *weights, *row, *trials;
    fp_score *guesses;
    size_t *order;
} fp_model;

void fp_model_setup(fp_run *run, fp_model *model, const fp_arena *arena);
void fp_model_forget(fp_model *model);
/* Takes in the batch that is being accepted. */
void fp_model_note(const fp_run *run, fp_model *model, const fp_score *scores);

/* After the cloud has accepted a batch. True if that leaves it resolved, or broken down. */
bool fp_model_rehearse(fp_run *run, fp_model *model, fp_cloud *cloud, const fp_arena *arena);

typedef struct {
    /* row = the covariance of each point with column i of `columns`. */
    void (*relate)(const fp_model *model, size_t dim, const double *columns, size_t stride,
                   size_t i, double *row);
} fp_model_kernels;

extern const fp_model_kernels fp_model_portable, fp_model_simd;

#endif
