/* How far the derivatives within each cell can be trusted, from its shape alone.
 *
 * With y a cell's points about its centre and H the gradients of their hats, its aspect is a = |H| |y| / d.
 * Least squares weights by the inverse of the squared error. Noise gives the gradient an error in proportion
 * to a, so the trust falls as a^-2. Curvature gives the values one in proportion to |y|^2, which a thin cell
 * divides by its height; so in slivers that are also long, as on the hull of scattered points, the trust
 * falls as |y|^-4 too. Both count relative to the region's usual cell: where all are thin there are no better
 * ones to turn to. */
#include "base/dense.h"
#include "base/kernel.h"
#include "mesh/build.h"
#include "mesh/halo/halo.h"

enum { ASPECT, LENGTH, N_MEASURES };

/* Up to these multiples of the usual aspect and length the trust stays whole, which leaves ordinary meshes as
 * they are. Tuned, on the meshes that docs/accuracy.md names. */
static const double tolerated[N_MEASURES] = {2, 1.5};
/* A trace of trust keeps the weighted Poisson problem regular. */
static const double least_trust = 1e-10;

SVE_KERNEL void measure(int d, const sve_mesh *mesh, int64_t cell, double logs[N_MEASURES])
{
  double hats[24], spread = 0;
  mesh->cell_shape->gradients(mesh, cell, hats);
  for (int a = 0; a < mesh->points_per_cell; ++a) {
    const double *x = &mesh->points[mesh->cell_points[cell * mesh->points_per_cell + a] * d];
    for (int i = 0; i < d; ++i)
      spread += (x[i] - mesh->centers[cell * d + i]) * (x[i] - mesh->centers[cell * d + i]);
  }
  logs[LENGTH] = log(spread) / 2;
  logs[ASPECT] = log(sve_dot(mesh->points_per_cell * d, hats, hats) * spread / (d * d)) / 2;
}

static double trust_of(const double logs[N_MEASURES], const double usual[N_MEASURES])
{
  const double thin = logs[ASPECT] - usual[ASPECT] - log(tolerated[ASPECT]);
  if (!(thin > 0))
    return 1;
  /* Length counts no more than thinness, or the large cells of a graded mesh would lose their trust at a
   * step. */
  const double overlong = fmin(fmax(logs[LENGTH] - usual[LENGTH] - log(tolerated[LENGTH]), 0), thin);
  return fmax(exp(-2 * thin - 4 * overlong), least_trust);
}

static sve_status find_trust(sve_context *context, sve_pool *scratch, sve_mesh *mesh)
{
  const int64_t n = mesh->n_cells, *regions = mesh->cell_region;
  double *logs = SVE_TAKE(scratch, N_MEASURES * n, double),
         *usual = SVE_TAKE(scratch, N_MEASURES * mesh->n_regions, double);
  mesh->trust = mesh->trust ? mesh->trust : SVE_TAKE(&mesh->pool, n, double);
  mesh->region_aspect = SVE_TAKE(&mesh->pool, mesh->n_regions, double);
  SVE_TRY(sve_pool_check(context, scratch));
  SVE_TRY(sve_pool_check(context, &mesh->pool));
#pragma omp parallel for if (n > SVE_PARALLEL_CELLS)
  for (int64_t cell = 0; cell < n; ++cell)
    SVE_IN_DIMENSION(mesh->dimension, measure, mesh, cell, &logs[N_MEASURES * cell]);
  for (int64_t cell = 0; cell < n; ++cell)
    for (int k = 0; k < N_MEASURES && sve_owns(mesh, SVE_AT_CELLS, cell); ++k)
      usual[N_MEASURES * regions[cell] + k] +=
          mesh->volumes[cell] / mesh->region_volume[regions[cell]] * logs[N_MEASURES * cell + k];
  sve_sum_ranks(mesh, N_MEASURES * mesh->n_regions, usual);
  for (int64_t cell = 0; cell < n; ++cell)
    mesh->trust[cell] = trust_of(&logs[N_MEASURES * cell], &usual[N_MEASURES * regions[cell]]);
  for (int64_t region = 0; region < mesh->n_regions; ++region)
    mesh->region_aspect[region] = exp(usual[N_MEASURES * region + ASPECT]);
  return SVE_OK;
}

sve_status sve_mesh_find_trust(sve_context *context, sve_mesh *mesh)
{
  sve_pool scratch = {0};
  const sve_status status = find_trust(context, &scratch, mesh);
  sve_pool_release(&scratch);
  return status;
}
