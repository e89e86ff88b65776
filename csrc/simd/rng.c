#include "simd/rng.h"

static void seed_stream(uint64_t state[4], const uint64_t words[3], uint64_t counter) {
    memcpy(state, words, 3 * sizeof *words);
    state[3] = counter;
    for (int round = 0; round < 12; round++)
        fp_sfc64(state);
}

void fp_rng_seed(fp_rng *rng, const uint64_t words[FP_SEED_WORDS]) {
    /* Streams whose counters are this far apart cannot meet within 2^62 draws. */
    const uint64_t counters[2] = {1, 0x9e3779b97f4a7c15};
    seed_stream(rng->scalar, words, counters[0]);
    for (int set = 0; set < 2; set++)
        for (int lane = 0; lane < 4; lane++) {
            uint64_t state[4];
            seed_stream(state, words + 3 * (lane + 1), counters[set]);
            for (int k = 0; k < 4; k++)
                rng->lanes[set][k][lane] = state[k];
        }
}
