/* The operations of vec_portable.h in pairs of NEON registers. Include vec.h, not this file. */
#ifndef FP_VEC_NEON_H
#define FP_VEC_NEON_H

#include <arm_neon.h>

#define FP_LANES 4

typedef struct {
    float64x2_t low, high;
} fp_vec;

typedef struct {
    uint64x2_t low, high;
} fp_bits;

#define FP_EACH(type, operation, a) ((type){operation(a.low), operation(a.high)})
#define FP_EACH_2(type, operation, a, b)                                                           \
    ((type){operation(a.low, b.low), operation(a.high, b.high)})
#define FP_EACH_3(type, operation, a, b, c)                                                        \
    ((type){operation(a.low, b.low, c.low), operation(a.high, b.high, c.high)})

FP_INLINE fp_vec fp_load_pairs(const double *first, const double *second) {
    return (fp_vec){vld1q_f64(first), vld1q_f64(second)};
}
FP_INLINE void fp_store_pairs(double *first, double *second, fp_vec a) {
    vst1q_f64(first, a.low);
    vst1q_f64(second, a.high);
}

FP_INLINE fp_vec fp_load(const double *from) { return fp_load_pairs(from, from + 2); }
FP_INLINE void fp_store(double *to, fp_vec a) { fp_store_pairs(to, to + 2, a); }
FP_INLINE fp_vec fp_splat(double a) { return (fp_vec){vdupq_n_f64(a), vdupq_n_f64(a)}; }
FP_INLINE fp_vec fp_set(double a, double b, double c, double d) {
    const double lanes[FP_LANES] = {a, b, c, d};
    return fp_load(lanes);
}

FP_INLINE fp_vec fp_add(fp_vec a, fp_vec b) { return FP_EACH_2(fp_vec, vaddq_f64, a, b); }
FP_INLINE fp_vec fp_sub(fp_vec a, fp_vec b) { return FP_EACH_2(fp_vec, vsubq_f64, a, b); }
FP_INLINE fp_vec fp_mul(fp_vec a, fp_vec b) { return FP_EACH_2(fp_vec, vmulq_f64, a, b); }
FP_INLINE fp_vec fp_fma(fp_vec a, fp_vec b, fp_vec c) {
    return FP_EACH_3(fp_vec, vfmaq_f64, c, a, b);
}
FP_INLINE fp_vec fp_fnma(fp_vec a, fp_vec b, fp_vec c) {
    return FP_EACH_3(fp_vec, vfmsq_f64, c, a, b);
}
FP_INLINE fp_vec fp_div(fp_vec a, fp_vec b) { return FP_EACH_2(fp_vec, vdivq_f64, a, b); }
FP_INLINE fp_vec fp_sqrt(fp_vec a) { return FP_EACH(fp_vec, vsqrtq_f64, a); }
FP_INLINE fp_vec fp_floor(fp_vec a) { return FP_EACH(fp_vec, vrndmq_f64, a); }
FP_INLINE fp_vec fp_round(fp_vec a) { return FP_EACH(fp_vec, vrndnq_f64, a); }

FP_INLINE fp_bits fp_to_bits(fp_vec a) { return FP_EACH(fp_bits, vreinterpretq_u64_f64, a); }
FP_INLINE fp_vec fp_from_bits(fp_bits a) { return FP_EACH(fp_vec, vreinterpretq_f64_u64, a); }

FP_INLINE fp_bits fp_splat_bits(uint64_t a) { return (fp_bits){vdupq_n_u64(a), vdupq_n_u64(a)}; }
FP_INLINE fp_bits fp_load_bits(const uint64_t *from) {
    return (fp_bits){vld1q_u64(from), vld1q_u64(from + 2)};
}
FP_INLINE void fp_store_bits(uint64_t *to, fp_bits a) {
    vst1q_u64(to, a.low);
    vst1q_u64(to + 2, a.high);
}

