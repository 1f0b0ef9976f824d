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

static sve_status build(sve_context *context, sve_pool *pool, sve_pool *scratch, const sve_mesh *mesh,
                        sve_sparse *recovery)
{
  patch_finder finder = {mesh, SVE_TAKE(scratch, mesh->n_points, bool),
                         SVE_TAKE(scratch, mesh->n_cells, int64_t), 0};
  int64_t *patch = SVE_TAKE(scratch, mesh->n_cells, int64_t);
  int64_t *start = recovery->start = SVE_TAKE(pool, mesh->n_points + 1, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f) {
    const sve_face face = sve_mesh_face(mesh, f);
    for (int a = 0; a < face.n_points; ++a)
      finder.on_boundary[face.points[a]] = true;
  }
  for (int64_t p = 0; p < mesh->n_points; ++p)
    start[p + 1] = start[p] + (mesh->point_region[p] < 0 ? 1 : find_patch(&finder, p, patch));
  recovery->column = SVE_TAKE(pool, start[mesh->n_points], int64_t);
  recovery->value = SVE_TAKE(pool, start[mesh->n_points], double);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t p = 0; p < mesh->n_points; ++p)
    find_patch(&finder, p, &recovery->column[start[p]]);
#pragma omp parallel for if (mesh->n_points > 8192)
  for (int64_t p = 0; p < mesh->n_points; ++p)
    if (mesh->point_region[p] < 0)
      recovery->value[start[p]] = NAN;
    else
      fit_weights(mesh, p, start[p + 1] - start[p], &recovery->column[start[p]], &recovery->value[start[p]]);
  return SVE_OK;
}

sve_status sve_recovery_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                               sve_sparse *recovery)
{
  sve_pool scratch = {0};
  *recovery = (sve_sparse){.n_rows = mesh->n_points, .n_columns = mesh->n_cells};
  const sve_status status = build(context, pool, &scratch, mesh, recovery);
  sve_pool_release(&scratch);
  return status;
}
