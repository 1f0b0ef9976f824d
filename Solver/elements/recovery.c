#include "elements/recovery.h"

#include "base/dense.h"

/* The fit does not extrapolate further than ten deviations of its cells' positions. Cells that lie nearly in
 * a plane would else give huge weights to a point off it. */
static const double greatest_reach_squared = 100;

typedef struct {
  const sve_mesh *mesh;
  bool *on_boundary; /* For each point. */
  int64_t *visitor;  /* For each cell: the mark of the latest patch that took it. */
  int64_t mark;
} patch_finder;

static int64_t add_cells_at(patch_finder *finder, int64_t point, int64_t region, int64_t count,
                            int64_t *cells)
{
  const sve_mesh *mesh = finder->mesh;
  for (int64_t k = mesh->point_start[point]; k < mesh->point_start[point + 1]; ++k) {
    const int64_t cell = mesh->point_cells[k];
    if (mesh->cell_region[cell] == region && finder->visitor[cell] != finder->mark) {
      finder->visitor[cell] = finder->mark;
      cells[count++] = cell;
    }
  }
  return count;
}

/* The cells at a point; on the boundary, where the fit extrapolates, also the cells that touch those. */
static int64_t find_patch(patch_finder *finder, int64_t point, int64_t *cells)
{
  const sve_mesh *mesh = finder->mesh;
  const int64_t region = mesh->point_region[point];
  ++finder->mark;
  const int64_t n_inner = add_cells_at(finder, point, region, 0, cells);
  int64_t count = n_inner;
  for (int64_t k = 0; k < n_inner && finder->on_boundary[point]; ++k)
    for (int a = 0; a < mesh->points_per_cell; ++a)
      count =
          add_cells_at(finder, mesh->cell_points[cells[k] * mesh->points_per_cell + a], region, count, cells);
  return count;
}

/* lever = C^+ reach, over the directions in which the cells spread enough. */
static void solve_spread(int d, double spread[3][3], const double reach[3], double lever[3])
{
  const double size = spread[0][0] + spread[1][1] + spread[2][2];
  double adjugate[3][3];
  if (d == 2)
    spread[2][2] = size;
  for (int i = 0; i < 3; ++i)
    sve_cross(spread[(i + 1) % 3], spread[(i + 2) % 3], adjugate[i]);
  const double determinant = sve_dot(3, spread[0], adjugate[0]);
  if (determinant > 1e-6 * size * size * size) {
    for (int i = 0; i < 3; ++i)
      lever[i] = sve_dot(3, adjugate[i], reach) / determinant;
    if (sve_dot(3, lever, reach) < greatest_reach_squared)
      return;
  }
  double values[3];
  sve_symmetric_eigen(3, &spread[0][0], values);
  lever[0] = lever[1] = lever[2] = 0;
  for (int e = 0; e < 3; ++e) {
    const double along = sve_dot(3, spread[e], reach);
    if (values[e] > 1e-13 * size && along * along < greatest_reach_squared * values[e])
      for (int i = 0; i < 3; ++i)
        lever[i] += spread[e][i] * along / values[e];
  }
}

/* With w the cells' parts of the trusted volume, m the mean and C the covariance of their centres x, the
 * fit's value at the point p has the weights w (1 + (x - m) . C^-1 (p - m)). */
static void fit_weights(const sve_mesh *mesh, int64_t point, int64_t n, const int64_t *cells, double *weights)
{
  const int d = mesh->dimension;
  const double *p = &mesh->points[point * d];
  double volume = 0, reach[3] = {0}, spread[3][3] = {{0}}, lever[3], x[3];
  for (int64_t k = 0; k < n; ++k)
    volume += weights[k] = mesh->volumes[cells[k]] * mesh->trust[cells[k]];
  for (int64_t k = 0; k < n; ++k) {
    weights[k] /= volume;
    for (int i = 0; i < d; ++i)
      reach[i] += weights[k] * (p[i] - mesh->centers[cells[k] * d + i]);
  }
  for (int64_t k = 0; k < n; ++k)
    for (int i = 0; i < d; ++i) {
      x[i] = mesh->centers[cells[k] * d + i] - p[i] + reach[i];
      for (int j = 0; j <= i; ++j)
        spread[j][i] = spread[i][j] += weights[k] * x[i] * x[j];
    }
  solve_spread(d, spread, reach, lever);
  for (int64_t k = 0; k < n; ++k) {
    for (int i = 0; i < d; ++i)
      x[i] = mesh->centers[cells[k] * d + i] - p[i] + reach[i];
    weights[k] *= 1 + sve_dot(d, x, lever);
  }
}

/* Whether the patch is all cells at the point, and no others. */
static bool is_plain(const patch_finder *finder, int64_t point)
{
  const sve_mesh *mesh = finder->mesh;
  bool plain = !finder->on_boundary[point] && mesh->point_region[point] >= 0;
  for (int64_t k = mesh->point_start[point]; plain && mesh->n_regions > 1 && k < mesh->point_start[point + 1];
       ++k)
    plain = mesh->cell_region[mesh->point_cells[k]] == mesh->point_region[point];
  return plain;
}

/* Whether all cells at the point are equal boxes, but for the rounding of the grid's coordinates. */
static bool is_even(const sve_mesh *mesh, int64_t point)
{
  const double rounding = 1e-10, *volumes = mesh->volumes;
  const int64_t *cells = &mesh->point_cells[mesh->point_start[point]];
  bool even = mesh->point_start[point + 1] - mesh->point_start[point] == mesh->points_per_cell;
  for (int k = 0; even && k < mesh->points_per_cell; ++k)
    even =
        fabs(volumes[cells[k]] - volumes[*cells]) <= rounding * volumes[*cells] && mesh->trust[cells[k]] == 1;
  return even;
}

