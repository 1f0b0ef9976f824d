#include "base/random.h"

#include <math.h>
#include <sve/noise.h>

double sve_noise_deviation(sve_noise_formula formula, double venc, double snr)
{
  const double pi = acos(-1);
  return (formula == SVE_NOISE_PAPER ? sqrt(2 / pi) : sqrt(2) / pi) * venc / snr;
}

void sve_noise_add(double deviation, uint64_t seed, uint64_t sample, uint64_t frame, int64_t count,
                   double *values)
{
  const uint64_t stream = sve_random_stream(sve_random_stream(seed, sample), frame);
#pragma omp parallel for if (count > 8192)
  for (int64_t i = 0; i < count; ++i)
    values[i] += deviation * sve_random_normal(stream, (uint64_t)i);
}

sve_noise_figure sve_noise_model_figure(const sve_noise_model *model, int index)
{
  const sve_noise_figure figures[] = {
      {"VelocityNoise", model->deviation, 1, -1},
      {"RelativeNoise", model->rms_speed > 0 ? model->deviation / model->rms_speed : 0, 0, 0},
      {"AccelerationNoise", model->rate_deviation, 1, -2},
      {"DenoiseStrength", model->strength, 0, 0},
      {"DivergenceFilterStrength", model->divergence_filter, 0, 0},
      {"TimeFilterStrength", model->time_filter, 0, 0}};
  const bool listed = model->measured && index >= 0 && index < (int)(sizeof figures / sizeof *figures);
  return listed ? figures[index] : (sve_noise_figure){0};
}
