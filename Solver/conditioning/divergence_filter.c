#include "conditioning/filters.h"

#include "mesh/halo/halo.h"

#include <math.h>

/* The filter reaches about as many voxels as its degree, and costs as many sweeps. A full projection would
 * need a solve for each frame, and would spread the errors of the edge over the whole fluid. The degree grows
 * with the noise's width, as far as that gains anything. Tuned. */
enum { WHITE_DEGREE = 8, MOST_DEGREE = 24 };

/* D is the divergence with its rows scaled to |D| <= 1, beyond which the filter's polynomial grows. */
SVE_KERNEL void scaled_row(int d, const sve_stencils *voxels, int64_t cell, double a[3])
{
  const double sum = sve_divergence_row(d, voxels, cell, a), scale = sum > 0 ? 1 / sqrt(sum) : 0;
  for (int j = 0; j < d; ++j)
    a[j] *= scale;
}

/* older <- 2 (I - 2 D^T D) newer - older, given flux = a_j (D newer) in each cell. */
SVE_KERNEL void recur(int d, const sve_stencils *voxels, const double *flux, const double *newer,
                      double *older, int64_t cell)
{
  const int64_t *across = &voxels->across[2 * d * cell];
  for (int j = 0; j < d; ++j)
    older[cell * d + j] = 2 * newer[cell * d + j] - older[cell * d + j] -
                          4 * (flux[across[2 * j] * d + j] - flux[across[2 * j + 1] * d + j]);
}

/* The filter is W_k(1 - 2 D^T D) / (2 k + 1), with W the Chebyshev polynomial of the fourth kind: it keeps
 * fields with D u = 0, and amplifies none. */
static sve_status denoise(sve_context *context, sve_pool *scratch, const sve_stencils *voxels,
                          double strength, int degree, double *field)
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
  for (int step = 0; step < degree; ++step) {
#pragma omp parallel for if (n > 8192)
    for (int64_t cell = 0; cell < n; ++cell) {
      const double divergence =
          SVE_IN_DIMENSION(d, sve_apply_divergence_row, voxels, &rows[cell * d], newer, cell);
      for (int j = 0; j < d; ++j)
        flux[cell * d + j] = rows[cell * d + j] * divergence;
    }
#pragma omp parallel for if (n > 8192)
    for (int64_t cell = 0; cell < n; ++cell)
      SVE_IN_DIMENSION(d, recur, voxels, flux, newer, older, cell);
    sve_fill_halo(voxels->mesh, SVE_AT_CELLS, d, older);
    double *newest = older;
    older = newer;
    newer = newest;
  }
  for (int64_t k = 0; k < n * d; ++k)
    field[k] += strength * (newer[k] * (1.0 / (2 * degree + 1)) - field[k]);
  return SVE_OK;
}

sve_status sve_filter_divergence(sve_context *context, const sve_stencils *voxels, double strength,
                                 double width, double *field)
{
  const int degree = (int)lround(fmin(WHITE_DEGREE * fmax(width, 1), MOST_DEGREE));
  sve_pool scratch = sve_frame_scratch(context);
  const sve_status status = denoise(context, &scratch, voxels, strength, degree, field);
  sve_pool_release(&scratch);
  return status;
}
