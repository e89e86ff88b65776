#define _POSIX_C_SOURCE 200809L
#include "engine/clock.h"

#include <time.h>

static double seconds(clockid_t clock) {
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double fp_clock(void) { return seconds(CLOCK_MONOTONIC); }

double fp_coarse_clock(void) {
#ifdef CLOCK_MONOTONIC_COARSE
    return seconds(CLOCK_MONOTONIC_COARSE);
#else
    return fp_clock();
#endif
}
