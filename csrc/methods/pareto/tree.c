#include "methods/pareto/archive.h"

/* Up to this many members need no tree. */
#define FEW 256
/* How full the whole tree may be. A single leaf may be quite full, and subtrees lie between. */
#define FULLEST 0.625
/* A subtree is divided along the objective in which about so many of its members spread most. */
#define SAMPLE 16
/* The most nodes that a search for neighbours keeps in view. */
#define FRONTIER 32

static bool is_too_shallow(int64_t depth, size_t count) {
    return count > FEW && (double)count > FULLEST * (double)((size_t)FP_LEAF_SIZE << depth);
}

static int64_t depth_for(size_t count) {
    int64_t depth = 0;
    while (is_too_shallow(depth, count))
        depth++;
    return depth;
}

void fp_tree_setup(fp_run *run, fp_archive *archive) {
    fp_state *state = &run->state;
    fp_tree *tree = &archive->tree;
    int64_t depth = depth_for(archive->capacity + 1), last = (int64_t)archive->capacity;
    size_t leaves = (size_t)1 << depth;
    if (depth == 0)
        return;
    fp_declare_index(state, "tree.depth", &tree->depth, 0, depth);
    fp_declare_indices(state, "tree.axes", &tree->axes, leaves, 0, FP_MAX_OBJECTIVES - 1);
    fp_declare_reals(state, "tree.cuts", &tree->cuts, 1, leaves);
    fp_declare_reals(state, "tree.boxes", &tree->boxes, 2 * leaves, 2 * FP_MAX_OBJECTIVES);
    fp_declare_indices(state, "tree.sizes", &tree->sizes, leaves, 0, FP_LEAF_SIZE);
    fp_declare_indices(state, "tree.members", &tree->members, leaves * FP_LEAF_SIZE, 0, last);
    fp_declare_indices(state, "tree.leaves", &tree->leaves, archive->pitch, 0, (int64_t)leaves - 1);
    fp_declare_scratch(state, &tree->list, leaves * FP_LEAF_SIZE, sizeof *tree->list);
}

/* Also the number of leaves. */
static size_t first_leaf(const fp_archive *archive) { return (size_t)1 << archive->tree.depth; }

static double *box_of(const fp_archive *archive, size_t node) {
    return archive->tree.boxes + node * 2 * (size_t)*archive->n_values;
}

/* Makes a node's box the smallest around its members or children. Returns whether it changed. */
static bool tighten(fp_archive *archive, size_t node) {
    size_t n_values = (size_t)*archive->n_values, leaf = node - first_leaf(archive);
    double *box = box_of(archive, node);
    bool changed = false;
    for (size_t k = 0; k < n_values; k++) {
        double low = INFINITY, high = -INFINITY;
        if (node < first_leaf(archive)) {
            const double *a = box_of(archive, 2 * node) + k, *b = a + 2 * n_values;
            low = *a < *b ? *a : *b;
            high = a[n_values] > b[n_values] ? a[n_values] : b[n_values];
        } else {
            const int64_t *members = archive->tree.members + leaf * FP_LEAF_SIZE;
            for (int64_t i = 0; i < archive->tree.sizes[leaf]; i++) {
                double value = fp_archive_column(archive, k)[members[i]];
                low = value < low ? value : low;
                high = value > high ? value : high;
            }
        }
        changed |= (box[k] != low) | (box[n_values + k] != high);
        box[k] = low;
        box[n_values + k] = high;
    }
    return changed;
}

static void tighten_from(fp_archive *archive, size_t node) {
    while (node && tighten(archive, node))
        node /= 2;
}

static size_t widest_axis(const fp_archive *archive, const int64_t *members, size_t count) {
    size_t axis = 0;
    double widest = 0;
    for (size_t k = 0; k < (size_t)*archive->n_values; k++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t i = 0; i < count; i += count / SAMPLE + 1) {
            double value = fp_archive_column(archive, k)[members[i]];
            low = value < low ? value : low;
            high = value > high ? value : high;
        }
        double width = (high / 2 - low / 2) * fp_unit_scale(archive->low[k], archive->high[k]);
        if (width > widest) {
            widest = width;
            axis = k;
        }
    }
    return axis;
}

