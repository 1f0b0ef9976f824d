#include "flow/nodal.h"

#include "base/dense.h"
#include "elements/bubbles.h"
#include "mesh/shapes/simplex.h"

sve_status sve_nodal_prepare(sve_context *context, sve_flow *flow)
{
  const sve_mesh *mesh = flow->mesh;
  const int d = mesh->dimension;
  if (!mesh->cell_shape->linear)
    return SVE_OK;
  flow->hat_gradients = SVE_TAKE(&flow->pool, mesh->n_cells * d * d, double);
  flow->root_weights = SVE_TAKE(&flow->pool, mesh->n_cells, double);
  SVE_TRY(sve_pool_check(context, &flow->pool));
#pragma omp parallel for if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    double gradients[24];
    mesh->cell_shape->gradients(mesh, cell, gradients);
    for (int k = 0; k < d * d; ++k)
      flow->hat_gradients[cell * d * d + k] = gradients[d + k];
    flow->root_weights[cell] = mesh->trust[cell] / sqrt(sqrt(sve_hat_squares(d, &gradients[d])));
  }
  return SVE_OK;
}

void sve_nodal_means(const sve_mesh *mesh, int width, const double *values, double *means)
{
  const int n = mesh->points_per_cell;
#pragma omp parallel for if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    for (int c = 0; c < width; ++c) {
      double sum = 0;
      for (int a = 0; a < n; ++a)
        sum += values[mesh->cell_points[cell * n + a] * width + c];
      means[cell * width + c] = sum / n;
    }
}

void sve_simplex_gradients(const sve_flow *flow, const double *vectors, double *gradients)
{
  const int d = flow->mesh->dimension;
#pragma omp parallel for if (flow->mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < flow->mesh->n_cells; ++cell)
    SVE_IN_DIMENSION(d, sve_simplex_gradient, flow->mesh, flow->hat_gradients, vectors, cell,
                     &gradients[cell * d * d]);
}

void sve_nodal_kinematics(sve_terms *terms, const double *velocity, const double *rate)
{
  const sve_mesh *mesh = terms->flow->mesh;
  mesh->cell_shape->kinematics(mesh, &(sve_cell_kinematics){velocity, rate, terms->flow->hat_gradients,
                                                            terms->velocity, terms->gradient, terms->dilation,
                                                            terms->force});
}

/* `n` is the number of the cell's points. */
SVE_KERNEL void find_divergence(int d, int n, const sve_flow *flow, const double *tensor, const double *less,
                                sve_range cells, double *divergence)
{
  const sve_mesh *mesh = flow->mesh;
  for (int64_t cell = cells.begin; cell < cells.end; ++cell) {
    const int64_t *points = &mesh->cell_points[cell * n];
    double found[24], sums[9] = {0};
    if (n > d + 1)
      mesh->cell_shape->gradients(mesh, cell, found);
    const double *hats = n > d + 1 ? &found[d] : &flow->hat_gradients[cell * d * d];
    SVE_EACH (a, n - 1)
      SVE_EACH (k, d * d)
        sums[k] += (tensor[points[a + 1] * d * d + k] - tensor[points[0] * d * d + k]) * hats[a * d + k % d];
    SVE_EACH (i, d)
      divergence[cell * d + i] =
          sums[i * d] + sums[i * d + 1] + (d == 3 ? sums[i * d + 2] : 0) - less[cell * d + i];
  }
}

SVE_CLONED void divergence_in(const sve_flow *flow, const double *tensor, const double *less, sve_range cells,
                              double *restrict divergence)
{
  SVE_WITH_POINTS(flow->mesh, find_divergence, flow, tensor, less, cells, divergence);
}

void sve_nodal_divergence(const sve_flow *flow, const double *tensor, const double *less, double *divergence)
{
#pragma omp parallel if (flow->mesh->n_cells > 8192)
  divergence_in(flow, tensor, less, sve_thread_range(flow->mesh->n_cells), divergence);
}
