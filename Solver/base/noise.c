#include "base/random.h"

#include "base/kernel.h"

#include <math.h>
#include <sve/noise.h>

double sve_noise_deviation(sve_noise_formula formula, double venc, double snr)
{
  if ((unsigned)formula > SVE_NOISE_PAPER)
    return NAN;
  const double pi = acos(-1);
  return (formula == SVE_NOISE_PAPER ? sqrt(2 / pi) : sqrt(2) / pi) * venc / snr;
}

void sve_noise_add(double deviation, uint64_t seed, uint64_t sample, uint64_t frame, int64_t count,
                   double *values)
{
  if (!values)
    return;
  const uint64_t stream = sve_random_stream(sve_random_stream(seed, sample), frame);
#pragma omp parallel for if (count > SVE_PARALLEL_CELLS)
  for (int64_t i = 0; i < count; ++i)
    values[i] += deviation * sve_random_normal(stream, (uint64_t)i);
}
