/* Measures noise by the part of the divergence that changes from cell to cell. */
#include "conditioning/noise.h"

#include "elements/bubbles.h"
#include "mesh/halo/halo.h"
#include "mesh/shapes/simplex.h"

/* The mean of |x|^(1/2) for a standard normal x: 2^(1/4) Gamma(3/4) / sqrt(pi). */
static const double mean_root = 0.82218;
/* Under white noise of deviation s, the divergence in a simplex less that at its points has about this part
 * of the deviation s |H|, with H the gradients of the hats. Tuned: regular triangles have 0.85, and
 * tetrahedra 0.89. Points that were added to split cells bring no noise of their own, which halves it. */
static const double simplex_gain = 0.8, split_cell_gain = 0.4;

double sve_deviation_of_roots(double sum, double count)
{
  return count > 0 ? pow(sum / count / mean_root, 2) : 0;
}

double sve_robust_deviation(const sve_mesh *mesh, int width, const double *values)
{
  double roots = 0, count = 0;
#pragma omp parallel for reduction(+ : roots, count) if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    for (int c = 0; c < width && sve_owns(mesh, SVE_AT_CELLS, cell); ++c)
      if (!isnan(values[cell * width + c])) {
        roots += sqrt(fabs(values[cell * width + c]));
        count += 1;
      }
  double totals[2] = {roots, count};
  sve_sum_ranks(mesh, 2, totals);
  return sve_deviation_of_roots(totals[0], totals[1]);
}

/* Sums the roots of the divergence's second differences, and of the divergence itself, each over its
 * deviation under unit noise: a row then has the variance 2 sum a_j^2, and rows two apart along j the
 * covariance -a_j^2. */
SVE_KERNEL int add_roughness(int d, const sve_stencils *voxels, const double *divergence, int64_t cell,
                             double *roughness, double *size)
{
  const int64_t *across = &voxels->across[2 * d * cell];
  double a[3];
  int count = 0;
  const double variance = sve_divergence_row(d, voxels, cell, a) / 2;
  for (int j = 0; j < d && a[j] > 0; ++j)
    if (sve_voxel_is_inner(voxels, across[2 * j]) && sve_voxel_is_inner(voxels, across[2 * j + 1])) {
      const double bend = divergence[across[2 * j]] - 2 * divergence[cell] + divergence[across[2 * j + 1]];
      *roughness += sqrt(sqrt(bend * bend / (6 * variance - 2 * a[j] * a[j])));
      ++count;
    }
  if (count > 0)
    *size += count * sqrt(sqrt(divergence[cell] * divergence[cell] / variance));
  return count;
}

sve_roughness sve_voxel_roughness(const sve_stencils *voxels, const double *field, double *divergence)
{
  const int d = voxels->mesh->dimension;
  const int64_t n = voxels->mesh->n_cells;
  double roughness = 0, size = 0, count = 0;
#pragma omp parallel for if (n > 8192)
  for (int64_t cell = 0; cell < n; ++cell) {
    double a[3];
    SVE_IN_DIMENSION(d, sve_divergence_row, voxels, cell, a);
    divergence[cell] = SVE_IN_DIMENSION(d, sve_apply_divergence_row, voxels, a, field, cell);
  }
#pragma omp parallel for reduction(+ : roughness, size, count) if (n > 8192)
  for (int64_t cell = 0; cell < n; ++cell)
    if (sve_owns(voxels->mesh, SVE_AT_CELLS, cell))
      count += SVE_IN_DIMENSION(d, add_roughness, voxels, divergence, cell, &roughness, &size);
  double totals[3] = {roughness, size, count};
  sve_sum_ranks(voxels->mesh, 3, totals);
  if (!(totals[1] > 0))
    return (sve_roughness){0, 0};
  return (sve_roughness){sve_deviation_of_roots(totals[0], totals[2]), pow(totals[0] / totals[1], 4)};
}

SVE_KERNEL double simplex_root(int d, const sve_mesh *mesh, const double *hat_gradients,
                               const double *in_cells, const double *at_points, int64_t cell)
{
  double rough = sve_trace(d, &in_cells[cell * d * d]);
  for (int i = 0; i < d; ++i)
    rough += sve_simplex_bubbles(d, mesh, cell, &hat_gradients[cell * d * d], &at_points[i * d], d * d)
                 .gradient[i];
  for (int a = 0; a <= d; ++a)
    rough -= sve_trace(d, &at_points[mesh->cell_points[cell * (d + 1) + a] * d * d]) * (1.0 / (d + 1));
  return sqrt(sqrt(rough * rough / sve_hat_squares(d, &hat_gradients[cell * d * d])));
}

sve_roughness sve_simplex_roughness(const sve_mesh *mesh, const double *hat_gradients, const double *in_cells,
                                    const double *at_points)
{
  double roots = 0, count = 0;
#pragma omp parallel for reduction(+ : roots, count) if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    if (sve_owns(mesh, SVE_AT_CELLS, cell) && sve_cell_keeps_to_itself(mesh, cell)) {
      const double trust = mesh->trust[cell]; /* Across a sliver, clean data look rough too. */
      roots += trust * SVE_IN_DIMENSION(mesh->dimension, simplex_root, mesh, hat_gradients, in_cells,
                                        at_points, cell);
      count += trust;
    }
  double totals[2] = {roots, count};
  sve_sum_ranks(mesh, 2, totals);
  const double gain = sve_has_added_points(mesh) ? split_cell_gain : simplex_gain;
  return (sve_roughness){sve_deviation_of_roots(totals[0], totals[1]) / gain, 0};
}
