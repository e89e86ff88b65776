#ifdef __linux__
#define _POSIX_C_SOURCE 200809L
#endif
#include "engine/clock.h"

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

double fp_clock(void) {
    LARGE_INTEGER ticks, per_second;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&per_second);
    return (double)ticks.QuadPart / (double)per_second.QuadPart;
}
#else
#include <time.h>

static double seconds(clockid_t clock) {
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double fp_clock(void) { return seconds(CLOCK_MONOTONIC); }
#endif

double fp_coarse_clock(void) {
#if !defined(_WIN32) && defined(CLOCK_MONOTONIC_COARSE)
    return seconds(CLOCK_MONOTONIC_COARSE);
#else
    return fp_clock();
#endif
}
