#include "swarm/topology.h"

enum { GLOBAL, RING, VON_NEUMANN, WHEEL, FOUR_CLUSTERS, RANDOM };

static const char *const shape_names[] = {"global",        "ring",   "von-neumann", "wheel",
                                          "four-clusters", "random", NULL};

#define CLUSTERS 4
#define INFORMED 3

void fp_topology_setup(fp_run *run, fp_topology *topology, const fp_swarm *swarm) {
    size_t size = topology->size = swarm->size;
    topology->shape = fp_option(run, "topology", shape_names);
    topology->columns = (size_t)round(sqrt((double)size));
    fp_declare_scratch(&run->state, &topology->guides, size, sizeof(int64_t));
    if (topology->shape == RANDOM)
        fp_declare_indices(&run->state, "topology.informed", &topology->informed, INFORMED * size,
                           0, (int64_t)size - 1);
}

static bool listed(const int64_t *list, size_t count, size_t particle) {
    for (size_t k = 0; k < count; k++)
        if ((size_t)list[k] == particle)
            return true;
    return false;
}

void fp_topology_update(fp_run *run, fp_topology *topology, bool progressed) {
    size_t size = topology->size;
    if (topology->shape != RANDOM || (progressed && run->iteration > 0))
        return;
    for (size_t i = 0; i < size; i++) {
        int64_t *informed = topology->informed + INFORMED * i;
        for (size_t k = 0; k < INFORMED; k++) {
            size_t other = i; /* stays if the swarm has no further particle */
            while (k + 1 < size && (other == i || listed(informed, k, other)))
                other = fp_below(&run->rng, size);
            informed[k] = (int64_t)other;
        }
    }
}

/* The clusters are runs of adjacent particles. Those of a swarm under four may be empty. */
static size_t cluster_start(size_t size, size_t cluster) {
    return (cluster * size + CLUSTERS - 1) / CLUSTERS;
}

static size_t cluster_size(size_t size, size_t cluster) {
    return cluster_start(size, cluster + 1) - cluster_start(size, cluster);
}

/* The member of cluster `from` that holds the link to cluster `to`. */
static size_t gate(size_t size, size_t from, size_t to) {
    return cluster_start(size, from) + (to - (to > from)) % cluster_size(size, from);
}

/* The few links of particle i that are not part of a clique or a hub. There may be repeats. */
static size_t links(const fp_topology *topology, size_t i, size_t found[4]) {
    size_t size = topology->size, count = 0;
    if (topology->shape == RING || topology->shape == VON_NEUMANN) {
        found[count++] = i > 0 ? i - 1 : size - 1;
        found[count++] = i + 1 < size ? i + 1 : 0;
    }
    if (topology->shape == VON_NEUMANN) { /* rows join end to end, so any size fits */
        size_t columns = topology->columns;
        found[count++] = i >= columns ? i - columns : i + size - columns;
        found[count++] = i + columns < size ? i + columns : i + columns - size;
    }
    if (topology->shape == WHEEL)
        found[count++] = 0;
    if (topology->shape == FOUR_CLUSTERS) {
        size_t own = i * CLUSTERS / size;
        for (size_t other = 0; other < CLUSTERS && i < cluster_start(size, own) + 3; other++)
            if (other != own && cluster_size(size, other) && gate(size, own, other) == i)
                found[count++] = gate(size, other, own);
    }
    return count;
}

/* The run of adjacent particles that all inform particle i, as its length and first member. */
static size_t clique(const fp_topology *topology, size_t i, size_t *first) {
    size_t size = topology->size;
    *first = 0;
    if (topology->shape != FOUR_CLUSTERS)
        return topology->shape == GLOBAL || (topology->shape == WHEEL && i == 0) ? size : 0;
    *first = cluster_start(size, i * CLUSTERS / size);
    return cluster_size(size, i * CLUSTERS / size);
}

size_t fp_neighbours(const fp_topology *topology, size_t i, size_t *found) {
    size_t linked[4], n_links = links(topology, i, linked), count = 0;
    for (size_t k = 0; k < n_links; k++) {
        bool repeat = linked[k] == i;
        for (size_t earlier = 0; earlier < k; earlier++)
            repeat |= linked[earlier] == linked[k];
        if (!repeat)
            found[count++] = linked[k];
    }
    size_t first, members = clique(topology, i, &first);
    for (size_t other = first; other < first + members; other++)
        if (other != i)
            found[count++] = other;
    for (size_t other = 0; topology->shape == RANDOM && other < topology->size; other++)
        if (other != i && listed(topology->informed + INFORMED * other, INFORMED, i))
            found[count++] = other;
    return count;
}

FP_INLINE void inform(const fp_run *run, const fp_swarm *swarm, int64_t *guide, size_t informer) {
    bool better = fp_better(swarm->p_score[informer], swarm->p_score[*guide], run->tolerance);
    *guide = better ? (int64_t)informer : *guide;
}

void fp_topology_guide(const fp_run *run, fp_topology *topology, const fp_swarm *swarm,
                       fp_move *move) {
    if (topology->shape == GLOBAL)
        return;
    int64_t *guides = topology->guides;
    size_t clique_best = 0;
    for (size_t i = 0; i < topology->size; i++) {
        size_t linked[4], n_links = links(topology, i, linked);
        size_t first, members = clique(topology, i, &first);
        guides[i] = (int64_t)i;
        if (members && i == first)
            clique_best = first + fp_best_of(swarm->p_score + first, members, run->tolerance);
        if (members)
            inform(run, swarm, &guides[i], clique_best);
        for (size_t k = 0; k < n_links; k++)
            inform(run, swarm, &guides[i], linked[k]);
    }
    for (size_t k = 0; topology->shape == RANDOM && k < INFORMED * topology->size; k++)
        inform(run, swarm, &guides[topology->informed[k]], k / INFORMED);
    move->guide = swarm->p;
    move->guide_rows = guides;
}
