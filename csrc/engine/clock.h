/* Monotonic time in seconds. The two clocks' readings must not be compared. */
#ifndef FP_CLOCK_H
#define FP_CLOCK_H

double fp_clock(void);

/* Good to a few milliseconds, and cheap enough to read after every evaluation. */
double fp_coarse_clock(void);

#endif
