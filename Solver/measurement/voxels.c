#include "measurement/voxels.h"

#include "base/dense.h"
#include "measurement/overlap.h"

#include <math.h>

static const double most_voxels = 1e9;
/* In voxel sizes: what rounding leaves of a point on a voxel's side, in double and in single precision. */
static const double rounding = 1e-10, single_rounding = 1e-4;

static bool has_axes(const sve_voxel_grid *grid)
{
  bool any = false;
  for (int k = 0; k < 9; ++k)
    any |= grid->axes[k / 3][k % 3] != 0;
  return any;
}

/* A copy with its axes spelled out and one layer along a missing axis. */
static sve_status read_grid(sve_context *context, int d, const sve_voxel_grid *given, sve_voxel_grid *grid)
{
  *grid = *given;
  for (int a = 0; a < d && !has_axes(given); ++a)
    grid->axes[a][a] = 1;
  if (d == 2)
    grid->counts[2] = 1;
  for (int a = 0; a < d; ++a) {
    if (!(grid->size[a] > 0) || !isfinite(grid->size[a]))
      return sve_fail(context, SVE_ERR_INPUT, "The voxel size is %g along one axis. Give a size above 0.",
                      grid->size[a]);
    if (!isfinite(grid->origin[a]) || grid->counts[a] < 0)
      return sve_fail(context, SVE_ERR_INPUT, "The voxel grid needs a finite origin and no negative count.");
    for (int b = 0; b <= a; ++b) {
      const double product = sve_dot(d, grid->axes[a], grid->axes[b]);
      if (!(fabs(product - (a == b)) < single_rounding))
        return sve_fail(context, SVE_ERR_INPUT,
                        "The voxel grid's axes must be of unit length, at right angles, and in the plane of "
                        "a 2D mesh.");
    }
  }
  return SVE_OK;
}

static sve_status check_count(sve_context *context, double count)
{
  if (count <= most_voxels)
    return SVE_OK;
  return sve_fail(context, SVE_ERR_INPUT,
                  "The grid would have %.3g voxels. Give a larger voxel size, in the data's length unit.",
                  count);
}

static double grid_coordinate(int d, const sve_voxel_grid *grid, const double *point, int axis)
{
  double x = 0;
  for (int j = 0; j < d; ++j)
    x += grid->axes[axis][j] * (point[j] - grid->origin[j]);
  x /= grid->size[axis];
  return fabs(x - round(x)) < rounding ? round(x) : x;
}

sve_status sve_voxel_grid_fit(sve_context *context, int dimension, int64_t n_points, const double *points,
                              bool keep_origin, sve_voxel_grid *grid)
{
  SVE_REQUIRE(grid && (points || n_points < 1));
  if ((dimension != 2 && dimension != 3) || n_points < 1 ||
      sve_first_not_finite(n_points * dimension, points) >= 0)
    return sve_fail(context, SVE_ERR_INPUT, "A voxel grid is fitted to finite points in 2 or 3 dimensions.");
  sve_voxel_grid fitted;
  SVE_TRY(read_grid(context, dimension, grid, &fitted));
  double total = 1;
  for (int a = 0; a < dimension; ++a) {
    double low = INFINITY, high = -INFINITY;
    for (int64_t p = 0; p < n_points; ++p) {
      const double x = grid_coordinate(dimension, &fitted, &points[p * dimension], a);
      low = fmin(low, x);
      high = fmax(high, x);
    }
    const double start = keep_origin ? 0 : low;
    for (int j = 0; j < dimension; ++j)
      fitted.origin[j] += start * fitted.size[a] * fitted.axes[a][j];
    const double count =
        fitted.counts[a] > 0 ? (double)fitted.counts[a] : fmax(ceil(high - start - single_rounding), 1);
    total *= count;
    SVE_TRY(check_count(context, total));
    fitted.counts[a] = (int64_t)count;
  }
  *grid = fitted;
  return SVE_OK;
}

static bool is_aligned(const sve_mesh *mesh, const sve_voxel_grid *grid)
{
  bool aligned = sve_mesh_is_grid(mesh);
  for (int a = 0; a < mesh->dimension; ++a)
    for (int j = 0; j < mesh->dimension; ++j)
      aligned &= fabs(grid->axes[a][j] - (a == j)) < 1e-14;
  return aligned;
}

/* Also gives the block of voxels that the cell may meet, and returns their number. */
static int64_t place_cell(const sve_mesh *mesh, const sve_voxel_grid *grid, int64_t cell,
                          sve_placed_cell *placed, int64_t first[3], int64_t counts[3])
{
  for (int j = 0; j < mesh->dimension; ++j) {
    double low = (double)grid->counts[j], high = 0;
    for (int a = 0; a < mesh->points_per_cell; ++a) {
      const int64_t point = mesh->cell_points[cell * mesh->points_per_cell + a];
      const double x = grid_coordinate(mesh->dimension, grid, &mesh->points[point * mesh->dimension], j);
      placed->points[a][j] = x;
      low = fmin(low, fmax(floor(x), 0));
      high = fmax(high, fmin(ceil(x), (double)grid->counts[j]));
    }
    first[j] = (int64_t)low;
    counts[j] = (int64_t)(high - low);
  }
  return counts[0] * counts[1] * counts[2];
}

