#include "flow/voxels/motion.h"

#include "base/dense.h"
#include "flow/noise_level.h"
#include "flow/rate.h"
#include "flow/time_weights.h"
#include "flow/voxels/aliasing.h"
#include "flow/voxels/noise.h"
#include "mesh/halo/halo.h"

#include <string.h>

/* Where noise makes up less of the divergence than this, the rest is real, as in a plane cut from a 3D flow.
 */
static const double least_noise_share = 0.25;
/* The most that SVE_TIME_CENTRAL takes of the step to fourth order, which overshoots at every kink. */
static const double central_lean = 0.8;

/* The part of a term's noise that reaches the pressure, which is blind to its curl and its finest scales. */
static const double noise_in_pressure = 0.25;

/* Wiener's weight of a term whose measured energy includes that of the noise found in it. */
static double trust(double energy, double gain, double found_noise, double noise)
{
  const double signal = energy - gain * found_noise * found_noise;
  return signal > 0 ? signal / (signal + noise_in_pressure * gain * noise * noise) : 0;
}

static sve_status refine_rate(sve_context *context, sve_pool *scratch, sve_terms *terms,
                              const sve_frame *frame, const double *velocity, double found_noise,
                              double *rate)
{
  const sve_flow *flow = terms->flow;
  const int64_t size = flow->mesh->n_cells * flow->mesh->dimension;
  const int order = sve_time_order(frame->window.scheme);
  double *other = SVE_TAKE(scratch, size, double), *refinement = SVE_TAKE(scratch, size, double);
  SVE_TRY(sve_pool_check(context, scratch));
  sve_rate_evaluate(flow, frame, frame->velocity, order == 2 ? 4 : 2, other, refinement);
  const double *second = order == 2 ? rate : other, *fourth = order == 2 ? other : rate;
#pragma omp parallel for if (size > 16384)
  for (int64_t k = 0; k < size; ++k)
    refinement[k] = fourth[k] - second[k];

  sve_rate_estimates estimates = {second, refinement, 0, 0, found_noise};
  double low[SVE_WINDOW_CAPACITY], high[SVE_WINDOW_CAPACITY];
  sve_time_weights(&frame->window, 2, ~0U, low);
  sve_time_weights(&frame->window, 4, ~0U, high);
  for (int slot = 0; slot < frame->window.count; ++slot) {
    estimates.rate_gain += low[slot] * low[slot];
    estimates.refinement_gain += pow(high[slot] - low[slot], 2);
  }
  SVE_TRY(sve_voxel_aliasing(context, scratch, flow->voxels, velocity, &estimates, terms->doubt));
  if (order != 2 || 2 * frame->window.current + 1 != frame->window.count)
    return SVE_OK; /* Off centre, at the ends of a series, fourth order rings. */
  double n_cells;
  const double energy = sve_sum_squares(flow->mesh, flow->mesh->dimension, refinement, &n_cells);
  const double weight =
      central_lean *
      trust(energy, n_cells * flow->mesh->dimension * estimates.refinement_gain, found_noise, terms->noise);
#pragma omp parallel for if (size > 16384)
  for (int64_t k = 0; k < size; ++k)
    rate[k] += weight * refinement[k];
  return SVE_OK;
}

/* Raises the central slopes to fourth order, where there are five evenly spaced voxels in a row. */
SVE_KERNEL void refine_slopes(int d, const struct sve_voxels *voxels, const double *u, int64_t cell,
                              double slopes[9])
{
  const double *x = voxels->mesh->centers;
  for (int j = 0; j < d; ++j) {
    const int64_t face = 2 * (cell * d + j), low = voxels->across[face], high = voxels->across[face + 1];
    const int64_t lower = voxels->across[2 * (low * d + j)], higher = voxels->across[2 * (high * d + j) + 1];
    const double step = (x[high * d + j] - x[low * d + j]) / 2, middle = x[cell * d + j];
    const double unevenness = fabs(x[high * d + j] - middle - step) +
                              fabs(x[higher * d + j] - middle - 2 * step) +
                              fabs(middle - x[lower * d + j] - 2 * step);
    const double scale = unevenness < 1e-3 * step ? voxels->central[face + 1] / 6 : 0;
    for (int i = 0; i < d; ++i)
      slopes[i * d + j] +=
          scale * (2 * (u[high * d + i] - u[low * d + i]) - (u[higher * d + i] - u[lower * d + i]));
  }
}

