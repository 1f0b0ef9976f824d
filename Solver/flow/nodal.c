#include "flow/nodal.h"

#include "base/dense.h"
#include "elements/p1.h"

sve_status sve_nodal_prepare(sve_context *context, sve_flow *flow)
{
  const sve_mesh *mesh = flow->mesh;
  const int d = mesh->dimension;
  if (mesh->shape == SVE_BOX)
    return SVE_OK;
  flow->hat_gradients = SVE_TAKE(&flow->pool, mesh->n_cells * d * d, double);
  SVE_TRY(sve_pool_check(context, &flow->pool));
#pragma omp parallel for if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    double gradients[24];
    sve_p1_gradients(mesh, cell, gradients);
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

SVE_KERNEL void simplex_gradient(int d, const sve_flow *flow, const double *vectors, int64_t cell,
                                 double *restrict gradient)
{
  const int64_t *points = &flow->mesh->cell_points[cell * (d + 1)];
  const double *hats = &flow->hat_gradients[cell * d * d];
  for (int i = 0; i < d; ++i)
    for (int j = 0; j < d; ++j) {
      double sum = 0;
      for (int a = 1; a <= d; ++a)
        sum += (vectors[points[a] * d + i] - vectors[points[0] * d + i]) * hats[(a - 1) * d + j];
      gradient[i * d + j] = sum;
    }
}

void sve_simplex_gradients(const sve_flow *flow, const double *vectors, double *gradients)
{
  const int d = flow->mesh->dimension;
#pragma omp parallel for if (flow->mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < flow->mesh->n_cells; ++cell)
    SVE_IN_DIMENSION(d, simplex_gradient, flow, vectors, cell, &gradients[cell * d * d]);
}

SVE_KERNEL void simplex_kinematics(int d, sve_terms *terms, int64_t cell, const double *velocity,
                                   const double *rate)
{
  const int64_t *points = &terms->flow->mesh->cell_points[cell * (d + 1)];
  double mean[3] = {0}, acceleration[3] = {0}, gradient[9];
  simplex_gradient(d, terms->flow, velocity, cell, gradient);
  terms->dilation[cell] = sve_trace(d, gradient);
  for (int a = 0; a <= d; ++a)
    for (int i = 0; i < d; ++i) {
      mean[i] += velocity[points[a] * d + i] * (1.0 / (d + 1));
      acceleration[i] += rate[points[a] * d + i] * (1.0 / (d + 1));
    }
  for (int i = 0; i < d; ++i) {
    for (int j = 0; j < d; ++j) {
      acceleration[i] += gradient[i * d + j] * mean[j];
      terms->gradient[(cell * d + i) * d + j] = gradient[i * d + j];
    }
    terms->velocity[cell * d + i] = mean[i];
    terms->force[cell * d + i] = acceleration[i];
  }
}

/* With each s_k in [-1, 1] across the box, u is the sum over sets S of axes of c_S times the product of the
 * s_k in S. These products are orthogonal, with mean squares 3^-|S|. */
SVE_KERNEL void box_kinematics(int d, sve_terms *terms, int64_t cell, const double *velocity,
                               const double *rate)
{
  static const double mean_square[8] = {1, 1. / 3, 1. / 3, 1. / 9, 1. / 3, 1. / 9, 1. / 9, 1. / 27};
  const int n = 1 << d;
  const int64_t *points = &terms->flow->mesh->cell_points[cell * n];
  double c[8][3], size[3], acceleration[3] = {0};
  sve_grid_size(terms->flow->mesh, cell, size);
  for (int a = 0; a < n; ++a)
    for (int i = 0; i < d; ++i) {
      c[a][i] = velocity[points[a] * d + i] * (1.0 / n);
      acceleration[i] += rate[points[a] * d + i] * (1.0 / n);
    }
  for (int bit = 1; bit < n; bit *= 2)
    for (int a = 0; a < n; ++a)
      for (int i = 0; i < d && !(a & bit); ++i) {
        const double low = c[a][i], high = c[a | bit][i];
        c[a][i] = high + low;
        c[a | bit][i] = high - low;
      }
  for (int j = 0; j < d; ++j) {
    const double per_length = 2 / size[j];
    for (int i = 0; i < d; ++i)
      terms->gradient[(cell * d + i) * d + j] = per_length * c[1 << j][i];
    for (int set = 0; set < n; ++set)
      for (int i = 0; i < d && !(set >> j & 1); ++i)
        acceleration[i] += per_length * mean_square[set] * c[set][j] * c[set | 1 << j][i];
  }
  for (int i = 0; i < d; ++i) {
    terms->velocity[cell * d + i] = c[0][i];
    terms->force[cell * d + i] = acceleration[i];
  }
  terms->dilation[cell] = sve_trace(d, &terms->gradient[cell * d * d]);
}

void sve_nodal_kinematics(sve_terms *terms, const double *velocity, const double *rate)
{
  const sve_mesh *mesh = terms->flow->mesh;
#pragma omp parallel for if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    if (mesh->shape == SVE_SIMPLEX)
      SVE_IN_DIMENSION(mesh->dimension, simplex_kinematics, terms, cell, velocity, rate);
    else
      SVE_IN_DIMENSION(mesh->dimension, box_kinematics, terms, cell, velocity, rate);
}

SVE_KERNEL void cell_divergence(int d, const sve_flow *flow, const double *tensor, int64_t cell,
                                double *divergence)
{
  const sve_mesh *mesh = flow->mesh;
  const int n = mesh->points_per_cell;
  const int64_t *points = &mesh->cell_points[cell * n];
  double box_hats[24], sum[3] = {0};
  if (mesh->shape == SVE_BOX)
    sve_p1_gradients(mesh, cell, box_hats);
  const double *hats = mesh->shape == SVE_BOX ? &box_hats[d] : &flow->hat_gradients[cell * d * d];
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
