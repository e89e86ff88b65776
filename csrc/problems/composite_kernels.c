/* Evaluation of the problems that composite.h describes. */
#include "problems/composite.h"

#include "problems/block.h"
#include "problems/cec2017.h"
#include "problems/classic.h"

static const struct {
    const char *name;
    fp_vec (*evaluate)(const fp_vec *z, size_t n);
} functions[] = {
    {"sphere", sphere},
    {"schwefel_2_22", schwefel_2_22},
    {"schwefel_1_2", schwefel_1_2},
    {"schwefel_2_21", schwefel_2_21},
    {"rosenbrock", rosenbrock},
    {"step", step},
    {"quartic", quartic},
    {"schwefel_2_26", schwefel_2_26},
    {"rastrigin", rastrigin},
    {"noncontinuous_rastrigin", noncontinuous_rastrigin},
    {"ackley", ackley},
    {"griewank", griewank},
    {"penalized_1", penalized_1},
    {"penalized_2", penalized_2},
    {"foxholes", foxholes},
    {"kowalik", kowalik},
    {"different_powers", different_powers},
    {"zakharov", zakharov},
    {"levy", levy},
    {"schaffer_f6", schaffer_f6},
    {"schaffer_f7", schaffer_f7},
    {"weierstrass", weierstrass},
    {"katsuura", katsuura},
    {"happycat", happycat},
    {"hgbat", hgbat},
    {"griewank_rosenbrock", griewank_rosenbrock},
    {"lunacek", lunacek},
};

#ifndef FP_BUILD_SIMD
int fp_find_function(const char *name) {
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++)
        if (!strcmp(functions[i].name, name))
            return (int)i;
    return -1;
}
#endif

/* z = matrix x. Four rows at a time hide the latency of the additions. */
static void multiply(const fp_component *component, const fp_vec *x, fp_vec *z) {
    const uint32_t *layout = component->layout;
    const double *entries = component->entries;
    for (size_t i = 0, length = component->length; i < length; i += 4) {
        const uint32_t *rows = layout, *end = layout + 5 + layout[4];
        fp_vec sums[4] = {fp_zero(), fp_zero(), fp_zero(), fp_zero()};
        for (layout += 5; layout < end; layout++, entries += 4)
            for (size_t k = 0; k < 4; k++)
                sums[k] = fp_add_times(sums[k], x[*layout], entries[k]);
        for (size_t k = 0; k < 4; k++)
            z[rows[k]] = sums[k];
    }
}

/* `moved` is x - shift. */
static fp_vec component_value(const fp_component *component, fp_vec *moved, const fp_block *block) {
    fp_vec *z = moved, sum = fp_zero();
    if (component->layout) {
        z = block->workspace + block->dim;
        multiply(component, moved, z);
    }
    if (component->offset)
        for (size_t i = 0; i < component->length; i++)
            z[i] = fp_plus(z[i], component->offset[i]);
    for (size_t t = 0; t < component->n_terms; t++) {
        const fp_term *term = &component->terms[t];
        sum = fp_add(sum, functions[term->function].evaluate(z + term->start, term->length));
    }
    return fp_plus(fp_times(sum, component->factor), component->bias);
}

static void subtract(const fp_block *block, const double *shift, fp_vec *moved) {
    for (size_t i = 0, dim = block->dim; i < dim; i++)
        moved[i] = fp_sub(block->x[i], fp_splat(shift[i]));
}

static fp_vec blend(const fp_composite *composite, const fp_block *block) {
    fp_vec weights[FP_MAX_COMPONENTS], values[FP_MAX_COMPONENTS], all_weights = fp_zero();
    for (size_t k = 0; k < composite->n_components; k++) {
        const fp_component *component = &composite->components[k];
        subtract(block, component->shift, block->workspace);
        fp_vec distance = sphere(block->workspace, block->dim);
        double decay = -0.5 / ((double)block->dim * component->width * component->width);
        fp_vec weight = fp_div(fp_exp(fp_times(distance, decay)), fp_sqrt(distance));
        weights[k] = fp_select(fp_differs(distance, fp_zero()), weight, fp_splat(1e99));
        all_weights = fp_add(all_weights, weights[k]);
        values[k] = component_value(component, block->workspace, block);
    }
    /* Far outside the box every weight underflows, and all count alike. */
    fp_bits weighted = fp_differs(all_weights, fp_zero());
    fp_vec even_share = fp_splat(1 / (double)composite->n_components), sum = fp_zero();
    for (size_t k = 0; k < composite->n_components; k++) {
        fp_vec share = fp_select(weighted, fp_div(weights[k], all_weights), even_share);
        sum = fp_add(sum, fp_mul(share, values[k]));
    }
    return sum;
}

/* SplitMix64, entered at each row's own index. */
static fp_vec noise(const fp_block *block) {
    double lanes[FP_LANES];
    for (size_t k = 0; k < FP_LANES; k++) {
        uint64_t word = block->noise_key + (block->first_index + k + 1) * 0x9e3779b97f4a7c15;
        word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9;
        word = (word ^ word >> 27) * 0x94d049bb133111eb;
        lanes[k] = (double)((word ^ word >> 31) >> 11) * 0x1p-53;
    }
    return fp_load(lanes);
}

static void composite_block(const fp_block *block) {
    const fp_composite *composite = block->problem->data;
    if (composite->n_components > 1) {
        *block->values = blend(composite, block);
    } else {
        if (composite->components->shift)
            subtract(block, composite->components->shift, block->x);
        *block->values = component_value(composite->components, block->x, block);
    }
    if (composite->noisy)
        *block->values = fp_add(*block->values, noise(block));
}

static void composite_batch(const fp_problem *problem, const fp_batch *batch) {
    fp_each_block(problem, batch, composite_block);
}

const fp_formula FP_THIS_WIDE_BUILD(fp_composite_portable, fp_composite_simd,
                                    fp_composite_avx512)[] = {
    {"composite", composite_batch},
    {NULL, NULL},
};