FP_INLINE fp_bits fp_and(fp_bits a, fp_bits b) { return FP_EACH_2(fp_bits, vandq_u64, a, b); }
FP_INLINE fp_bits fp_or(fp_bits a, fp_bits b) { return FP_EACH_2(fp_bits, vorrq_u64, a, b); }
FP_INLINE fp_bits fp_xor(fp_bits a, fp_bits b) { return FP_EACH_2(fp_bits, veorq_u64, a, b); }
FP_INLINE fp_bits fp_add_bits(fp_bits a, fp_bits b) { return FP_EACH_2(fp_bits, vaddq_u64, a, b); }
FP_INLINE fp_bits fp_sub_bits(fp_bits a, fp_bits b) { return FP_EACH_2(fp_bits, vsubq_u64, a, b); }
/* A negative count shifts to the right. */
FP_INLINE fp_bits fp_shift_left(fp_bits a, int n) {
    return (fp_bits){vshlq_u64(a.low, vdupq_n_s64(n)), vshlq_u64(a.high, vdupq_n_s64(n))};
}
FP_INLINE fp_bits fp_shift_right(fp_bits a, int n) { return fp_shift_left(a, -n); }
FP_INLINE fp_bits fp_rotate_left_16(fp_bits a) {
    return (fp_bits){vsriq_n_u64(vshlq_n_u64(a.low, 16), a.low, 48),
                     vsriq_n_u64(vshlq_n_u64(a.high, 16), a.high, 48)};
}
FP_INLINE fp_bits fp_rotate_left_24(fp_bits a) {
    return (fp_bits){vsriq_n_u64(vshlq_n_u64(a.low, 24), a.low, 40),
                     vsriq_n_u64(vshlq_n_u64(a.high, 24), a.high, 40)};
}
FP_INLINE fp_bits fp_even_halves(fp_bits a, uint32_t upper) {
    uint32x4_t top = vdupq_n_u32(upper);
    return (fp_bits){vreinterpretq_u64_u32(vzip1q_u32(vreinterpretq_u32_u64(a.low), top)),
                     vreinterpretq_u64_u32(vzip1q_u32(vreinterpretq_u32_u64(a.high), top))};
}
FP_INLINE fp_bits fp_odd_halves(fp_bits a, uint32_t upper) {
    uint32x4_t top = vdupq_n_u32(upper);
    return (fp_bits){vreinterpretq_u64_u32(vzip2q_u32(vreinterpretq_u32_u64(a.low), top)),
                     vreinterpretq_u64_u32(vzip2q_u32(vreinterpretq_u32_u64(a.high), top))};
}

FP_INLINE fp_bits fp_less(fp_vec a, fp_vec b) { return FP_EACH_2(fp_bits, vcltq_f64, a, b); }
FP_INLINE fp_bits fp_less_equal(fp_vec a, fp_vec b) { return FP_EACH_2(fp_bits, vcleq_f64, a, b); }
FP_INLINE fp_bits fp_differs(fp_vec a, fp_vec b) {
    return fp_xor(FP_EACH_2(fp_bits, vceqq_f64, a, b), fp_splat_bits(UINT64_MAX));
}

FP_INLINE fp_vec fp_select(fp_bits mask, fp_vec where_set, fp_vec elsewhere) {
    return FP_EACH_3(fp_vec, vbslq_f64, mask, where_set, elsewhere);
}
FP_INLINE unsigned fp_lane_flags(fp_bits mask) {
    static const uint64_t places[FP_LANES] = {1, 2, 4, 8};
    fp_bits flags = fp_and(mask, fp_load_bits(places));
    return (unsigned)vaddvq_u64(vorrq_u64(flags.low, flags.high));
}

/* NEON's own minimum and maximum treat NaN and signed zeros differently. */
FP_INLINE fp_vec fp_min(fp_vec a, fp_vec b) { return fp_select(fp_less(a, b), a, b); }
FP_INLINE fp_vec fp_max(fp_vec a, fp_vec b) { return fp_select(fp_less(b, a), a, b); }

FP_INLINE double fp_sum(fp_vec a) { return vaddvq_f64(vpaddq_f64(a.low, a.high)); }

FP_INLINE fp_vec fp_sum_each(fp_vec a, fp_vec b, fp_vec c, fp_vec d) {
    return (fp_vec){vpaddq_f64(vpaddq_f64(a.low, a.high), vpaddq_f64(b.low, b.high)),
                    vpaddq_f64(vpaddq_f64(c.low, c.high), vpaddq_f64(d.low, d.high))};
}

FP_INLINE void fp_transpose(fp_vec rows[FP_LANES]) {
    fp_vec a = rows[0], b = rows[1], c = rows[2], d = rows[3];
    rows[0] = (fp_vec){vzip1q_f64(a.low, b.low), vzip1q_f64(c.low, d.low)};
    rows[1] = (fp_vec){vzip2q_f64(a.low, b.low), vzip2q_f64(c.low, d.low)};
    rows[2] = (fp_vec){vzip1q_f64(a.high, b.high), vzip1q_f64(c.high, d.high)};
    rows[3] = (fp_vec){vzip2q_f64(a.high, b.high), vzip2q_f64(c.high, d.high)};
}

#undef FP_EACH
#undef FP_EACH_2
#undef FP_EACH_3
#endif
