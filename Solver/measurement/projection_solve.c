/* From voxel means to the field, by refinement on the factor. */
#include "measurement/projection.h"

#include <math.h>

enum { MOST_PASSES = 100 };

/* Whether another pass is worth it, by the relative misfits. When a pass gains little, the rest cannot be
 * met, or only by patterns that the voxels hardly see, and following those blows the noise up. So slow
 * progress is accepted only once little is left. */
static bool is_worth_a_pass(double left, double before)
{
  return left > 1e-12 && left < (left < 1e-3 ? 0.95 : 0.7) * before;
}

static double weighted_norm(const sve_projection *projection, int width, const double *unknowns)
{
  const double *at_voxels = &unknowns[projection->voxels->mesh->n_points * width];
  double sum = 0;
  for (int64_t k = 0; k < projection->n_used * width; ++k)
    sum += projection->weights[k / width] * at_voxels[k] * at_voxels[k];
  return sqrt(sum);
}

static sve_status fill_load(sve_context *context, const sve_projection *projection, int width,
                            const double *means, double *load)
{
  const sve_voxels *voxels = projection->voxels;
  for (int64_t k = 0; k < projection->n_used * width; ++k) {
    const int64_t voxel = projection->used[k / width];
    const double mean = means[voxel * width + k % width];
    if (!isfinite(mean))
      return sve_fail(context, SVE_ERR_INPUT, "The mean of voxel %lld is not finite. Mark it as not valid.",
                      (long long)voxel);
    load[voxels->mesh->n_points * width + k] = mean / projection->divisors[k / width];
  }
  return SVE_OK;
}

static void write_values(const sve_projection *projection, int width, const double *solution, double *values)
{
  const sve_mesh *mesh = projection->voxels->mesh;
  const sve_location location = projection->voxels->location;
  const int64_t *regions = sve_mesh_regions(mesh, location);
  for (int64_t i = 0; i < sve_mesh_count(mesh, location); ++i) {
    int64_t points[8];
    const int n = sve_sample_points(projection->voxels, i, points);
    for (int c = 0; c < width; ++c) {
      values[i * width + c] = regions[i] >= 0 && projection->region_seen[regions[i]] ? 0 : NAN;
      for (int a = 0; a < n; ++a)
        values[i * width + c] += solution[points[a] * width + c] / n;
    }
  }
}

static sve_status solve(sve_context *context, sve_pool *scratch, sve_projection *projection, int width,
                        const double *means, double *values, double *misfit)
{
  const int64_t count = projection->matrix.n_rows * width;
  double *load = SVE_TAKE(scratch, count, double), *solution = SVE_TAKE(scratch, count, double);
  SVE_TRY(sve_pool_check(context, scratch));
  SVE_TRY(fill_load(context, projection, width, means, load));
  double *residual = SVE_COPY(scratch, load, count, double);
  SVE_TRY(sve_pool_check(context, scratch));

  const double size = weighted_norm(projection, width, load);
  double left = size, before = INFINITY;
  for (int pass = 0; pass < MOST_PASSES && size > 0 && is_worth_a_pass(left / size, before / size); ++pass) {
    SVE_TRY(sve_progress(context, "Projecting", (double)pass / MOST_PASSES));
    SVE_TRY(sve_saddle_solver_solve(context, projection->solver, width, residual));
    for (int64_t k = 0; k < count; ++k)
      solution[k] += residual[k];
    sve_sparse_apply(&projection->matrix, width, solution, residual);
    for (int64_t k = 0; k < count; ++k)
      residual[k] = load[k] - residual[k];
    before = left;
    left = weighted_norm(projection, width, residual);
  }
  if (!(left <= 1.001 * size)) /* Worse than the zero field. */
    return sve_fail(
        context, SVE_ERR_SINGULAR,
        "The projection was lost to rounding. Look for degenerate cells, or change the voxel size.");
  *misfit = size > 0 ? left / size : 0;
  write_values(projection, width, solution, values);
  return SVE_OK;
}

sve_status sve_projection_solve(sve_context *context, sve_projection *projection, int width,
                                const double *means, double *values, double *misfit)
{
  SVE_REQUIRE(projection && means && values && misfit);
  if (width < 1)
    return sve_fail(context, SVE_ERR_INPUT, "A field needs at least one component.");
  sve_pool scratch = {0};
  const sve_status status = solve(context, &scratch, projection, width, means, values, misfit);
  sve_pool_release(&scratch);
  return status;
}
