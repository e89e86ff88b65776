#include "methods/compat/links.h"

static const char *const rule_names[] = {"everyone", "nearest", "mutual", "given", NULL};

void fp_links_setup(fp_run *run, fp_links *links, const fp_swarm *swarm) {
    fp_state *state = &run->state;
    size_t size = swarm->size;
    links->rule = (fp_link_rule)fp_option(run, "links.rule", rule_names);
    links->k = fp_count(run, "links.k", 0, size - 1);
    links->norm = fp_number(run, "links.norm");
    links->fixed = fp_count(run, "links.fixed", 0, 1);
    fp_declare_index(state, "links.filled", &links->filled, 0, 1);
    fp_declare_indices(state, "links.table", &links->table, size * links->k, 0, (int64_t)size - 1);
    fp_declare_indices(state, "links.guides", &links->guides, size, 0, (int64_t)size - 1);
    fp_declare_scratch(state, &links->scratch, size + links->k, sizeof *links->scratch);
}

/* Swaps a random one of pool[at] to pool[size - 1] into pool[at], and returns it. */
static size_t draw(fp_rng *rng, fp_keyed_row *pool, size_t at, size_t size) {
    size_t chosen = at + fp_below(rng, size - at), row = pool[chosen].row;
    pool[chosen].row = pool[at].row;
    return pool[at].row = row;
}

/* The first links form one cycle in random order, which connects the swarm. */
static void link_at_random(fp_rng *rng, fp_links *links, size_t size) {
    fp_keyed_row *pool = links->scratch;
    for (size_t i = 0; i < size; i++)
        pool[i].row = i;
    for (size_t i = 0; i < size; i++)
        draw(rng, pool, i, size);
    for (size_t i = 0; i < size; i++)
        links->table[pool[i].row * links->k] = (int64_t)pool[(i + 1) % size].row;
    for (size_t i = 0; i < size; i++) {
        int64_t *own = links->table + i * links->k;
        for (size_t count = 1, at = 0; count < links->k; at++) {
            size_t other = draw(rng, pool, at, size);
            if (other != i && other != (size_t)own[0])
                own[count++] = (int64_t)other;
        }
    }
}

static void renew(fp_run *run, fp_links *links, const fp_swarm *swarm) {
    fp_nearest_query query = {&run->box, swarm->x,    swarm->size,
                              links->k,  links->norm, links->scratch};
    if (links->rule == FP_NEAREST)
        fp_find_nearest(&query, links->table);
    else
        link_at_random(&run->rng, links, swarm->size);
    links->filled = 1;
}

FP_INLINE void hear(const fp_run *run, const fp_score *scores, int64_t *guide, int64_t informer) {
    *guide = fp_better(scores[informer], scores[*guide], run->tolerance) ? informer : *guide;
}

void fp_links_update(fp_run *run, fp_links *links, const fp_swarm *swarm) {
    if (links->rule == FP_EVERYONE || links->rule == FP_GIVEN)
        return;
    if (links->k && !(links->fixed && links->filled))
        renew(run, links, swarm);
    for (size_t i = 0; i < swarm->size; i++)
        links->guides[i] = (int64_t)i;
    for (size_t i = 0; i < swarm->size; i++)
        for (size_t m = 0; m < links->k; m++) {
            int64_t other = links->table[i * links->k + m];
            hear(run, swarm->p_score, &links->guides[i], other);
            if (links->rule == FP_MUTUAL)
                hear(run, swarm->p_score, &links->guides[other], (int64_t)i);
        }
}

void fp_links_guide(const fp_links *links, const fp_swarm *swarm, fp_move *move) {
    if (links->rule != FP_EVERYONE) {
        move->guide = swarm->p;
        move->guide_rows = links->guides;
    }
}
