/* Seeded Gaussian measurement noise. */
#ifndef SVE_NOISE_H
#define SVE_NOISE_H

#include <sve/context.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
  SVE_NOISE_PHASE_CONTRAST = 0, /**< (sqrt(2) / pi) VENC / SNR, the usual formula. */
  SVE_NOISE_PAPER               /**< sqrt(2 / pi) VENC / SNR, 1.77 times as much. */
} sve_noise_formula;

/** The standard deviation of a scan's velocity noise, in the unit of `venc`. */
double sve_noise_deviation(sve_noise_formula formula, double venc, double snr);

/** Adds noise to `count` values. It is independent between values, seeds, samples and frames, and the same
 * whenever those are the same. */
void sve_noise_add(double deviation, uint64_t seed, uint64_t sample, uint64_t frame, int64_t count,
                   double *values);

#ifdef __cplusplus
}
#endif
#endif