/* Hoare's selection: the middle member gets the median, with none higher before it and none
 * lower after. The pivots are scattered, so that no natural order is slow. */
static double halve(const double *column, int64_t *members, int64_t count) {
    int64_t middle = count / 2, left = 0, right = count - 1;
    while (left < right) {
        double pivot = column[members[left + (left + right) * 40503 / 7 % (right - left + 1)]];
        int64_t i = left, j = right;
        while (i <= j) {
            while (column[members[i]] < pivot)
                i++;
            while (pivot < column[members[j]])
                j--;
            if (i <= j) {
                int64_t member = members[i];
                members[i++] = members[j];
                members[j--] = member;
            }
        }
        left = j < middle ? i : left;
        right = middle < i ? j : right;
    }
    return count ? column[members[middle]] : 0;
}

static void build(fp_archive *archive, size_t node, int64_t *members, size_t count) {
    fp_tree *tree = &archive->tree;
    if (node < first_leaf(archive)) {
        size_t axis = widest_axis(archive, members, count);
        tree->axes[node] = (int64_t)axis;
        tree->cuts[node] = halve(fp_archive_column(archive, axis), members, (int64_t)count);
        build(archive, 2 * node, members, count / 2);
        build(archive, 2 * node + 1, members + count / 2, count - count / 2);
    } else {
        size_t leaf = node - first_leaf(archive);
        tree->sizes[leaf] = (int64_t)count;
        for (size_t i = 0; i < count; i++)
            tree->leaves[tree->members[leaf * FP_LEAF_SIZE + i] = members[i]] = (int64_t)leaf;
    }
    tighten(archive, node);
}

static void build_all(fp_archive *archive) {
    fp_tree *tree = &archive->tree;
    size_t count = (size_t)archive->count;
    tree->depth = depth_for(count);
    if (tree->depth == 0)
        return;
    for (int64_t i = 0; i < archive->count; i++)
        tree->list[i] = i;
    build(archive, 1, tree->list, count);
}

void fp_tree_fit(fp_archive *archive) {
    size_t count = (size_t)archive->count;
    int64_t depth = archive->tree.depth;
    if (is_too_shallow(depth, count) ||
        (depth > 0 && !is_too_shallow(depth - 1, count + count / 2)))
        build_all(archive);
}

void fp_tree_add(fp_archive *archive, size_t member) {
    fp_tree *tree = &archive->tree;
    size_t node = 1, first = first_leaf(archive);
    while (node < first)
        node = 2 * node +
               (fp_archive_column(archive, (size_t)tree->axes[node])[member] >= tree->cuts[node]);
    for (int height = 0; node; height++, node /= 2) {
        size_t from = (node << height) - first, to = from + ((size_t)1 << height), count = 1;
        for (size_t leaf = from; leaf < to; leaf++)
            count += (size_t)tree->sizes[leaf];
        double fullest = 1 - (1 - FULLEST) * height / (double)tree->depth;
        if ((double)count > fullest * (double)((to - from) * FP_LEAF_SIZE))
            continue;
        int64_t *next = tree->list;
        for (size_t leaf = from; leaf < to; next += tree->sizes[leaf++])
            memcpy(next, tree->members + leaf * FP_LEAF_SIZE,
                   (size_t)tree->sizes[leaf] * sizeof *next);
        *next = (int64_t)member;
        build(archive, node, tree->list, count);
        tighten_from(archive, node / 2);
        return;
    }
    build_all(archive);
}

/* Where its leaf lists a member. */
static int64_t *entry_of(const fp_tree *tree, size_t member) {
    int64_t leaf = tree->leaves[member], *entry = tree->members + leaf * FP_LEAF_SIZE;
    for (int64_t i = 1; i < tree->sizes[leaf] && *entry != (int64_t)member; i++)
        entry++;
    return entry;
}

