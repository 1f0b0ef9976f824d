#include "flow/voxels.h"

#include "base/fit.h"

#include <math.h>

static bool is_edge(const sve_mesh *mesh, int64_t cell)
{
  for (int face = 0; face < mesh->faces_per_cell; ++face)
    if (sve_mesh_neighbour(mesh, cell, face) < 0)
      return true;
  return false;
}

/* The cells of the 5^d block that can be reached through faces inside it, so never across the mask. */
static int find_block(const sve_mesh *mesh, int64_t cell, int64_t cells[125], double weights[125])
{
  int steps[125][3] = {{0}}, count = 1;
  bool seen[125] = {[62] = true};
  cells[0] = cell;
  for (int k = 0; k < count; ++k) {
    weights[k] =
        exp(-(steps[k][0] * steps[k][0] + steps[k][1] * steps[k][1] + steps[k][2] * steps[k][2]) / 1.28);
    for (int face = 0; face < mesh->faces_per_cell; ++face) {
      int s[3] = {steps[k][0], steps[k][1], steps[k][2]};
      s[face / 2] += face % 2 ? 1 : -1;
      if (s[face / 2] * s[face / 2] > 4 || seen[62 + s[0] + 5 * s[1] + 25 * s[2]])
        continue;
      const int64_t other = sve_mesh_neighbour(mesh, cells[k], face);
      if (other < 0)
        continue;
      seen[62 + s[0] + 5 * s[1] + 25 * s[2]] = true;
      for (int i = 0; i < 3; ++i)
        steps[count][i] = s[i];
      cells[count++] = other;
    }
  }
  return count;
}

sve_status sve_voxels_prepare(sve_context *context, sve_flow *flow)
{
  const sve_mesh *mesh = flow->mesh;
  const int d = mesh->dimension;
  struct sve_voxels *voxels = flow->voxels = SVE_TAKE(&flow->pool, 1, struct sve_voxels);
  int64_t *start = SVE_TAKE(&flow->pool, mesh->n_cells + 1, int64_t);
  SVE_TRY(sve_pool_check(context, &flow->pool));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    int64_t cells[125];
    double weights[125];
    start[cell + 1] = start[cell] + (is_edge(mesh, cell) ? find_block(mesh, cell, cells, weights) : 0);
  }
  voxels->edge_start = start;
  voxels->edge_cell = SVE_TAKE(&flow->pool, start[mesh->n_cells], int64_t);
  voxels->edge_weight = SVE_TAKE(&flow->pool, d * start[mesh->n_cells], double);
  SVE_TRY(sve_pool_check(context, &flow->pool));
#pragma omp parallel for schedule(dynamic, 256)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    if (start[cell] == start[cell + 1])
      continue;
    int64_t *cells = &voxels->edge_cell[start[cell]];
    double weights[125], offsets[3 * 125], stencil[10 * 125];
    const int n = find_block(mesh, cell, cells, weights);
    for (int k = 0; k < n; ++k)
      for (int i = 0; i < d; ++i)
        offsets[k * d + i] = mesh->centers[cells[k] * d + i] - mesh->centers[cell * d + i];
    sve_fit_stencil(d, 2, n, offsets, weights, stencil);
    for (int k = 0; k < n; ++k)
      for (int j = 0; j < d; ++j)
        voxels->edge_weight[(start[cell] + k) * d + j] = stencil[(1 + j) * n + k];
  }
  return SVE_OK;
}

SVE_KERNEL void kinematics(int d, sve_terms *terms, int64_t cell, const double *u, const double *rate)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const struct sve_voxels *voxels = terms->flow->voxels;
  double g[9] = {0};
  for (int64_t k = voxels->edge_start[cell]; k < voxels->edge_start[cell + 1]; ++k)
    for (int i = 0; i < d; ++i)
      for (int j = 0; j < d; ++j)
        g[i * d + j] += voxels->edge_weight[k * d + j] * (u[voxels->edge_cell[k] * d + i] - u[cell * d + i]);
  for (int j = 0; j < d && voxels->edge_start[cell] == voxels->edge_start[cell + 1]; ++j) {
    const int64_t low = sve_mesh_neighbour(mesh, cell, 2 * j),
                  high = sve_mesh_neighbour(mesh, cell, 2 * j + 1);
    const double a = mesh->centers[cell * d + j] - mesh->centers[low * d + j];
    const double b = mesh->centers[high * d + j] - mesh->centers[cell * d + j];
    for (int i = 0; i < d; ++i)
      g[i * d + j] =
          (a / b * (u[high * d + i] - u[cell * d + i]) + b / a * (u[cell * d + i] - u[low * d + i])) /
          (a + b);
  }
  for (int i = 0; i < d; ++i) {
    terms->velocity[cell * d + i] = u[cell * d + i];
    terms->force[cell * d + i] = rate[cell * d + i];
    for (int j = 0; j < d; ++j) {
      terms->gradient[(cell * d + i) * d + j] = g[i * d + j];
      terms->force[cell * d + i] += g[i * d + j] * u[cell * d + j];
    }
  }
}

void sve_voxels_kinematics(sve_terms *terms, const double *velocity, const double *rate)
{
  const sve_mesh *mesh = terms->flow->mesh;
#pragma omp parallel for if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    SVE_IN_DIMENSION(mesh->dimension, kinematics, terms, cell, velocity, rate);
}
