/* A k-d tree over the values of a large archive, so that a new point meets few of its members.
 *
 * The tree is complete: node i has the children 2i and 2i + 1, and all leaves are at one depth.
 * When a leaf overflows, the smallest subtree with room to spare is built again, evenly.
 * Its shape depends on its past, and the thinning on its shape, so all of it is saved.
 */
#ifndef FP_TREE_H
#define FP_TREE_H

#include "engine/run.h"

#define FP_LEAF_SIZE 32
/* fp_tree_near lists whole leaves until it has this many members. */
#define FP_NEAR 64

typedef struct fp_archive fp_archive;

typedef struct {
    int64_t depth;            /* 0 while the archive is so small that a scan is quicker */
    int64_t *axes;            /* of each inner node: the objective that divides it */
    double *cuts;             /* and the value at which */
    double *boxes;            /* of each node: the lowest of its values, then the highest */
    int64_t *sizes, *members; /* of each leaf */
    int64_t *leaves;          /* of each member */
    int64_t *list;            /* scratch, with room for all of `members` */
} fp_tree;

void fp_tree_setup(fp_run *run, fp_archive *archive);

/* Builds the tree afresh if its depth does not suit the number of members. */
void fp_tree_fit(fp_archive *archive);

/* The rest need a depth above 0. */

void fp_tree_add(fp_archive *archive, size_t member);

/* For a member that is about to leave, and give its place to `last`. */
void fp_tree_remove(fp_archive *archive, size_t member, size_t last);

/* Puts the members that `values` dominates into tree.list, in no order, and counts them.
 * Returns false instead if a member is at least as good. */
bool fp_tree_beaten(const fp_archive *archive, const double *values, size_t *count);

/* Lists the others in the leaves nearest to `member`, who need not be in the tree. Returns
 * their number, which is below FP_NEAR + FP_LEAF_SIZE. */
size_t fp_tree_near(const fp_archive *archive, size_t member, int64_t *others);

#endif