/* `hidden` gets the mean of u u^T over the voxel less that of its mean: sum over k of h_k^2/12 d_k u d_k u^T.
 */
SVE_KERNEL void accelerate(int d, sve_terms *terms, const double *u, const double *rate, bool refined,
                           double *hidden, int64_t cell)
{
  const struct sve_voxels *voxels = terms->flow->voxels;
  double slopes[9], size[3];
  sve_voxel_slopes(d, voxels, SVE_FIT_EVEN, u, false, cell, slopes);
  if (refined)
    refine_slopes(d, voxels, u, cell, slopes);
  for (int i = 0; i < d; ++i)
    terms->force[cell * d + i] = rate[cell * d + i] + sve_dot(d, &slopes[i * d], &u[cell * d]);
  if (!hidden)
    return;
  sve_grid_size(voxels->mesh, cell, size);
  for (int k = 0; k < d * d; ++k)
    slopes[k] *= size[k % d];
  for (int k = 0; k < d * d; ++k)
    hidden[cell * d * d + k] = sve_dot(d, &slopes[k / d * d], &slopes[k % d * d]) / 12;
}

/* The viscous gradient is that of the data; the acceleration is that of `carrier`, the filtered velocity. */
static void differentiate(sve_terms *terms, bool refined, const double *carrier, const double *rate,
                          double *hidden)
{
  const sve_edge_fit fit = refined ? SVE_FIT_INNER : SVE_FIT_EVEN;
  const struct sve_voxels *voxels = terms->flow->voxels;
  const int d = voxels->mesh->dimension;
  const int64_t n = voxels->mesh->n_cells;
#pragma omp parallel for if (n > 8192)
  for (int64_t cell = 0; cell < n; ++cell) {
    SVE_IN_DIMENSION(d, sve_voxel_slopes, voxels, fit, terms->velocity, false, cell,
                     &terms->gradient[cell * d * d]);
    terms->dilation[cell] = sve_trace(d, &terms->gradient[cell * d * d]);
    SVE_IN_DIMENSION(d, accelerate, terms, carrier, rate, refined, hidden, cell);
  }
  if (!hidden)
    return;
#pragma omp parallel for if (n > 8192)
  for (int64_t cell = 0; cell < n; ++cell) {
    double slopes[9];
    SVE_IN_DIMENSION(d, sve_voxel_add_divergence, voxels, hidden, cell, slopes, terms->force);
  }
}

sve_status sve_voxel_kinematics(sve_context *context, sve_pool *scratch, sve_terms *terms,
                                const sve_frame *frame, const double *velocity, double *rate)
{
  const struct sve_voxels *voxels = terms->flow->voxels;
  const sve_window *window = &frame->window;
  const int d = voxels->mesh->dimension;
  const int64_t n = voxels->mesh->n_cells;
  memcpy(terms->velocity, velocity, (size_t)n * d * sizeof *velocity);
  memset(terms->doubt, 0, (size_t)n * sizeof *terms->doubt);
  if (frame->plain) {
    differentiate(terms, false, velocity, rate, NULL);
    return SVE_OK;
  }
  double *hidden = voxels->means ? SVE_TAKE(scratch, n * d * d, double) : NULL;
  SVE_TRY(sve_pool_check(context, scratch));
  const sve_noise_estimate found = sve_voxel_noise(voxels, velocity, terms->force);
  double n_cells;
  const double energy = sve_sum_squares(voxels->mesh, d, velocity, &n_cells);
  sve_adapt_to_noise(terms, frame, found.deviation, energy / n_cells);
  const bool centred = window->scheme == SVE_TIME_CENTRAL || window->scheme == SVE_TIME_CENTRAL_4;
  if (centred && window->count > 3 && !frame->position[window->current])
    SVE_TRY(refine_rate(context, scratch, terms, frame, velocity, found.deviation, rate));

  const double strength = terms->noise_weight * sve_ramp(found.share, least_noise_share);
  if (strength > 0) {
    double *filtered = SVE_COPY(scratch, velocity, n * d, double);
    SVE_TRY(sve_pool_check(context, scratch));
    SVE_TRY(sve_voxel_denoise(context, voxels, strength, filtered));
    velocity = filtered;
    if (sve_window_is_unsteady(window))
      SVE_TRY(sve_voxel_denoise(context, voxels, strength, rate));
  }
  differentiate(terms, true, velocity, rate, hidden);
  return SVE_OK;
}
