/* The error of a Takagi-Sugeno model whose premises are x and whose consequents are the best
 * for them: the least value of (|y - design theta|^2 + ridge |theta|^2) / rows.
 *
 * x holds, rule by rule, the centres and then the log widths of Gaussian sets. The data is the
 * count of rows, the count of inputs and the ridge, then each row's inputs followed by its y.
 * With size = rules (inputs + 1) + 1, the workspace is size (size + 1) / 2 + CHUNK size + rules.
 */
#include "problems/block.h"

/* Rows that join the normal equations at once, so that the sums are stored less often. */
enum { CHUNK = 4 };

/* How strongly each rule fires, as shares of 1. `premises` has sqrt(1/2) / width for a width. */
FP_INLINE void fire(const fp_vec *premises, size_t rules, const double *row, size_t inputs,
                    fp_vec *shares) {
    fp_vec nearest = fp_splat(INFINITY), total = fp_zero();
    for (size_t r = 0; r < rules; r++, premises += 2 * inputs) {
        fp_vec distance = fp_zero();
        for (size_t j = 0; j < inputs; j++) {
            fp_vec scaled = fp_mul(fp_sub(fp_splat(row[j]), premises[j]), premises[inputs + j]);
            distance = fp_add_square(distance, scaled);
        }
        shares[r] = distance;
        nearest = fp_min(nearest, distance);
    }
    /* Relative to the nearest rule, some rule always fires. The floor keeps out subnormals. */
    for (size_t r = 0; r < rules; r++) {
        shares[r] = fp_exp(fp_max(fp_splat(-100), fp_sub(nearest, shares[r])));
        total = fp_add(total, shares[r]);
    }
    fp_vec inverse = fp_div(fp_splat(1), total);
    for (size_t r = 0; r < rules; r++)
        shares[r] = fp_mul(shares[r], inverse);
}

/* A row of the design, with y at its end, stored CHUNK apart. */
FP_INLINE void design_row(const fp_vec *shares, size_t rules, const double *row, size_t inputs,
                          fp_vec *out) {
    for (size_t r = 0; r < rules; r++) {
        for (size_t j = 0; j < inputs; j++, out += CHUNK)
            *out = fp_times(shares[r], row[j]);
        *out = shares[r];
        out += CHUNK;
    }
    *out = fp_splat(row[inputs]);
}

/* `gram` is a lower triangle, row by row. */
FP_INLINE void add_products(fp_vec *gram, const fp_vec *design, size_t size) {
    for (size_t i = 0; i < size; i++) {
        const fp_vec *a = design + CHUNK * i;
        fp_vec a0 = a[0], a1 = a[1], a2 = a[2], a3 = a[3];
        for (const fp_vec *b = design; b <= a; b += CHUNK, gram++)
            *gram = fp_fma(a3, b[3], fp_fma(a2, b[2], fp_fma(a1, b[1], fp_fma(a0, b[0], *gram))));
    }
}

/* Cholesky's method, in place. The last pivot is what the other columns leave of y'y. */
static fp_vec residual(fp_vec *gram, size_t size, double ridge) {
    fp_vec *row = gram, pivot = fp_zero();
    for (size_t i = 0; i < size; row += ++i) {
        const fp_vec *above = gram;
        pivot = row[i];
        for (size_t j = 0; j < i; above += ++j) {
            fp_vec entry = row[j];
            for (size_t k = 0; k < j; k++)
                entry = fp_fnma(row[k], above[k], entry);
            row[j] = fp_div(entry, above[j]);
            pivot = fp_fnma(row[j], row[j], pivot);
        }
        pivot = fp_max(fp_zero(), pivot);
        row[i] = fp_sqrt(fp_plus(pivot, ridge));
    }
    return pivot;
}

static void error_block(const fp_block *block) {
    const double *data = block->problem->data, *table = data + 3;
    size_t rows = (size_t)data[0], inputs = (size_t)data[1];
    size_t rules = block->dim / (2 * inputs), size = rules * (inputs + 1) + 1;
    fp_vec *gram = block->workspace, *design = gram + size * (size + 1) / 2;
    fp_vec *shares = design + CHUNK * size;

    for (size_t r = 0; r < rules; r++)
        for (size_t j = 0; j < inputs; j++) {
            fp_vec *width = &block->x[(2 * r + 1) * inputs + j];
            *width = fp_times(fp_exp(fp_neg(*width)), sqrt(0.5));
        }
    memset(gram, 0, (size_t)(design - gram) * sizeof *gram);
    for (size_t first = 0; first < rows; first += CHUNK) {
        if (first + CHUNK > rows)
            memset(design, 0, CHUNK * size * sizeof *design);
        for (size_t k = 0; k < CHUNK && first + k < rows; k++) {
            const double *row = table + (first + k) * (inputs + 1);
            fire(block->x, rules, row, inputs, shares);
            design_row(shares, rules, row, inputs, design + k);
        }
        add_products(gram, design, size);
    }
    *block->values = fp_div(residual(gram, size, data[2]), fp_splat(data[0]));
}

static void error_batch(const fp_problem *problem, const fp_batch *batch) {
    fp_each_block(problem, batch, error_block);
}

const fp_formula FP_THIS_WIDE_BUILD(fp_takagi_sugeno_portable, fp_takagi_sugeno_simd,
                                    fp_takagi_sugeno_avx512)[] = {
    {"takagi_sugeno", error_batch},
    {NULL, NULL},
};
