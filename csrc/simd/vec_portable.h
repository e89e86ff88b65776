/* The vector operations in plain C11. Include vec.h, not this file. */
#ifndef FP_VEC_PORTABLE_H
#define FP_VEC_PORTABLE_H

#define FP_LANES 4

typedef struct {
    double lane[FP_LANES];
} fp_vec;

/* Four 64-bit words. As a mask, each is all ones or all zeros. */
typedef struct {
    uint64_t lane[FP_LANES];
} fp_bits;

#define FP_RETURN_LANES(type, expression)                                                          \
    type result;                                                                                   \
    for (int k = 0; k < FP_LANES; k++)                                                             \
        result.lane[k] = (expression);                                                             \
    return result

FP_INLINE fp_vec fp_set(double a, double b, double c, double d) { return (fp_vec){{a, b, c, d}}; }
FP_INLINE fp_vec fp_splat(double a) { return fp_set(a, a, a, a); }
FP_INLINE fp_vec fp_load(const double *from) { FP_RETURN_LANES(fp_vec, from[k]); }
FP_INLINE void fp_store(double *to, fp_vec a) {
    for (int k = 0; k < FP_LANES; k++)
        to[k] = a.lane[k];
}

/* Two numbers at each of two places. */
FP_INLINE fp_vec fp_load_pairs(const double *first, const double *second) {
    return fp_set(first[0], first[1], second[0], second[1]);
}
FP_INLINE void fp_store_pairs(double *first, double *second, fp_vec a) {
    memcpy(first, a.lane, 2 * sizeof(double));
    memcpy(second, a.lane + 2, 2 * sizeof(double));
}

FP_INLINE fp_vec fp_add(fp_vec a, fp_vec b) { FP_RETURN_LANES(fp_vec, a.lane[k] + b.lane[k]); }
FP_INLINE fp_vec fp_sub(fp_vec a, fp_vec b) { FP_RETURN_LANES(fp_vec, a.lane[k] - b.lane[k]); }
FP_INLINE fp_vec fp_mul(fp_vec a, fp_vec b) { FP_RETURN_LANES(fp_vec, a.lane[k] * b.lane[k]); }
/* a b + c, rounded once. */
#ifdef FP_X86_64
fp_vec fp_fma(fp_vec a, fp_vec b, fp_vec c);
#else
FP_INLINE fp_vec fp_fma(fp_vec a, fp_vec b, fp_vec c) {
    FP_RETURN_LANES(fp_vec, fma(a.lane[k], b.lane[k], c.lane[k]));
}
#endif
/* c - a b, rounded once. */
FP_INLINE fp_vec fp_fnma(fp_vec a, fp_vec b, fp_vec c) {
    return fp_fma(fp_mul(a, fp_splat(-1)), b, c);
}
FP_INLINE fp_vec fp_div(fp_vec a, fp_vec b) { FP_RETURN_LANES(fp_vec, a.lane[k] / b.lane[k]); }
FP_INLINE fp_vec fp_sqrt(fp_vec a) { FP_RETURN_LANES(fp_vec, sqrt(a.lane[k])); }
FP_INLINE fp_vec fp_floor(fp_vec a) { FP_RETURN_LANES(fp_vec, floor(a.lane[k])); }
/* Halves go to the even neighbour. */
FP_INLINE fp_vec fp_round(fp_vec a) { FP_RETURN_LANES(fp_vec, rint(a.lane[k])); }

/* Both return `b` if either argument is NaN. */
FP_INLINE fp_vec fp_min(fp_vec a, fp_vec b) {
    FP_RETURN_LANES(fp_vec, a.lane[k] < b.lane[k] ? a.lane[k] : b.lane[k]);
}
FP_INLINE fp_vec fp_max(fp_vec a, fp_vec b) {
    FP_RETURN_LANES(fp_vec, a.lane[k] > b.lane[k] ? a.lane[k] : b.lane[k]);
}

FP_INLINE fp_bits fp_less(fp_vec a, fp_vec b) {
    FP_RETURN_LANES(fp_bits, a.lane[k] < b.lane[k] ? UINT64_MAX : 0);
}
FP_INLINE fp_bits fp_less_equal(fp_vec a, fp_vec b) {
    FP_RETURN_LANES(fp_bits, a.lane[k] <= b.lane[k] ? UINT64_MAX : 0);
}
/* Set for NaN too. */
FP_INLINE fp_bits fp_differs(fp_vec a, fp_vec b) {
    FP_RETURN_LANES(fp_bits, a.lane[k] != b.lane[k] ? UINT64_MAX : 0);
}

