/* The deviation of the velocity's noise, from samples that would vanish without it. */
#ifndef SVE_FLOW_NOISE_LEVEL_H
#define SVE_FLOW_NOISE_LEVEL_H

#include "flow/terms.h"

#include <math.h>

/* From the mean of |x|^(1/2), which is 0.82218 for a standard normal x. Unlike the mean square, shear layers
 * hardly move it. */
static inline double sve_deviation_of_roots(double sum, double count)
{
  return count > 0 ? pow(sum / count / 0.82218, 2) : 0;
}

/* 0 up to `start`, 1 from twice as much. */
static inline double sve_ramp(double value, double start)
{
  return value > start ? fmin(value / start - 1, 1) : 0;
}

/* Sets the terms' noise and its weight. Noise under a thousandth of the rms speed is left alone. A perturbed
 * copy adapts as if the noise that was added to it were the original's. */
static inline void sve_adapt_to_noise(sve_terms *terms, const sve_frame *frame, double found,
                                      double mean_square_speed)
{
  const double original = frame->adapt_like ? frame->adapt_like->noise : 0;
  terms->found_noise = found;
  terms->noise = sqrt(fmax(original * original, found * found - original * original));
  terms->noise_weight =
      frame->denoise == SVE_DENOISE_OFF ? 0 : sve_ramp(terms->noise, 1e-3 * sqrt(mean_square_speed));
}

#endif