/* Fits the plain patches, and marks the other points. */
static void fit_plain(const patch_finder *finder, sve_recovery *recovery)
{
  const sve_mesh *mesh = finder->mesh;
  const bool grid = sve_mesh_is_grid(mesh);
  for (int k = 0; grid && k < mesh->points_per_cell; ++k)
    recovery->weights[k] = 1.0 / mesh->points_per_cell;
#pragma omp parallel for if (mesh->n_points > SVE_PARALLEL_CELLS / 2)
  for (int64_t p = 0; p < mesh->n_points; ++p) {
    const int64_t first = mesh->point_start[p];
    recovery->special[p] = !is_plain(finder, p) || (grid && !is_even(mesh, p));
    if (!recovery->special[p] && !grid)
      fit_weights(mesh, p, mesh->point_start[p + 1] - first, &mesh->point_cells[first],
                  &recovery->weights[first]);
  }
}

/* `found` has room for any patch. */
static sve_status fit_others(sve_context *context, sve_pool *pool, patch_finder *finder, int64_t *found,
                             sve_recovery *recovery)
{
  const sve_mesh *mesh = finder->mesh;
  int64_t n_others = 0, n_entries = 0;
  for (int64_t p = 0; p < mesh->n_points; ++p)
    if (recovery->special[p]) {
      recovery->special[p] = (uint32_t)++n_others;
      n_entries += mesh->point_region[p] < 0 ? 1 : find_patch(finder, p, found);
    }
  if (n_others > UINT32_MAX)
    return sve_fail(context, SVE_ERR_INPUT,
                    "The mesh has over 2^32 points. Distribute the data, or crop it.");
  recovery->others = SVE_TAKE(pool, n_others, sve_recovery_patch);
  int64_t *cells = SVE_TAKE(pool, n_entries, int64_t);
  double *weights = SVE_TAKE(pool, n_entries, double);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t p = 0, next = 0; p < mesh->n_points; ++p)
    if (recovery->special[p]) {
      const int64_t count = mesh->point_region[p] < 0 ? 1 : find_patch(finder, p, &cells[next]);
      recovery->others[recovery->special[p] - 1] = (sve_recovery_patch){count, &cells[next], &weights[next]};
      weights[next] = NAN; /* It stays in an unused point. */
      next += count;
    }
#pragma omp parallel for schedule(dynamic, 1024) if (n_others > SVE_PARALLEL_CELLS / 2)
  for (int64_t p = 0; p < mesh->n_points; ++p)
    if (recovery->special[p] && mesh->point_region[p] >= 0) {
      const sve_recovery_patch patch = sve_patch_at(recovery, p);
      fit_weights(mesh, p, patch.count, patch.cells, weights + (patch.weights - weights));
    }
  return SVE_OK;
}

static sve_status build(sve_context *context, sve_pool *pool, sve_pool *scratch, const sve_mesh *mesh,
                        sve_recovery *recovery)
{
  patch_finder finder = {mesh, SVE_TAKE(scratch, mesh->n_points, bool),
                         SVE_TAKE(scratch, mesh->n_cells, int64_t), 0};
  int64_t *found = SVE_TAKE(scratch, mesh->n_cells, int64_t);
  const bool grid = sve_mesh_is_grid(mesh);
  *recovery = (sve_recovery){mesh->n_points,
                             mesh->point_start,
                             mesh->point_cells,
                             SVE_TAKE(pool, (grid ? 1 : mesh->n_cells) * mesh->points_per_cell, double),
                             !grid,
                             .special = SVE_TAKE(pool, mesh->n_points, uint32_t)};
  SVE_TRY(sve_pool_check(context, scratch));
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f) {
    const sve_face face = sve_mesh_face(mesh, f);
    for (int a = 0; a < face.n_points; ++a)
      finder.on_boundary[face.points[a]] = true;
  }
  fit_plain(&finder, recovery);
  return fit_others(context, pool, &finder, found, recovery);
}

sve_status sve_recovery_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                               sve_recovery *recovery)
{
  sve_pool scratch = {0};
  const sve_status status = build(context, pool, &scratch, mesh, recovery);
  sve_pool_release(&scratch);
  return status;
}

SVE_KERNEL void recover_narrow(int width, sve_recovery recovery, sve_range range, const double *cells,
                               double *points)
{
  for (int64_t p = range.begin; p < range.end; ++p) {
    double value[9];
    sve_recover_at(&recovery, p, width, cells, value);
    sve_scale(width, false, 1, value, &points[p * width]);
  }
}

/* The widths of scalars, vectors and tensors are unrolled. */
SVE_CLONED void recover_range(const sve_recovery *recovery, int width, sve_range range,
                              const double *restrict cells, double *restrict points)
{
#define RECOVER(n) recover_narrow(n, *recovery, range, cells, points)
  if (width == 9 || (width >= 1 && width <= 4)) {
    width == 1   ? RECOVER(1)
    : width == 2 ? RECOVER(2)
    : width == 3 ? RECOVER(3)
    : width == 4 ? RECOVER(4)
                 : RECOVER(9);
    return;
  }
  for (int64_t p = range.begin; p < range.end; ++p)
    for (int c = 0; c < width; ++c) {
      const sve_recovery_patch patch = sve_patch_at(recovery, p);
      double sum = 0;
      for (int64_t k = 0; k < patch.count; ++k)
        sum += patch.weights[k] * cells[patch.cells[k] * width + c];
      points[p * width + c] = sum;
    }
}

void sve_recover(const sve_recovery *recovery, int width, const double *cells, double *points)
{
#pragma omp parallel if (recovery->n_points > SVE_PARALLEL_CELLS)
  recover_range(recovery, width, sve_thread_range(recovery->n_points), cells, points);
}
