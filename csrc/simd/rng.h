/* Random numbers: streams of Doty-Humphrey's SFC64, one scalar and two sets of four in lanes. */
#ifndef FP_RNG_H
#define FP_RNG_H

#include "simd/vec.h"

#define FP_SEED_WORDS 15

typedef struct {
    uint64_t scalar[4];      /* a, b, c, counter */
    uint64_t lanes[2][4][4]; /* the same for each set, per lane */
} fp_rng;

/* Three words seed each stream, the scalar one first. The sets differ in their counters. */
void fp_rng_seed(fp_rng *rng, const uint64_t words[FP_SEED_WORDS]);

FP_INLINE uint64_t fp_sfc64(uint64_t s[4]) {
    uint64_t result = s[0] + s[1] + s[3]++;
    s[0] = s[1] ^ (s[1] >> 11);
    s[1] = s[2] + (s[2] << 3);
    s[2] = (s[2] << 24 | s[2] >> 40) + result;
    return result;
}

/* Uniform in (0, 1). */
FP_INLINE double fp_uniform(fp_rng *rng) {
    return ((double)(int64_t)(fp_sfc64(rng->scalar) >> 12) + 0.5) * 0x1p-52;
}

/* Uniform on 0 .. count - 1, for a count from 1 to 2^24. The bias is under 2^-16 of a share. */
FP_INLINE size_t fp_below(fp_rng *rng, size_t count) {
    return (size_t)((fp_sfc64(rng->scalar) >> 24) * count >> 40);
}

/* The lane streams as a local variable, which a kernel keeps in registers:
 * open it, draw, and close it. */
typedef struct {
    fp_bits a, b, c, counter;
} fp_stream;

/* Eight lanes hold both sets. */
FP_INLINE fp_stream fp_stream_open_set(const fp_rng *rng, size_t set) {
    const uint64_t (*own)[4] = rng->lanes[set], (*next)[4] = rng->lanes[1];
    return (fp_stream){fp_load_bits_each(own[0], next[0]), fp_load_bits_each(own[1], next[1]),
                       fp_load_bits_each(own[2], next[2]), fp_load_bits_each(own[3], next[3])};
}

FP_INLINE void fp_stream_close_set(const fp_stream *stream, fp_rng *rng, size_t set) {
    fp_store_bits_each(rng->lanes[set][0], rng->lanes[1][0], stream->a);
    fp_store_bits_each(rng->lanes[set][1], rng->lanes[1][1], stream->b);
    fp_store_bits_each(rng->lanes[set][2], rng->lanes[1][2], stream->c);
    fp_store_bits_each(rng->lanes[set][3], rng->lanes[1][3], stream->counter);
}

FP_INLINE fp_stream fp_stream_open(const fp_rng *rng) { return fp_stream_open_set(rng, 0); }

FP_INLINE void fp_stream_close(const fp_stream *stream, fp_rng *rng) {
    fp_stream_close_set(stream, rng, 0);
}

FP_INLINE fp_bits fp_draw_bits(fp_stream *s) {
    fp_bits result = fp_add_bits(fp_add_bits(s->a, s->counter), s->b);
    s->counter = fp_add_bits(s->counter, fp_splat_bits(1));
    s->a = fp_xor(s->b, fp_shift_right(s->b, 11));
    s->b = fp_add_bits(s->c, fp_shift_left(s->c, 3));
    s->c = fp_add_bits(fp_rotate_left_24(s->c), result);
    return result;
}

/* Uniform in [0, 1), with 52 random bits. */
FP_INLINE fp_vec fp_draw(fp_stream *stream) {
    fp_vec one = fp_splat(1.0);
    fp_bits mantissa = fp_shift_right(fp_draw_bits(stream), 12);
    return fp_sub(fp_from_bits(fp_or(mantissa, fp_to_bits(one))), one);
}

/* Two vectors from one draw, with 32 random bits each, uniform in [0, 1) but for this offset.
 * Under the upper half of the number 2^20, 32 bits are a fraction. */
#define FP_DRAW_OFFSET 0x1p20
FP_INLINE void fp_split_offset(fp_bits bits, fp_vec *r1, fp_vec *r2) {
    *r1 = fp_from_bits(fp_even_halves(bits, 0x41300000));
    *r2 = fp_from_bits(fp_odd_halves(bits, 0x41300000));
}

FP_INLINE void fp_draw_two(fp_stream *stream, fp_vec *r1, fp_vec *r2) {
    fp_split_offset(fp_draw_bits(stream), r1, r2);
    *r1 = fp_sub(*r1, fp_splat(FP_DRAW_OFFSET));
    *r2 = fp_sub(*r2, fp_splat(FP_DRAW_OFFSET));
}

#endif