static void add_cell(int64_t cell, sve_voxels *voxels, sve_triplets *entries)
{
  const sve_mesh *mesh = voxels->mesh;
  const sve_voxel_grid *grid = &voxels->grid;
  const int n = mesh->points_per_cell;
  sve_placed_cell placed = {mesh->dimension, mesh->cell_shape, is_aligned(mesh, grid), {{0}}};
  int64_t first[3] = {0, 0, 0}, counts[3] = {1, 1, 1};
  const int64_t n_near = place_cell(mesh, grid, cell, &placed, first, counts);
  const double scale = mesh->volumes[cell] / voxels->voxel_volume;
  for (int64_t k = 0; k < n_near; ++k) {
    const int64_t place[3] = {first[0] + k % counts[0], first[1] + k / counts[0] % counts[1],
                              first[2] + k / (counts[0] * counts[1])};
    const int64_t voxel = place[0] + grid->counts[0] * (place[1] + grid->counts[1] * place[2]);
    double integrals[8], fraction = 0;
    sve_overlap(&placed, place, integrals);
    for (int a = 0; a < n; ++a)
      fraction += scale * integrals[a];
    if (fraction <= 1e-14 * fmin(scale, 1))
      continue;
    voxels->fractions[voxel] += fraction;
    if (voxels->location == SVE_AT_CELLS)
      sve_triplets_add(entries, voxel, cell, fraction);
    else
      for (int a = 0; a < n; ++a)
        sve_triplets_add(entries, voxel, mesh->cell_points[cell * n + a], scale * integrals[a]);
  }
}

static sve_status cut_cells(sve_context *context, sve_voxels *voxels, sve_triplets *entries)
{
  const sve_mesh *mesh = voxels->mesh;
  const sve_voxel_grid *grid = &voxels->grid;
  const int64_t count = grid->counts[0] * grid->counts[1] * grid->counts[2];
  voxels->voxel_volume = grid->size[0] * grid->size[1] * (mesh->dimension == 3 ? grid->size[2] : 1);
  voxels->fractions = SVE_TAKE(&voxels->pool, count, double);
  SVE_TRY(sve_pool_check(context, &voxels->pool));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    if (cell % 4096 == 0)
      SVE_TRY(sve_progress(context, "Cutting cells into voxels", (double)cell / (double)mesh->n_cells));
    add_cell(cell, voxels, entries);
  }
  sve_sparse *means = &voxels->means;
  SVE_TRY(sve_triplets_compress(context, &voxels->pool, entries, count,
                                sve_mesh_count(mesh, voxels->location), means));
  if (means->start[count] == 0)
    return sve_fail(context, SVE_ERR_INPUT,
                    "No voxel meets the fluid. Check the grid's origin and extent, and that both have the "
                    "same length unit.");
  for (int64_t voxel = 0; voxel < count; ++voxel) {
    for (int64_t k = means->start[voxel]; k < means->start[voxel + 1]; ++k)
      means->value[k] /= voxels->fractions[voxel];
    if (voxels->fractions[voxel] > 1 - 10 * rounding)
      voxels->fractions[voxel] = 1;
  }
  return SVE_OK;
}

sve_status sve_voxels_create(sve_context *context, const sve_mesh *mesh, sve_location location,
                             const sve_voxel_grid *grid, sve_voxels **voxels)
{
  SVE_BEGIN(voxels);
  SVE_REQUIRE(mesh && (unsigned)location <= SVE_AT_CELLS && grid);
  sve_voxel_grid checked;
  SVE_TRY(read_grid(context, mesh->dimension, grid, &checked));
  SVE_TRY(check_count(context,
                      (double)checked.counts[0] * (double)checked.counts[1] * (double)checked.counts[2]));
  sve_voxels *created = sve_object_create(context, sizeof *created);
  if (!created)
    return SVE_ERR_MEMORY;
  created->mesh = mesh;
  created->location = location;
  created->grid = checked;
  sve_triplets entries = {0};
  const sve_status status = cut_cells(context, created, &entries);
  sve_triplets_release(&entries);
  return SVE_DELIVER(status, created, voxels, sve_voxels_destroy);
}

void sve_voxels_destroy(sve_voxels *voxels)
{
  if (voxels)
    sve_pool_release(&voxels->pool);
}

int64_t sve_voxels_count(const sve_voxels *voxels)
{
  return voxels ? voxels->means.n_rows : 0;
}

const double *sve_voxels_fractions(const sve_voxels *voxels)
{
  return voxels ? voxels->fractions : NULL;
}

void sve_voxels_average(const sve_voxels *voxels, sve_mean_kind kind, int width, const double *values,
                        double *means)
{
  if (!voxels || (unsigned)kind > SVE_MEAN_OF_VOXEL || width < 1 || !values || !means)
    return;
  sve_sparse_apply(&voxels->means, width, values, means);
  for (int64_t k = 0; k < voxels->means.n_rows * width; ++k) {
    const double fraction = voxels->fractions[k / width];
    if (fraction == 0)
      means[k] = NAN;
    else if (kind == SVE_MEAN_OF_VOXEL)
      means[k] *= fraction;
  }
}
