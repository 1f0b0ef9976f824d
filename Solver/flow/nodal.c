#include "flow/nodal.h"

#include "base/dense.h"
#include "mesh/shapes/simplex.h"

sve_status sve_nodal_prepare(sve_context *context, sve_flow *flow)
{
  const sve_mesh *mesh = flow->mesh;
  const int d = mesh->dimension;
  if (!mesh->cell_shape->linear)
    return SVE_OK;
  flow->hat_gradients = SVE_TAKE(&flow->pool, mesh->n_cells * d * d, double);
  SVE_TRY(sve_pool_check(context, &flow->pool));
#pragma omp parallel for if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    double gradients[24];
    mesh->cell_shape->gradients(mesh, cell, gradients);
    for (int k = 0; k < d * d; ++k)
      flow->hat_gradients[cell * d * d + k] = gradients[d + k];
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

SVE_KERNEL void cell_divergence(int d, const sve_flow *flow, const double *tensor, int64_t cell,
                                double *divergence)
{
  const sve_mesh *mesh = flow->mesh;
  const int n = mesh->points_per_cell;
  const int64_t *points = &mesh->cell_points[cell * n];
  double found[24], sum[3] = {0};
  if (!flow->hat_gradients)
    mesh->cell_shape->gradients(mesh, cell, found);
  const double *hats = flow->hat_gradients ? &flow->hat_gradients[cell * d * d] : &found[d];
  for (int a = 1; a < n; ++a)
    for (int k = 0; k < d * d; ++k)
      sum[k / d] +=
          (tensor[points[a] * d * d + k] - tensor[points[0] * d * d + k]) * hats[(a - 1) * d + k % d];
  for (int i = 0; i < d; ++i)
    divergence[cell * d + i] = sum[i];
}

void sve_nodal_divergence(const sve_flow *flow, const double *tensor, double *divergence)
{
#pragma omp parallel for if (flow->mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < flow->mesh->n_cells; ++cell)
    SVE_IN_DIMENSION(flow->mesh->dimension, cell_divergence, flow, tensor, cell, divergence);
}
