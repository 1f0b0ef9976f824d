/* The places of a sheet's rows, and its cells. */
#include "data/geometry.h"
#include "writers/export/sheet.h"

/* Each shape as the fullest one of its dimension. A simplex also stands for itself, by its own points. */
static const struct {
  int dimension, n_points;
  uint8_t corners[8];
} shapes[] = {[SVE_CELL_LINE] = {1, 2, {0, 1}},
              [SVE_CELL_TRIANGLE] = {2, 3, {0, 1, 2, 2}},
              [SVE_CELL_PIXEL] = {2, 4, {0, 1, 3, 2}},
              [SVE_CELL_QUAD] = {2, 4, {0, 1, 2, 3}},
              [SVE_CELL_TETRAHEDRON] = {3, 4, {0, 1, 2, 2, 3, 3, 3, 3}},
              [SVE_CELL_VOXEL] = {3, 8, {0, 1, 3, 2, 4, 5, 7, 6}},
              [SVE_CELL_HEXAHEDRON] = {3, 8, {0, 1, 2, 3, 4, 5, 6, 7}},
              [SVE_CELL_WEDGE] = {3, 6, {0, 2, 1, 1, 3, 5, 4, 4}},
              [SVE_CELL_PYRAMID] = {3, 5, {0, 1, 2, 3, 4, 4, 4, 4}}};

/* 0 if the formats have no such cell. */
static int shape_of(const sve_cell_lists *cells, int64_t cell)
{
  const int64_t n = cells->start[cell + 1] - cells->start[cell];
  int type = cells->types ? cells->types[cell] : 0;
  if (type == SVE_CELL_POLYGON)
    type = n == 3 ? SVE_CELL_TRIANGLE : SVE_CELL_QUAD;
  return type <= SVE_CELL_PYRAMID && shapes[type].n_points == n && n > 0 ? type : 0;
}

static sve_status add_corners(sve_context *context, sve_pool *pool, const sve_cell_lists *cells,
                              sve_sheet *sheet)
{
  const int d = cells->count > 0 ? shapes[shape_of(cells, 0)].dimension : 0;
  bool fits = d > 0, simplices = true, vertices = true;
  for (int64_t cell = 0; cell < cells->count; ++cell) {
    fits &= shapes[shape_of(cells, cell)].dimension == d;
    simplices &= shapes[shape_of(cells, cell)].n_points == d + 1;
    vertices &= cells->start[cell + 1] - cells->start[cell] <= 1;
  }
  if (!fits)
    return vertices ? SVE_OK
                    : sve_warn(context, "cells left out", SVE_NO_FRAME,
                               "The file gets the values and their places, but no cells: these are polygons, "
                               "polyhedra, of higher order, or of several dimensions. A .vtu keeps them.");
  const int n = simplices ? d + 1 : 1 << d;
  int64_t *corners = SVE_TAKE(pool, n * cells->count, int64_t);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t cell = 0; cell < cells->count; ++cell)
    for (int k = 0; k < n; ++k)
      corners[cell * n + k] =
          cells->points[cells->start[cell] + (simplices ? k : shapes[shape_of(cells, cell)].corners[k])];
  sheet->cell_dimension = d;
  sheet->n_corners = n;
  sheet->n_cells = cells->count;
  sheet->corners = corners;
  return SVE_OK;
}

static bool is_straight(const sve_geometry *grid)
{
  if (grid->kind != SVE_IMAGE)
    return grid->kind == SVE_RECTILINEAR;
  double axes[3][3];
  sve_image_axes(grid, axes);
  for (int k = 0; k < 9; ++k)
    if (k / 3 != k % 3 && grid->counts[k / 3] > 1 && axes[k / 3][k % 3] != 0)
      return false;
  return true;
}

sve_status sve_sheet_add_places(sve_context *context, sve_pool *pool, const sve_geometry *geometry,
                                sve_location location, sve_sheet *sheet, const double **places)
{
  const bool is_grid = sve_geometry_is_grid(geometry);
  sheet->straight = is_straight(geometry);
  sheet->rows_are_cells = location == SVE_AT_CELLS;
  for (int j = 0; is_grid && j < 3; ++j)
    sheet->counts[j] = geometry->counts[j] - (sheet->rows_are_cells && geometry->counts[j] > 1);
  sheet->n_points = sve_geometry_count(geometry, SVE_AT_POINTS);
  double *points = SVE_TAKE(pool, 3 * sheet->n_points, double);
  double *centers = SVE_TAKE(pool, sheet->rows_are_cells ? 3 * sheet->n_rows : 0, double);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t p = 0; p < sheet->n_points; ++p)
    sve_geometry_point(geometry, p, &points[3 * p]);
  sheet->points = points;
  *places = sheet->rows_are_cells ? centers : points;
  sve_cell_lists cells = {0};
  if (!is_grid || sheet->rows_are_cells)
    SVE_TRY(sve_list_cells(context, pool, geometry, &cells));
  for (int64_t cell = 0; sheet->rows_are_cells && cell < cells.count; ++cell)
    for (int64_t e = cells.start[cell]; e < cells.start[cell + 1]; ++e)
      for (int j = 0; j < 3; ++j)
        centers[3 * cell + j] +=
            points[3 * cells.points[e] + j] / (double)(cells.start[cell + 1] - cells.start[cell]);
  return is_grid ? SVE_OK : add_corners(context, pool, &cells, sheet);
}
