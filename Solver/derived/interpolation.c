#include "derived/interpolation.h"

#include "base/dense.h"
#include "base/fit.h"
#include "derived/samples.h"
#include "elements/p1.h"

enum { CAPACITY = SVE_INTERPOLATION_CAPACITY };

static void from_points(const sve_mesh *mesh, int64_t cell, const double *x, sve_interpolation *result)
{
  const int d = mesh->dimension;
  double offset[3], gradients[24], size[3];
  for (int i = 0; i < d; ++i)
    offset[i] = x[i] - mesh->centers[cell * d + i];
  if (mesh->shape == SVE_BOX)
    sve_grid_size(mesh, cell, size);
  else
    sve_p1_gradients(mesh, cell, gradients);
  result->count = mesh->points_per_cell;
  for (int a = 0; a < result->count; ++a) {
    result->sample[a] = mesh->cell_points[cell * result->count + a];
    result->weight[a] = mesh->shape == SVE_BOX ? 1 : 1.0 / (d + 1) + sve_dot(d, &gradients[a * d], offset);
    for (int i = 0; mesh->shape == SVE_BOX && i < d; ++i)
      result->weight[a] *= 0.5 + (a >> i & 1 ? 1 : -1) * offset[i] / size[i];
  }
}

/* Returns whether the cells span every direction. */
static bool fit_slope(const sve_mesh *mesh, const sve_interpolation *around, double *stencil)
{
  const int d = mesh->dimension;
  double offsets[3 * CAPACITY], weights[CAPACITY];
  for (int s = 0; s < around->count; ++s) {
    weights[s] = s == 0 ? around->count : 1;
    for (int i = 0; i < d; ++i)
      offsets[s * d + i] =
          mesh->centers[around->sample[s] * d + i] - mesh->centers[around->sample[0] * d + i];
  }
  return sve_fit_stencil(d, 1, around->count, offsets, weights, stencil) == 1;
}

static void from_cells(const sve_mesh *mesh, int64_t cell, const double *x, bool *taken,
                       sve_interpolation *result)
{
  const int d = mesh->dimension;
  double stencil[4 * CAPACITY];
  result->count = 1;
  result->sample[0] = cell;
  for (int wanted = mesh->shape == SVE_BOX ? d + 1 : 3 * d;; wanted = result->count + 1) {
    const sve_patch_rule rule = {mesh, SVE_AT_CELLS, wanted, CAPACITY, taken, NULL, NULL};
    result->count = sve_sample_patch(&rule, result->count, result->sample);
    if (fit_slope(mesh, result, stencil) || result->count < wanted || result->count > CAPACITY / 2)
      break;
  }
  for (int s = 0; s < result->count; ++s) {
    result->weight[s] = s == 0;
    for (int i = 0; i < d; ++i)
      result->weight[s] += stencil[(1 + i) * result->count + s] * (x[i] - mesh->centers[cell * d + i]);
  }
}

void sve_interpolate(const sve_mesh *mesh, sve_location location, int64_t cell, const double *x, bool *taken,
                     sve_interpolation *result)
{
  if (location == SVE_AT_POINTS)
    from_points(mesh, cell, x, result);
  else
    from_cells(mesh, cell, x, taken, result);
}