void fp_tree_remove(fp_archive *archive, size_t member, size_t last) {
    fp_tree *tree = &archive->tree;
    int64_t leaf = tree->leaves[member], *entry = entry_of(tree, member);
    tree->sizes[leaf] -= tree->sizes[leaf] > 0;
    *entry = tree->members[leaf * FP_LEAF_SIZE + tree->sizes[leaf]];
    if ((size_t)leaf < first_leaf(archive))
        tighten_from(archive, first_leaf(archive) + (size_t)leaf);
    if (member != last) {
        *entry_of(tree, last) = (int64_t)member;
        tree->leaves[member] = tree->leaves[last];
    }
}

static bool find_beaten(const fp_archive *archive, size_t node, const double *values,
                        size_t *count) {
    const fp_tree *tree = &archive->tree;
    size_t n_values = (size_t)*archive->n_values;
    const double *box = box_of(archive, node);
    bool may_cover = true, may_lose = true;
    for (size_t k = 0; k < n_values; k++) {
        may_cover &= box[k] <= values[k];
        may_lose &= values[k] <= box[n_values + k];
    }
    if (!may_cover && !may_lose)
        return true;
    if (node < first_leaf(archive))
        return find_beaten(archive, 2 * node, values, count) &&
               find_beaten(archive, 2 * node + 1, values, count);
    size_t leaf = node - first_leaf(archive);
    const int64_t *members = tree->members + leaf * FP_LEAF_SIZE;
    for (int64_t i = 0; i < tree->sizes[leaf]; i++) {
        bool covers = may_cover, loses = may_lose;
        for (size_t k = 0; k < n_values && (k % 4 || covers | loses); k++) {
            double theirs = fp_archive_column(archive, k)[members[i]];
            covers &= theirs <= values[k];
            loses &= values[k] <= theirs;
        }
        if (covers)
            return false;
        if (loses)
            tree->list[(*count)++] = members[i];
    }
    return true;
}

bool fp_tree_beaten(const fp_archive *archive, const double *values, size_t *count) {
    *count = 0;
    return find_beaten(archive, 1, values, count);
}

typedef struct {
    double distance; /* squared, in units of the ranges */
    size_t node;
} sighting;

static sighting sight(const fp_archive *archive, size_t node, const double *values,
                      const double *scale) {
    size_t n_values = (size_t)*archive->n_values;
    const double *box = box_of(archive, node);
    double distance = 0;
    for (size_t k = 0; k < n_values; k++) {
        double below = box[k] - values[k], above = values[k] - box[n_values + k];
        double gap = (below > above ? below : above) * scale[k];
        gap = gap > 0 ? gap : 0;
        distance += gap * gap;
    }
    return (sighting){distance, node};
}

size_t fp_tree_near(const fp_archive *archive, size_t member, int64_t *others) {
    const fp_tree *tree = &archive->tree;
    double values[FP_MAX_OBJECTIVES], scale[FP_MAX_OBJECTIVES];
    for (size_t k = 0; k < (size_t)*archive->n_values; k++) {
        values[k] = fp_archive_column(archive, k)[member];
        scale[k] = fp_unit_scale(archive->low[k], archive->high[k]);
    }
    sighting frontier[FRONTIER] = {{0, 1}}; /* the nearest is last */
    size_t open = 1, count = 0, first = first_leaf(archive);
    while (open && count < FP_NEAR) {
        size_t node = frontier[--open].node;
        if (node >= first) {
            const int64_t *members = tree->members + (node - first) * FP_LEAF_SIZE;
            for (int64_t i = 0; i < tree->sizes[node - first]; i++)
                count += (others[count] = members[i]) != (int64_t)member;
            continue;
        }
        if (open + 2 > FRONTIER)
            memmove(frontier, frontier + 1, --open * sizeof *frontier);
        for (size_t child = 2 * node; child < 2 * node + 2; child++) {
            sighting next = sight(archive, child, values, scale);
            size_t at = open++;
            for (; at > 0 && frontier[at - 1].distance < next.distance; at--)
                frontier[at] = frontier[at - 1];
            frontier[at] = next;
        }
    }
    return count;
}
