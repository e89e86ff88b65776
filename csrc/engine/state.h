/* State as named arrays and scalars.
 *
 * Everything that changes during a run is declared here, so that one piece of code
 * allocates it, saves it, and checks it when it comes back from a file. A declaration
 * notes where the pointer goes; arrays exist, zeroed, only after fp_state_allocate.
 *
 * What a file holds is checked only as far as its kind says. Code must therefore be safe
 * with any real, and with any index in its declared range.
 */
#ifndef FP_STATE_H
#define FP_STATE_H

#include "engine/box.h"
#include "engine/score.h"

#define FP_NAME_SIZE 48
#define FP_MAX_STATE_BYTES 17179869184.0 /* 16 GiB */

typedef enum {
    FP_REALS,   /* any doubles */
    FP_ROWS,    /* padded rows of any doubles */
    FP_POINTS,  /* padded rows inside the box */
    FP_SCORES,  /* pairs of doubles without NaN */
    FP_INDICES, /* int64_t from `low` to `high` */
    FP_WORDS,   /* any uint64_t */
    FP_SCRATCH  /* bytes that are not saved */
} fp_kind;

typedef struct {
    char name[FP_NAME_SIZE];
    fp_kind kind;
    size_t rows, width; /* in 8-byte numbers */
    int64_t low, high;
    void *data;
    void *slot;  /* where the owner keeps its pointer; NULL if `data` is the owner's own */
    void *block; /* what to free */
} fp_field;

typedef struct {
    const fp_box *box;
    fp_field *fields;
    size_t count, capacity;
    double bytes; /* a double, because it must not overflow */
    bool out_of_memory;
} fp_state;

/* Arrays. Names are copied. */
void fp_declare_reals(fp_state *state, const char *name, double **slot, size_t rows, size_t width);
void fp_declare_rows(fp_state *state, const char *name, double **slot, size_t rows);
void fp_declare_points(fp_state *state, const char *name, double **slot, size_t rows);
void fp_declare_scores(fp_state *state, const char *name, fp_score **slot, size_t count);
void fp_declare_indices(fp_state *state, const char *name, int64_t **slot, size_t count,
                        int64_t low, int64_t high);
/* `slot` is the address of a pointer of any type. Scratch holds constants, and
 * working space whose contents do not outlive a call. */
void fp_declare_scratch(fp_state *state, void *slot, size_t count, size_t item_size);

/* Members of a struct that outlives the state. */
void fp_declare_real(fp_state *state, const char *name, double *member);
void fp_declare_score(fp_state *state, const char *name, fp_score *member);
void fp_declare_index(fp_state *state, const char *name, int64_t *member, int64_t low,
                      int64_t high);
void fp_declare_words(fp_state *state, const char *name, void *member, size_t count);

bool fp_state_allocate(fp_state *state);
void fp_state_free(fp_state *state);

/* Once the box is filled: if it lacks the origin, moves the zeroed points to a corner. */
void fp_state_enter_box(const fp_state *state);

/* Whether `data`, laid out like the field, is fit to become its contents. */
bool fp_field_accepts(const fp_state *state, const fp_field *field, const void *data);

#endif
