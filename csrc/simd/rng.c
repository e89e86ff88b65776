#include "simd/rng.h"

static void seed_stream(uint64_t state[4], const uint64_t words[3]) {
    memcpy(state, words, 3 * sizeof *words);
    state[3] = 1;
    for (int round = 0; round < 12; round++)
        fp_sfc64(state);
}

void fp_rng_seed(fp_rng *rng, const uint64_t words[FP_SEED_WORDS]) {
    seed_stream(rng->scalar, words);
    for (int lane = 0; lane < FP_LANES; lane++) {
        uint64_t state[4];
        seed_stream(state, words + 3 * (lane + 1));
        for (int k = 0; k < 4; k++)
            rng->lanes[k][lane] = state[k];
    }
}
