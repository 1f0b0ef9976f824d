#include "flow/quadratic.h"

#include "elements/bubbles.h"
#include "flow/nodal.h"
#include "flow/noise_level.h"
#include "flow/time_weights.h"
#include "mesh/halo/halo.h"

/* Under white noise of deviation s, the divergence in a cell less that at its points has about this part of
 * the deviation s |H|, with H the gradients of the hats. */
static const double roughness_gain = 0.83;

/* With G the gradient, the mean of G u is the product of the means, plus their covariance over the cell.
 * Returns the square root of a sample of the noise. */
SVE_KERNEL double refine_cell(int d, sve_terms *terms, const double *gradients, const double *rate_gradients,
                              int64_t cell)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const int64_t *points = &mesh->cell_points[cell * (d + 1)];
  const double *hats = &terms->flow->hat_gradients[cell * d * d], *mean = &terms->velocity[cell * d];
  double gradient[9], velocity[3], acceleration[3], first_hat[3] = {0};
  for (int i = 0; i < d; ++i) {
    const sve_bubbles bubbles = sve_simplex_bubbles(d, mesh, cell, hats, &gradients[i * d], d * d);
    const double *linear = &terms->gradient[(cell * d + i) * d];
    velocity[i] = mean[i] + bubbles.mean;
    acceleration[i] = terms->force[cell * d + i] - sve_dot(d, linear, mean);
    if (rate_gradients)
      acceleration[i] += sve_simplex_bubbles(d, mesh, cell, hats, &rate_gradients[i * d], d * d).mean;
    for (int j = 0; j < d; ++j) {
      gradient[i * d + j] = linear[j] + bubbles.gradient[j];
      first_hat[j] -= hats[i * d + j];
    }
  }
  double roughness = sve_trace(d, gradient);
  for (int a = 0; a <= d; ++a) {
    const double *at_point = &gradients[points[a] * d * d];
    roughness -= sve_trace(d, at_point) * (1.0 / (d + 1));
    for (int i = 0; i < d; ++i)
      for (int j = 0; j < d; ++j)
        acceleration[i] += at_point[i * d + j] * (terms->point_velocity[points[a] * d + j] - mean[j]) *
                           (1.0 / ((d + 1) * (d + 2)));
  }
  const double gain = sve_dot(d * d, hats, hats) + sve_dot(d, first_hat, first_hat);
  for (int i = 0; i < d; ++i) {
    terms->force[cell * d + i] = acceleration[i] + sve_dot(d, &gradient[i * d], velocity);
    for (int j = 0; j < d; ++j)
      terms->gradient[(cell * d + i) * d + j] = gradient[i * d + j];
  }
  return sqrt(sqrt(roughness * roughness / gain));
}

static void recover_gradients(const sve_flow *flow, const double *at_cells, double *at_points)
{
  const int width = flow->mesh->dimension * flow->mesh->dimension;
  sve_sparse_apply(&flow->recovery, width, at_cells, at_points);
  sve_share(flow->mesh, SVE_AT_POINTS, width, at_points);
}

sve_status sve_quadratic_kinematics(sve_context *context, sve_pool *scratch, sve_terms *terms,
                                    const sve_frame *frame, const double *rate)
{
  const sve_flow *flow = terms->flow;
  const sve_mesh *mesh = flow->mesh;
  const int d = mesh->dimension;
  double *gradients = SVE_TAKE(scratch, mesh->n_points * d * d, double);
  double *rate_gradients =
      sve_window_is_unsteady(&frame->window) ? SVE_TAKE(scratch, mesh->n_points * d * d, double) : NULL;
  SVE_TRY(sve_pool_check(context, scratch));
  recover_gradients(flow, terms->gradient, gradients);
  if (rate_gradients) {
    double *spare = terms->viscous_stress; /* Filled later. */
    sve_simplex_gradients(flow, rate, spare);
    recover_gradients(flow, spare, rate_gradients);
  }
  double roots = 0, energy = 0, count = 0;
#pragma omp parallel for reduction(+ : roots, energy, count) if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    if (!sve_cell_keeps_to_itself(mesh, cell))
      continue;
    const double root = SVE_IN_DIMENSION(d, refine_cell, terms, gradients, rate_gradients, cell);
    if (sve_owns(mesh, SVE_AT_CELLS, cell)) {
      roots += root;
      energy += sve_dot(d, &terms->velocity[cell * d], &terms->velocity[cell * d]);
      count += 1;
    }
  }
  double totals[3] = {roots, energy, count};
  sve_sum_ranks(mesh, 3, totals);
  sve_adapt_to_noise(terms, frame, sve_deviation_of_roots(totals[0], totals[2]) / roughness_gain,
                     totals[1] / fmax(totals[2], 1));
  return SVE_OK;
}
