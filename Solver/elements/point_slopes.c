#include "elements/point_slopes.h"

#include "mesh/halo/halo.h"

/* Lists the other points of each patch, and sums their weights once there is room. `places` has for each
 * point 1 + its place in the list of the latest patch that held it. */
static void multiply_out(const sve_mesh *mesh, const sve_recovery *recovery, const double *hats,
                         sve_range points, int64_t *places, sve_point_slopes *slopes)
{
  const int d = mesh->dimension;
  int64_t next = slopes->others ? slopes->start[points.begin] : 0;
  for (int64_t point = points.begin; point < points.end; ++point) {
    const sve_recovery_patch patch = sve_patch_at(recovery, point);
    const int64_t first = next;
    for (int64_t k = 0; k < patch.count && mesh->point_region[point] >= 0; ++k)
      for (int a = 0; a <= d; ++a) {
        const int64_t other = mesh->cell_points[patch.cells[k] * (d + 1) + a];
        if (other != point && places[other] <= first)
          places[other] = ++next;
        if (other == point || !slopes->others)
          continue;
        slopes->others[places[other] - 1] = other;
        const double *own = &hats[patch.cells[k] * d * d];
        for (int j = 0; j < d; ++j)
          slopes->weights[(places[other] - 1) * d + j] +=
              patch.weights[k] *
              (a > 0 ? own[(a - 1) * d + j] : -own[j] - own[d + j] - (d == 3 ? own[6 + j] : 0));
      }
    if (!slopes->others)
      slopes->start[point + 1] = next - first;
  }
}

static sve_status take_pass(sve_context *context, const sve_mesh *mesh, const sve_recovery *recovery,
                            const double *hats, sve_point_slopes *slopes)
{
  enum { MOST_PARTS = 8 }; /* Each takes a number for every point. */
  const int64_t n = mesh->n_points;
  const int n_parts = n < SVE_PARALLEL_CELLS / 2           ? 1
                      : omp_get_max_threads() < MOST_PARTS ? omp_get_max_threads()
                                                           : MOST_PARTS;
  sve_pool scratch = {0};
  int64_t *places = SVE_TAKE(&scratch, n_parts * n, int64_t);
  SVE_TRY(sve_pool_check(context, &scratch));
#pragma omp parallel for if (n_parts > 1)
  for (int part = 0; part < n_parts; ++part)
    multiply_out(mesh, recovery, hats, sve_range_part(n, part, n_parts), places + part * n, slopes);
  sve_pool_release(&scratch);
  return SVE_OK;
}

sve_status sve_point_slopes_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                                   const sve_recovery *recovery, const double *hats, sve_point_slopes *slopes)
{
  const int64_t n = mesh->n_points;
  *slopes = (sve_point_slopes){.start = SVE_TAKE(pool, n + 1, int64_t)};
  SVE_TRY(sve_pool_check(context, pool));
  SVE_TRY(take_pass(context, mesh, recovery, hats, slopes));
  for (int64_t point = 0; point < n; ++point)
    slopes->start[point + 1] += slopes->start[point];
  slopes->others = SVE_TAKE(pool, slopes->start[n], int64_t);
  slopes->weights = SVE_TAKE(pool, slopes->start[n] * mesh->dimension, double);
  SVE_TRY(sve_pool_check(context, pool));
  return take_pass(context, mesh, recovery, hats, slopes);
}

SVE_KERNEL void differentiate(int d, int width, sve_point_slopes slopes, const double *values,
                              sve_range points, double *restrict gradients)
{
  for (int64_t point = points.begin; point < points.end; ++point) {
    double sums[3][8] = {{0}}, own[8], rises[8];
    sve_scale(width, false, -1, &values[point * width], own);
    for (int64_t k = slopes.start[point]; k < slopes.start[point + 1]; ++k) {
      sve_scale(width, false, 1, own, rises);
      sve_scale(width, true, 1, &values[slopes.others[k] * width], rises);
      if (width == 1)
        sve_scale(d, true, rises[0], &slopes.weights[k * d], sums[0]);
      else
        SVE_EACH (j, d)
          sve_scale(width, true, slopes.weights[k * d + j], rises, sums[j]);
    }
    const int n_parts = width == 1 ? 1 : d;
    SVE_EACH (j, n_parts)
      sve_scale(width == 1 ? d : width, false, 1, sums[j], &gradients[(point * d + j) * width]);
  }
}

SVE_CLONED void differentiate_range(int d, int width, const sve_point_slopes *slopes, const double *values,
                                    sve_range points, double *gradients)
{
  width == 1 ? SVE_IN_DIMENSION(d, differentiate, 1, *slopes, values, points, gradients)
  : d == 2   ? differentiate(2, 4, *slopes, values, points, gradients)
             : differentiate(3, 6, *slopes, values, points, gradients);
}

void sve_point_gradients(const sve_mesh *mesh, const sve_point_slopes *slopes, int width,
                         const double *values, double *gradients)
{
#pragma omp parallel if (mesh->n_points > SVE_PARALLEL_CELLS / 2)
  differentiate_range(mesh->dimension, width, slopes, values, sve_thread_range(mesh->n_points), gradients);
  sve_fill_halo(mesh, SVE_AT_POINTS, width * mesh->dimension, gradients);
}
