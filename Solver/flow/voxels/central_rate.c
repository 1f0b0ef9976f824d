/* With r the step from second to fourth order, the rate takes w r. Five even frames give the least bias at
 * w = 1, and the least noise at w = -2.4, which is the slope of their least-squares line. */
#include "flow/voxels/central_rate.h"

#include "base/dense.h"
#include "flow/rate.h"
#include "flow/time_weights.h"
#include "flow/voxels/aliasing.h"
#include "flow/voxels/diffusion.h"
#include "mesh/halo/halo.h"

#include <string.h>

/* Fourth order overshoots at every kink. The other end stays far from -2.4: some signal always hides in the
 * noise, and the more the weight can vary by chance, the less the noise samples can predict the scatter. */
static const double sharpest = 0.8, smoothest = -0.5;

enum { SMOOTHING_STEPS = 8 };

/* The energy of the large scales of r, to which the pressure answers, over that of its finest, less what
 * chance gives. The smoothing still passes scales that matter little, hence the factor. */
static sve_status smooth_signal(sve_context *context, sve_pool *scratch, const struct sve_voxels *voxels,
                                const double *refinement, double *ratio)
{
  const int d = voxels->mesh->dimension;
  const int64_t size = voxels->mesh->n_cells * d;
  double *values = SVE_TAKE(scratch, size, double), *spare = SVE_TAKE(scratch, size, double);
  SVE_TRY(sve_pool_check(context, scratch));
  double energies[2], n_cells;
  for (int finest = 0; finest < 2; ++finest) {
    memcpy(values, refinement, (size_t)size * sizeof *values);
    sve_voxel_diffuse(voxels, d, SMOOTHING_STEPS, finest ? -1 : 1, values, spare);
    energies[finest] = sve_sum_squares(voxels->mesh, d, values, &n_cells);
  }
  const double independent = d * n_cells / (d == 2 ? 33 : 125); /* The smoothing joins so many voxels. */
  *ratio = energies[1] > 0 ? 3 * fmax(energies[0] / energies[1] - 1 - 3 / sqrt(independent), 0) : 0;
  return SVE_OK;
}

/* Likewise for the part of r that has the velocity's shape: the pulse of a vessel, which sets its drop. */
static double pulse_signal(const sve_mesh *mesh, const double *velocity, const double *refinement,
                           double variance)
{
  const int d = mesh->dimension;
  double sums[2] = {0};
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    if (sve_owns(mesh, SVE_AT_CELLS, cell)) {
      sums[0] += sve_dot(d, &velocity[cell * d], &refinement[cell * d]);
      sums[1] += sve_dot(d, &velocity[cell * d], &velocity[cell * d]);
    }
  sve_sum_ranks(mesh, 2, sums);
  return sums[1] * variance > 0 ? 0.3 * fmax(sums[0] * sums[0] / (sums[1] * variance) - 4, 0) : 0;
}

/* Wiener's weight. In a perturbed copy the added noise halves the ratio of a real signal but not that of a
 * chance one, so half of that loss is restored. */
static sve_status find_weight(sve_context *context, sve_pool *scratch, const sve_terms *terms,
                              const sve_rate_estimates *estimates, double *weight)
{
  *weight = sharpest;
  if (terms->noise_weight == 0)
    return SVE_OK;

  double signal;
  SVE_TRY(smooth_signal(context, scratch, terms->flow->voxels, estimates->refinement, &signal));
  signal += pulse_signal(terms->flow->mesh, terms->velocity, estimates->refinement,
                         estimates->refinement_gain * terms->found_noise * terms->found_noise);
  *weight += terms->noise_weight * (smoothest - sharpest) * terms->noise /
             (signal * terms->found_noise + terms->noise);
  return SVE_OK;
}

static void subtract(int64_t size, const double *a, const double *b, double *difference)
{
#pragma omp parallel for if (size > 16384)
  for (int64_t k = 0; k < size; ++k)
    difference[k] = a[k] - b[k];
}

sve_status sve_voxel_adapt_rate(sve_context *context, sve_pool *scratch, sve_terms *terms,
                                const sve_frame *frame, double *rate)
{
  const sve_flow *flow = terms->flow;
  const int64_t size = flow->mesh->n_cells * flow->mesh->dimension;
  const int order = sve_time_order(frame->window.scheme);
  double *other = SVE_TAKE(scratch, size, double), *refinement = SVE_TAKE(scratch, size, double);
  SVE_TRY(sve_pool_check(context, scratch));
  sve_rate_evaluate(flow, frame, frame->velocity, order == 2 ? 4 : 2, other, refinement);
  const double *second = order == 2 ? rate : other, *fourth = order == 2 ? other : rate;
  subtract(size, fourth, second, refinement);

  sve_rate_estimates estimates = {second, refinement, 0, 0, terms->found_noise};
  double low[SVE_WINDOW_CAPACITY], high[SVE_WINDOW_CAPACITY];
  sve_time_weights(&frame->window, 2, ~0U, low);
  sve_time_weights(&frame->window, 4, ~0U, high);
  for (int slot = 0; slot < frame->window.count; ++slot) {
    estimates.rate_gain += low[slot] * low[slot];
    estimates.refinement_gain += pow(high[slot] - low[slot], 2);
  }
  SVE_TRY(sve_voxel_aliasing(context, scratch, flow->voxels, terms->velocity, &estimates, terms->doubt));
  const int before = frame->window.current, after = frame->window.count - 1 - before;
  if (order != 2 || before == 0 || after == 0)
    return SVE_OK;
  double weight = sharpest * (1 - terms->noise_weight);
  if (before == after) {
    SVE_TRY(find_weight(context, scratch, terms, &estimates, &weight));
  } else { /* Next to the ends of a series fourth order rings, so clean data takes the step to third. */
    sve_rate_evaluate(flow, frame, frame->velocity, 3, other, refinement);
    subtract(size, other, rate, refinement);
  }
#pragma omp parallel for if (size > 16384)
  for (int64_t k = 0; k < size; ++k)
    rate[k] += weight * refinement[k];
  return SVE_OK;
}
