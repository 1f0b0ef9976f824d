#include "conditioning/noise.h"

#include "base/dense.h"
#include "conditioning/shape.h"
#include "mesh/halo/halo.h"

/* Noise under this part of the rms speed is left alone: the truncation error of resolved clean data is about
 * as rough, and filtering it would cost them their order. Tuned. */
static const double clean_level = 1e-3;
/* Where noise makes up less of the divergence than this, the rest is real, as in a plane cut from a 3D flow,
 * and the divergence filter would remove flow. Tuned. */
static const double least_noise_share = 0.25;

double sve_ramp(double value, double start)
{
  return value > start ? fmin(value / start - 1, 1) : 0;
}

double sve_clean_deviation(const sve_mesh *mesh, const double *velocity)
{
  double n_cells;
  const double energy = sve_sum_squares(mesh, mesh->dimension, velocity, &n_cells);
  return clean_level * sqrt(energy / n_cells);
}

sve_roughness sve_allow_for_shape(sve_roughness rough, const sve_noise_shape *known)
{
  if (!(known->width > 1 && rough.share > 0))
    return rough;
  const double divergence = rough.deviation * rough.deviation / rough.share;
  const double explained = known->deviation * known->deviation * sve_shape_divergence(known);
  return (sve_roughness){fmax(rough.deviation, known->deviation), fmax(rough.share, explained / divergence)};
}

double sve_divergence_strength(const sve_noise_model *model, sve_roughness roughness)
{
  return model->strength * sve_ramp(roughness.share, least_noise_share);
}

/* A perturbed copy holds the original's noise and the added one. Filtered for their sum it would be smoother
 * than the original, and the error bars too small. So it is filtered for the greater of the two. */
sve_noise sve_noise_find(const sve_mesh *mesh, const double *velocity, sve_roughness roughness,
                         const sve_noise_shape *known, sve_denoise denoise, const sve_noise *original)
{
  double n_cells;
  const double energy = sve_sum_squares(mesh, mesh->dimension, velocity, &n_cells);
  roughness = sve_allow_for_shape(roughness, known);
  const double found = roughness.deviation, own = original ? original->assumed : 0;
  sve_noise noise = {{.measured = true,
                      .deviation = found,
                      .rms_speed = sqrt(energy / n_cells),
                      .width = sve_shape_span(known, false)},
                     sqrt(fmax(own * own, found * found - own * own))};
  if (denoise != SVE_DENOISE_OFF)
    noise.model.strength = sve_ramp(noise.assumed, clean_level * noise.model.rms_speed);
  noise.model.divergence_filter = sve_divergence_strength(&noise.model, roughness);
  return noise;
}

double sve_variance_by_median(int64_t n, int terms, double *squares)
{
  static const double median_of_chi_square[] = {0.6745 * 0.6745, 1.386, 2.366};
  sve_sort_ascending(n, squares);
  return squares[n / 2] / median_of_chi_square[terms - 1];
}

sve_noise_figure sve_noise_model_figure(const sve_noise_model *model, int index)
{
  if (!model)
    return (sve_noise_figure){0};
  const sve_noise_figure figures[] = {
      {"VelocityNoise", model->deviation, 1, -1},
      {"RelativeNoise", model->rms_speed > 0 ? model->deviation / model->rms_speed : 0, 0, 0},
      {"AccelerationNoise", model->rate_deviation, 1, -2},
      {"DenoiseStrength", model->strength, 0, 0},
      {"DivergenceFilterStrength", model->divergence_filter, 0, 0},
      {"TimeFilterStrength", model->time_filter, 0, 0},
      {"NoiseWidth", model->width, 0, 0},
      {"NoiseTimeCorrelation", model->time_correlation, 0, 0},
      {"FrameFilterStrength", model->frame_filter, 0, 0}};
  const bool listed = model->measured && index >= 0 && index < (int)(sizeof figures / sizeof *figures);
  return listed ? figures[index] : (sve_noise_figure){0};
}