FP_INLINE fp_bits fp_to_bits(fp_vec a) {
    fp_bits result;
    memcpy(&result, &a, sizeof result);
    return result;
}
FP_INLINE fp_vec fp_from_bits(fp_bits a) {
    fp_vec result;
    memcpy(&result, &a, sizeof result);
    return result;
}

FP_INLINE fp_bits fp_splat_bits(uint64_t a) { return (fp_bits){{a, a, a, a}}; }
FP_INLINE fp_bits fp_load_bits(const uint64_t *from) { FP_RETURN_LANES(fp_bits, from[k]); }
FP_INLINE void fp_store_bits(uint64_t *to, fp_bits a) {
    for (int k = 0; k < FP_LANES; k++)
        to[k] = a.lane[k];
}

FP_INLINE fp_bits fp_and(fp_bits a, fp_bits b) { FP_RETURN_LANES(fp_bits, a.lane[k] & b.lane[k]); }
FP_INLINE fp_bits fp_or(fp_bits a, fp_bits b) { FP_RETURN_LANES(fp_bits, a.lane[k] | b.lane[k]); }
FP_INLINE fp_bits fp_xor(fp_bits a, fp_bits b) { FP_RETURN_LANES(fp_bits, a.lane[k] ^ b.lane[k]); }
FP_INLINE fp_bits fp_add_bits(fp_bits a, fp_bits b) {
    FP_RETURN_LANES(fp_bits, a.lane[k] + b.lane[k]);
}
FP_INLINE fp_bits fp_sub_bits(fp_bits a, fp_bits b) {
    FP_RETURN_LANES(fp_bits, a.lane[k] - b.lane[k]);
}
FP_INLINE fp_bits fp_shift_left(fp_bits a, int n) { FP_RETURN_LANES(fp_bits, a.lane[k] << n); }
FP_INLINE fp_bits fp_shift_right(fp_bits a, int n) { FP_RETURN_LANES(fp_bits, a.lane[k] >> n); }
FP_INLINE fp_bits fp_rotate_left_16(fp_bits a) {
    FP_RETURN_LANES(fp_bits, a.lane[k] << 16 | a.lane[k] >> 48);
}
FP_INLINE fp_bits fp_rotate_left_24(fp_bits a) {
    FP_RETURN_LANES(fp_bits, a.lane[k] << 24 | a.lane[k] >> 40);
}

/* The four 32-bit halves of lanes 0 and 2, or of lanes 1 and 3, each under `upper`. */
FP_INLINE fp_bits fp_even_halves(fp_bits a, uint32_t upper) {
    FP_RETURN_LANES(fp_bits, (uint64_t)upper << 32 | (uint32_t)(a.lane[k & 2] >> 32 * (k & 1)));
}
FP_INLINE fp_bits fp_odd_halves(fp_bits a, uint32_t upper) {
    FP_RETURN_LANES(fp_bits, (uint64_t)upper << 32 | (uint32_t)(a.lane[k | 1] >> 32 * (k & 1)));
}

FP_INLINE fp_vec fp_select(fp_bits mask, fp_vec where_set, fp_vec elsewhere) {
    fp_bits other = fp_to_bits(elsewhere);
    return fp_from_bits(fp_xor(other, fp_and(mask, fp_xor(other, fp_to_bits(where_set)))));
}

/* Bit k of the result is lane k of the mask. */
FP_INLINE unsigned fp_lane_flags(fp_bits mask) {
    return (unsigned)((mask.lane[0] & 1) | (mask.lane[1] & 2) | (mask.lane[2] & 4) |
                      (mask.lane[3] & 8));
}

FP_INLINE double fp_sum(fp_vec a) { return (a.lane[0] + a.lane[1]) + (a.lane[2] + a.lane[3]); }

/* Lane k is fp_sum of argument k. */
FP_INLINE fp_vec fp_sum_each(fp_vec a, fp_vec b, fp_vec c, fp_vec d) {
    return fp_set(fp_sum(a), fp_sum(b), fp_sum(c), fp_sum(d));
}

FP_INLINE void fp_transpose(fp_vec rows[FP_LANES]) {
    fp_vec a = rows[0], b = rows[1], c = rows[2], d = rows[3];
    for (int k = 0; k < FP_LANES; k++)
        rows[k] = fp_set(a.lane[k], b.lane[k], c.lane[k], d.lane[k]);
}

#undef FP_RETURN_LANES
#endif
