#include "flow/quadratic.h"

#include "base/kernel.h"
#include "elements/bubbles.h"
#include "flow/nodal.h"
#include "flow/time_weights.h"
#include "mesh/halo/halo.h"

/* With G the gradient, the mean of G u is the product of the means, plus their covariance over the cell.
 * Thin cells of noisy data stay linear: a bubble's noise grows with the long edge, and is divided by the
 * height. */
SVE_KERNEL void refine_cell(int d, sve_terms *terms, const double *gradients, const double *rate_gradients,
                            int64_t cell)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const int64_t *points = &mesh->cell_points[cell * (d + 1)];
  const double *hats = &terms->flow->hat_gradients[cell * d * d], *mean = &terms->velocity[cell * d];
  double gradient[9], velocity[3], acceleration[3];
  for (int i = 0; i < d; ++i) {
    const sve_bubbles bubbles = sve_simplex_bubbles(d, mesh, cell, hats, &gradients[i * d], d * d);
    const double *linear = &terms->gradient[(cell * d + i) * d];
    velocity[i] = mean[i] + bubbles.mean;
    acceleration[i] = terms->force[cell * d + i] - sve_dot(d, linear, mean);
    if (rate_gradients)
      acceleration[i] += sve_simplex_bubbles(d, mesh, cell, hats, &rate_gradients[i * d], d * d).mean;
    for (int j = 0; j < d; ++j)
      gradient[i * d + j] = linear[j] + bubbles.gradient[j];
  }
  for (int a = 0; a <= d; ++a)
    for (int i = 0; i < d; ++i)
      for (int j = 0; j < d; ++j)
        acceleration[i] += gradients[(points[a] * d + i) * d + j] *
                           (terms->point_velocity[points[a] * d + j] - mean[j]) * (1.0 / ((d + 1) * (d + 2)));
  const double linear_part = terms->noise.model.strength * (1 - mesh->trust[cell]);
  for (int i = 0; i < d; ++i) {
    double *force = &terms->force[cell * d + i], *row = &terms->gradient[(cell * d + i) * d];
    *force =
        linear_part * *force + (1 - linear_part) * (acceleration[i] + sve_dot(d, &gradient[i * d], velocity));
    for (int j = 0; j < d; ++j)
      row[j] = linear_part * row[j] + (1 - linear_part) * gradient[i * d + j];
  }
}

static void recover_gradients(const sve_flow *flow, double *at_cells, double *at_points)
{
  const int width = flow->mesh->dimension * flow->mesh->dimension;
  sve_fill_halo(flow->mesh, SVE_AT_CELLS, width, at_cells);
  sve_flow_recover(flow, width, at_cells, at_points);
}

/* The terms' viscous stress is filled later, so it serves as scratch. */
static void find_gradients(sve_terms *terms, const double *vectors, double *at_points)
{
  sve_simplex_gradients(terms->flow, vectors, terms->viscous_stress);
  recover_gradients(terms->flow, terms->viscous_stress, at_points);
}

/* The mean over the given points around x of (G_a - G) (x - x_a) / 2. */
SVE_KERNEL void complete_point(int d, const sve_mesh *mesh, const double *gradients, double *vectors,
                               int64_t point)
{
  double sum[3] = {0}, count = 0;
  for (int64_t k = mesh->point_start[point]; k < mesh->point_start[point + 1]; ++k)
    for (int a = 0; a <= d; ++a) {
      const int64_t other = mesh->cell_points[mesh->point_cells[k] * (d + 1) + a];
      if (other >= mesh->n_points - mesh->n_added_points ||
          mesh->point_region[other] != mesh->point_region[point])
        continue;
      for (int e = 0; e < d * d; ++e)
        sum[e / d] += (gradients[other * d * d + e] - gradients[point * d * d + e]) *
                      (mesh->points[point * d + e % d] - mesh->points[other * d + e % d]);
      count += 1;
    }
  for (int i = 0; i < d && count > 0; ++i)
    vectors[point * d + i] += sum[i] / (2 * count);
}

sve_status sve_quadratic_complete(sve_context *context, sve_pool *scratch, sve_terms *terms, double *vectors)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const int d = mesh->dimension;
  if (!sve_has_added_points(mesh))
    return SVE_OK;
  double *gradients = SVE_TAKE(scratch, mesh->n_points * d * d, double);
  SVE_TRY(sve_pool_check(context, scratch));
  find_gradients(terms, vectors, gradients);
#pragma omp parallel for if (mesh->n_added_points > 2048)
  for (int64_t point = mesh->n_points - mesh->n_added_points; point < mesh->n_points; ++point)
    SVE_IN_DIMENSION(d, complete_point, mesh, gradients, vectors, point);
  sve_fill_halo(mesh, SVE_AT_POINTS, d, vectors);
  return SVE_OK;
}

enum { DIVERGENCE, GAP, N_SUMS };

SVE_KERNEL void refine_range(int d, sve_terms *terms, const double *gradients, const double *rate_gradients,
                             sve_range cells, double sums[N_SUMS])
{
  const sve_mesh *mesh = terms->flow->mesh;
  for (int64_t cell = cells.begin; cell < cells.end; ++cell) {
    if (!sve_cell_keeps_to_itself(mesh, cell))
      continue;
    refine_cell(d, terms, gradients, rate_gradients, cell);
    const double divergence = sve_trace(d, &terms->gradient[cell * d * d]),
                 gap = terms->dilation[cell] - divergence;
    if (sve_owns(mesh, SVE_AT_CELLS, cell)) {
      sums[DIVERGENCE] += mesh->trust[cell] * divergence * divergence;
      sums[GAP] += mesh->trust[cell] * gap * gap;
    }
  }
}

SVE_CLONED void refine_cells(sve_terms *terms, const double *gradients, const double *rate_gradients,
                             sve_range cells, double *restrict sums)
{
  SVE_IN_DIMENSION(terms->flow->mesh->dimension, refine_range, terms, gradients, rate_gradients, cells, sums);
}

/* z is to cancel the divergence of the linear field, which is the one that a viewer shows. But where the
 * `real` one of the quadratic field is less than the `gap` between the two (both sums of squares), the linear
 * field's is an error of interpolation, and z would turn it into pressure. */
void sve_choose_dilation(sve_terms *terms, double real, double gap)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const int d = mesh->dimension;
  const double share = gap > 0 ? 1 / (1 + (real / gap) * (real / gap)) : 0;
#pragma omp parallel for if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    terms->dilation[cell] +=
        share * (SVE_IN_DIMENSION(d, sve_trace, &terms->gradient[cell * d * d]) - terms->dilation[cell]);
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
  if (rate_gradients)
    find_gradients(terms, rate, rate_gradients);
  sve_terms_find_noise(terms, frame,
                       sve_simplex_roughness(mesh, flow->hat_gradients, terms->gradient, gradients));
  if (rate_gradients && terms->noise.model.strength > 0)
    terms->noise.model.rate_deviation =
        sve_simplex_roughness(mesh, flow->hat_gradients, terms->viscous_stress, rate_gradients).deviation;
  double sums[N_SUMS] = {0};
#pragma omp parallel reduction(+ : sums[:N_SUMS]) if (mesh->n_cells > 8192)
  refine_cells(terms, gradients, rate_gradients, sve_thread_range(mesh->n_cells), sums);
  sve_sum_ranks(mesh, N_SUMS, sums);
  sve_choose_dilation(terms, sums[DIVERGENCE], sums[GAP]);
  return SVE_OK;
}
