#include "elements/stencils.h"

#include "base/fit.h"

#include <math.h>
#include <stdlib.h>

enum { BLOCK = 125, BLOCK_CENTER = 62 };

/* Of the Gaussian weights, in voxels. Wider fits flatten the wall's gradient, and narrower ones pass more
 * noise. Tuned. */
static const double fit_deviation = 0.8;

static int boundary_faces(const sve_stencils *voxels, int64_t cell)
{
  const int n = voxels->mesh->faces_per_cell;
  int count = 0;
  for (int face = 0; face < n; ++face)
    count += voxels->across[cell * n + face] == cell;
  return count;
}

/* The cells of the 5^d block that can be reached through faces inside it, with their steps from its centre.
 */
static int find_block(const sve_stencils *voxels, int64_t cell, int64_t cells[BLOCK], int steps[BLOCK][3])
{
  const int n_faces = voxels->mesh->faces_per_cell;
  bool seen[BLOCK] = {[BLOCK_CENTER] = true};
  int count = 1;
  cells[0] = cell;
  steps[0][0] = steps[0][1] = steps[0][2] = 0;
  for (int k = 0; k < count; ++k)
    for (int face = 0; face < n_faces; ++face) {
      int s[3] = {steps[k][0], steps[k][1], steps[k][2]};
      s[face / 2] += face % 2 ? 1 : -1;
      const int64_t other = voxels->across[cells[k] * n_faces + face];
      const int place = BLOCK_CENTER + s[0] + 5 * s[1] + 25 * s[2];
      if (abs(s[face / 2]) > 2 || other == cells[k] || seen[place])
        continue;
      seen[place] = true;
      for (int i = 0; i < 3; ++i)
        steps[count][i] = s[i];
      cells[count++] = other;
    }
  return count;
}

static void fit_cell(sve_stencils *voxels, int64_t cell)
{
  const sve_mesh *mesh = voxels->mesh;
  const int d = mesh->dimension;
  const int64_t first = voxels->fit_start[cell];
  int64_t *cells = &voxels->fit_cell[first];
  int steps[BLOCK][3];
  double weights[BLOCK], offsets[3 * BLOCK], stencil[10 * BLOCK];
  const int n = find_block(voxels, cell, cells, steps);
  for (int k = 0; k < n; ++k) {
    const int *s = steps[k];
    weights[k] = exp(-(s[0] * s[0] + s[1] * s[1] + s[2] * s[2]) / (2 * fit_deviation * fit_deviation));
    for (int i = 0; i < d; ++i)
      offsets[k * d + i] = mesh->centers[cells[k] * d + i] - mesh->centers[cell * d + i];
  }
  for (int fit = 0; fit < SVE_FIT_KINDS; ++fit) {
    for (int k = 0; k < n && fit == SVE_FIT_INNER; ++k)
      weights[k] /= 1 << boundary_faces(voxels, cells[k]);
    sve_fit_stencil(d, 2, n, offsets, weights, stencil);
    for (int k = 0; k < n; ++k)
      for (int j = 0; j < d; ++j)
        voxels->fit_weight[fit][(first + k) * d + j] = stencil[(1 + j) * n + k];
  }
}

/* The slope of the parabola through three points, a and b apart. */
static void weigh_central(sve_stencils *voxels, int64_t cell)
{
  const int d = voxels->mesh->dimension;
  const double *x = voxels->mesh->centers;
  for (int j = 0; j < d; ++j) {
    const int64_t face = 2 * (cell * d + j);
    const double a = x[cell * d + j] - x[voxels->across[face] * d + j];
    const double b = x[voxels->across[face + 1] * d + j] - x[cell * d + j];
    voxels->central[face] = -b / (a * (a + b));
    voxels->central[face + 1] = a / (b * (a + b));
  }
}

static void measure_rows(sve_stencils *voxels, int64_t cell)
{
  const int n_faces = voxels->mesh->faces_per_cell;
  double size[3], other_size[3];
  sve_grid_size(voxels->mesh, cell, size);
  for (int face = 0; face < n_faces; ++face) {
    uint8_t reach = 0;
    for (int64_t at = cell; reach < 3 && voxels->across[at * n_faces + face] != at; ++reach) {
      at = voxels->across[at * n_faces + face];
      sve_grid_size(voxels->mesh, at, other_size);
      if (fabs(other_size[face / 2] - size[face / 2]) > 1e-3 * size[face / 2])
        break;
    }
    voxels->reach[cell * n_faces + face] = reach;
  }
}

sve_status sve_stencils_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh, bool means,
                               sve_stencils **stencils)
{
  const int d = mesh->dimension;
  sve_stencils *voxels = *stencils = SVE_TAKE(pool, 1, sve_stencils);
  SVE_TRY(sve_pool_check(context, pool));
  voxels->mesh = mesh;
  voxels->means = means;
  voxels->across = SVE_TAKE(pool, 2 * d * mesh->n_cells, int64_t);
  voxels->central = SVE_TAKE(pool, 2 * d * mesh->n_cells, double);
  voxels->reach = SVE_TAKE(pool, 2 * d * mesh->n_cells, uint8_t);
  int64_t *start = voxels->fit_start = SVE_TAKE(pool, mesh->n_cells + 1, int64_t);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    for (int face = 0; face < 2 * d; ++face) {
      const int64_t other = sve_mesh_neighbour(mesh, cell, face);
      voxels->across[2 * d * cell + face] = other < 0 ? cell : other;
    }
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    int64_t cells[BLOCK];
    int steps[BLOCK][3];
    start[cell + 1] =
        start[cell] + (boundary_faces(voxels, cell) ? find_block(voxels, cell, cells, steps) : 0);
  }
  voxels->fit_cell = SVE_TAKE(pool, start[mesh->n_cells], int64_t);
  for (int fit = 0; fit < SVE_FIT_KINDS; ++fit)
    voxels->fit_weight[fit] = SVE_TAKE(pool, d * start[mesh->n_cells], double);
  SVE_TRY(sve_pool_check(context, pool));
#pragma omp parallel for schedule(dynamic, 256) if (mesh->n_cells > 2048)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    (sve_voxel_is_inner(voxels, cell) ? weigh_central : fit_cell)(voxels, cell);
    measure_rows(voxels, cell);
  }
  return SVE_OK;
}
