/* Images and rectilinear grids. */
#include "mesh/import/import.h"

#include <inttypes.h>

static int64_t cells_along(int64_t n_points)
{
  return n_points > 1 ? n_points - 1 : 1;
}

int sve_import_grid_corners(const int64_t counts[3], int64_t cell, int64_t corners[8])
{
  const int64_t nx = cells_along(counts[0]), ny = cells_along(counts[1]), row = cell / nx, layer = row / ny;
  corners[0] = cell - row * nx + counts[0] * (row - layer * ny + counts[1] * layer);
  int n = 1;
  int64_t stride = 1;
  for (int j = 0; j < 3; stride *= counts[j++]) {
    if (counts[j] == 1)
      continue;
    for (int a = 0; a < n; ++a)
      corners[n + a] = corners[a] + stride;
    n *= 2;
  }
  return n;
}

static sve_status check_grid(sve_context *context, const sve_import_grid *grid)
{
  int n_flat = 0;
  double n_points = 1;
  for (int j = 0; j < 3; ++j) {
    if (grid->counts[j] < 1 || !grid->coordinates[j] || (n_points *= (double)grid->counts[j]) > 1e15)
      return sve_fail(context, SVE_ERR_INPUT,
                      "Give the grid coordinates along each axis, for 1 to 1e15 points.");
    n_flat += grid->counts[j] == 1;
    for (int i = 0; i <= j; ++i)
      if (!(fabs(vec3_dot(vec3_of(grid->axes[i]), vec3_of(grid->axes[j])) - (i == j)) < 1e-3))
        return sve_fail(context, SVE_ERR_INPUT, "The grid's axes are not orthonormal. Import it as cells.");
  }
  if (n_flat > 1)
    return sve_fail(context, SVE_ERR_INPUT,
                    "The grid is a line or a single point. Give velocity on a plane or in a volume.");
  return SVE_OK;
}

/* A descending axis is turned round, so that the user's numbering is the lattice's. */
static sve_status set_axis(sve_context *context, sve_pool *scratch, const sve_import_grid *grid, int j,
                           sve_box_lattice *lattice)
{
  const int64_t n = lattice->counts[j] = grid->counts[j];
  const double *x = grid->coordinates[j], sign = x[n - 1] < x[0] ? -1 : 1;
  vec3 axis = vec3_unit(vec3_scale(sign, vec3_of(grid->axes[j])));
  for (int i = 0; i < j; ++i)
    axis = vec3_normal_to(axis, lattice->axes[i]);
  lattice->axes[j] = axis;
  double *nodes = lattice->nodes[j] = SVE_TAKE(scratch, n, double);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t i = 0; i < n; ++i) {
    nodes[i] = vec3_dot(vec3_of(grid->origin), axis) + sign * x[i];
    if (!isfinite(nodes[i]) || (i > 0 && !(nodes[i] > nodes[i - 1])))
      return sve_fail(context, SVE_ERR_INPUT,
                      "The grid has degenerate cells: its coordinate %" PRId64
                      " along axis %d repeats, turns "
                      "back or is not finite. Correct the spacing or the coordinates.",
                      i, j);
  }
  return SVE_OK;
}

static bool is_even(const sve_box_lattice *lattice)
{
  for (int j = 0; j < 3; ++j) {
    const double *x = lattice->nodes[j];
    for (int64_t i = 2; i < lattice->counts[j]; ++i)
      if (fabs((x[i] - x[i - 1]) / (x[1] - x[0]) - 1) > 1e-3)
        return false;
  }
  return true;
}

static sve_status import_grid(sve_context *context, sve_pool *scratch, const sve_import_grid *grid,
                              const sve_import_options *options, sve_import *import)
{
  SVE_TRY(check_grid(context, grid));
  sve_box_lattice lattice = {0};
  sve_links links = {
      .grid_counts = grid->counts, .n_points = 1, .n_cells = 1, .cell_fluid = options->fluid[SVE_AT_CELLS]};
  for (int j = 0; j < 3; ++j) {
    SVE_TRY(set_axis(context, scratch, grid, j, &lattice));
    links.n_points *= grid->counts[j];
    links.n_cells *= cells_along(grid->counts[j]);
  }
  import->dual = import->dual && is_even(&lattice);
  links.n_owners = import->dual ? 0 : links.n_cells;
  lattice.point_node = SVE_TAKE(scratch, links.n_points, int64_t);
  lattice.owner_node = SVE_TAKE(scratch, links.n_owners, int64_t);
  uint8_t *owner_fluid = SVE_TAKE(scratch, links.n_owners, uint8_t);
  lattice.owner_fluid = owner_fluid;
  SVE_TRY(sve_pool_check(context, scratch));

  for (int64_t p = 0; p < links.n_points; ++p)
    lattice.point_node[p] = p;
  const uint8_t *point_fluid = options->fluid[SVE_AT_POINTS];
  for (int64_t cell = 0; cell < links.n_owners; ++cell) {
    int64_t corners[8];
    const int n = sve_import_grid_corners(grid->counts, cell, corners);
    bool fluid = !links.cell_fluid || links.cell_fluid[cell];
    for (int a = 0; point_fluid && a < n; ++a)
      fluid = fluid && point_fluid[corners[a]];
    lattice.owner_node[cell] = corners[0];
    owner_fluid[cell] = fluid;
  }
  return sve_import_boxes(context, scratch, &lattice, links, options, import);
}

sve_status sve_import_create_grid(sve_context *context, const sve_import_grid *grid,
                                  const sve_import_options *options, sve_import **import)
{
  SVE_BEGIN(import);
  SVE_REQUIRE(grid);
  SVE_TRY(sve_import_begin(context, options, import));
  sve_pool scratch = {0};
  return sve_import_end(import_grid(context, &scratch, grid, options, *import), &scratch, import);
}
