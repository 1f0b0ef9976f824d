#include "flow/voxels/noise.h"

#include "flow/noise_level.h"
#include "mesh/halo/halo.h"

#include <math.h>

enum { FILTER_DEGREE = 8 };

/* The rows of the divergence are a_j (u_j high - u_j low). Cells at the edge have none. Returns 4 sum a_j^2.
 */
SVE_KERNEL double plain_row(int d, const struct sve_voxels *voxels, int64_t cell, double a[3])
{
  const double *x = voxels->mesh->centers;
  const int64_t *across = &voxels->across[2 * d * cell];
  const bool inner = sve_voxel_is_inner(voxels, cell);
  double sum = 0;
  for (int j = 0; j < d; ++j) {
    a[j] = inner ? 1 / (x[across[2 * j + 1] * d + j] - x[across[2 * j] * d + j]) : 0;
    sum += 4 * a[j] * a[j];
  }
  return sum;
}

/* Those of D are scaled to 4 sum a_j^2 = 1, so that |D| <= 1. */
SVE_KERNEL void scaled_row(int d, const struct sve_voxels *voxels, int64_t cell, double a[3])
{
  const double sum = plain_row(d, voxels, cell, a), scale = sum > 0 ? 1 / sqrt(sum) : 0;
  for (int j = 0; j < d; ++j)
    a[j] *= scale;
}

SVE_KERNEL double apply_row(int d, const struct sve_voxels *voxels, const double *a, const double *u,
                            int64_t cell)
{
  const int64_t *across = &voxels->across[2 * d * cell];
  double sum = 0;
  for (int j = 0; j < d; ++j)
    sum += a[j] * (u[across[2 * j + 1] * d + j] - u[across[2 * j] * d + j]);
  return sum;
}

/* Under unit noise each row has the variance 2 sum a_j^2, and rows two apart along j the covariance -a_j^2.
 */
SVE_KERNEL int add_roughness(int d, const struct sve_voxels *voxels, const double *divergence, int64_t cell,
                             double *roughness, double *size)
{
  const int64_t *across = &voxels->across[2 * d * cell];
  double a[3];
  int count = 0;
  const double variance = plain_row(d, voxels, cell, a) / 2;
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

sve_noise_estimate sve_voxel_noise(const struct sve_voxels *voxels, const double *velocity,
                                   double *divergence)
{
  const int d = voxels->mesh->dimension;
  const int64_t n = voxels->mesh->n_cells;
  double roughness = 0, size = 0, count = 0;
#pragma omp parallel for if (n > 8192)
  for (int64_t cell = 0; cell < n; ++cell) {
    double a[3];
    SVE_IN_DIMENSION(d, plain_row, voxels, cell, a);
    divergence[cell] = SVE_IN_DIMENSION(d, apply_row, voxels, a, velocity, cell);
  }
#pragma omp parallel for reduction(+ : roughness, size, count) if (n > 8192)
  for (int64_t cell = 0; cell < n; ++cell)
    if (sve_owns(voxels->mesh, SVE_AT_CELLS, cell))
      count += SVE_IN_DIMENSION(d, add_roughness, voxels, divergence, cell, &roughness, &size);
  double totals[3] = {roughness, size, count};
  sve_sum_ranks(voxels->mesh, 3, totals);
  if (!(totals[1] > 0))
    return (sve_noise_estimate){0, 0};
  return (sve_noise_estimate){sve_deviation_of_roots(totals[0], totals[2]), pow(totals[0] / totals[1], 4)};
}

/* older <- 2 (I - 2 D^T D) newer - older, given flux = a_j (D newer) in each cell. */
SVE_KERNEL void recur(int d, const struct sve_voxels *voxels, const double *flux, const double *newer,
                      double *older, int64_t cell)
{
  const int64_t *across = &voxels->across[2 * d * cell];
  for (int j = 0; j < d; ++j)
    older[cell * d + j] = 2 * newer[cell * d + j] - older[cell * d + j] -
                          4 * (flux[across[2 * j] * d + j] - flux[across[2 * j + 1] * d + j]);
}

/* The filter is W_k(1 - 2 D^T D) / (2 k + 1), with W the Chebyshev polynomial of the fourth kind: it keeps
 * fields with D u = 0, and amplifies none. */
static sve_status denoise(sve_context *context, sve_pool *scratch, const struct sve_voxels *voxels,
                          double strength, double *field)
{
  const int d = voxels->mesh->dimension;
  const int64_t n = voxels->mesh->n_cells;
  double *rows = SVE_TAKE(scratch, n * d, double), *flux = SVE_TAKE(scratch, n * d, double);
  double *newer = SVE_COPY(scratch, field, n * d, double), *older = SVE_TAKE(scratch, n * d, double);
  SVE_TRY(sve_pool_check(context, scratch));
#pragma omp parallel for if (n > 8192)
  for (int64_t cell = 0; cell < n; ++cell) {
    SVE_IN_DIMENSION(d, scaled_row, voxels, cell, &rows[cell * d]);
    for (int j = 0; j < d; ++j)
      older[cell * d + j] = -field[cell * d + j];
  }
  for (int degree = 0; degree < FILTER_DEGREE; ++degree) {
#pragma omp parallel for if (n > 8192)
    for (int64_t cell = 0; cell < n; ++cell) {
      const double divergence = SVE_IN_DIMENSION(d, apply_row, voxels, &rows[cell * d], newer, cell);
      for (int j = 0; j < d; ++j)
        flux[cell * d + j] = rows[cell * d + j] * divergence;
    }
#pragma omp parallel for if (n > 8192)
    for (int64_t cell = 0; cell < n; ++cell)
      SVE_IN_DIMENSION(d, recur, voxels, flux, newer, older, cell);
    sve_share(voxels->mesh, SVE_AT_CELLS, d, older);
    double *newest = older;
    older = newer;
    newer = newest;
  }
  for (int64_t k = 0; k < n * d; ++k)
    field[k] += strength * (newer[k] * (1.0 / (2 * FILTER_DEGREE + 1)) - field[k]);
  return SVE_OK;
}

sve_status sve_voxel_denoise(sve_context *context, const struct sve_voxels *voxels, double strength,
                             double *field)
{
  sve_pool scratch = sve_frame_scratch(context);
  const sve_status status = denoise(context, &scratch, voxels, strength, field);
  sve_pool_release(&scratch);
  return status;
}
