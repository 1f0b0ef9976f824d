#include "derived/interpolation.h"

#include "base/dense.h"
#include "base/fit.h"
#include "derived/samples.h"

enum { CAPACITY = SVE_INTERPOLATION_CAPACITY };

static void from_points(const sve_mesh *mesh, int64_t cell, const double *x, sve_interpolation *result)
{
  result->count = sve_mesh_cell_points(mesh, cell, result->sample);
  mesh->cell_shape->hats(mesh, cell, x, result->weight);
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
  for (int wanted = mesh->cell_shape->fit_neighbours;; wanted = result->count + 1) {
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
