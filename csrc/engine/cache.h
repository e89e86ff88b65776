/* The points that a run has evaluated, so that none is evaluated twice. */
#ifndef FP_CACHE_H
#define FP_CACHE_H

#include "engine/score.h"

/* 128 bits that stand for a point. */
typedef struct {
    uint64_t a, b;
} fp_key;

typedef struct {
    fp_key key;
    fp_score score;
    double values[]; /* as many as the run has room for */
} fp_entry;

typedef struct {
    size_t entry_size; /* in bytes; 0 if the run has no cache */
    size_t count, capacity;
    char *entries; /* in the order of their arrival */
    size_t *slots; /* 2 x capacity: 0, or an entry's number plus 1 */
} fp_cache;

fp_key fp_key_of(const double *point, size_t dim);

/* Makes room for so many more entries. False if there is no memory for them. */
bool fp_cache_reserve(fp_cache *cache, size_t more);

/* NULL if it is not there. */
fp_entry *fp_cache_find(const fp_cache *cache, fp_key key);

/* The key's entry, which is added, zeroed, if need be. There must be room. */
fp_entry *fp_cache_add(fp_cache *cache, fp_key key);

/* Forgets the latest entries, down to `count`. */
void fp_cache_truncate(fp_cache *cache, size_t count);

void fp_cache_free(fp_cache *cache);

#endif
