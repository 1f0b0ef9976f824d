/* The grid, or the points and cells, of a legacy VTK file. */
#include "data/geometry.h"
#include "vtk_legacy/sections.h"
#include "vtk_xml/vtk_xml.h"

#include <math.h>
#include <sve/readers.h>

sve_status sve_legacy_start_geometry(sve_legacy_file *file)
{
  static const char *const kinds[] = {"structured_points", "rectilinear_grid", "structured_grid",
                                      "unstructured_grid polydata"};
  const sve_span word = sve_scan_word(&file->scanner);
  for (sve_geometry_kind kind = SVE_IMAGE; kind <= SVE_CELLS; ++kind)
    if (sve_span_is(word, kinds[kind])) {
      file->frame->geometry = (sve_geometry){.kind = kind, .spacing = {1, 1, 1}};
      return SVE_OK;
    }
  return file->scanner.rest.n > 0
             ? sve_vtk_refuse(file->scanner.context, "a data set that is no grid and no mesh")
             : sve_scan_fail(&file->scanner, word, "a kind of data set");
}

static sve_status read_dimensions(sve_scanner *scanner, sve_geometry *grid)
{
  double counts[3];
  SVE_TRY(sve_scan_numbers(scanner, 3, counts));
  SVE_TRY(sve_check_grid_size(scanner->context, counts));
  for (int a = 0; a < 3; ++a)
    grid->counts[a] = (int64_t)counts[a];
  return SVE_OK;
}

/* A count, which must be `expected` unless that is 0, a type, and the values. */
static sve_status read_list(sve_legacy_file *file, int64_t *expected, int components, const double **values)
{
  int64_t count = 0;
  SVE_TRY(sve_scan_count(&file->scanner, &count));
  if (*expected > 0 && count != *expected)
    return sve_fail(file->scanner.context, SVE_ERR_INPUT,
                    "The line with %s counts %lld, where DIMENSIONS asks for %lld. Export the file again.",
                    sve_quote(file->scanner.section).text, (long long)count, (long long)*expected);
  *expected = count;
  return sve_scan_doubles(&file->scanner, sve_scan_word(&file->scanner), count, components, file->frame,
                          values);
}

static int64_t to_index(double number)
{
  return number >= 0 && number <= 0x1p53 ? (int64_t)number : -1;
}

/* Each cell's number of points comes before them, or since version 5 there are OFFSETS and CONNECTIVITY. */
static sve_status read_cells(sve_legacy_file *file)
{
  sve_scanner *scanner = &file->scanner;
  int64_t n_cells = 0, size = 0, next = 0;
  const double *offsets = NULL, *numbers = NULL;
  SVE_TRY(sve_scan_count(scanner, &n_cells));
  SVE_TRY(sve_scan_count(scanner, &size));
  if (sve_scan_keyword(scanner, "offsets")) {
    SVE_TRY(sve_scan_doubles(scanner, sve_scan_word(scanner), n_cells, 1, &file->scratch, &offsets));
    n_cells -= n_cells > 0;
    if (!sve_scan_keyword(scanner, "connectivity"))
      return sve_scan_fail(scanner, sve_scan_word(scanner), "CONNECTIVITY");
  }
  SVE_TRY(sve_scan_doubles(scanner, offsets ? sve_scan_word(scanner) : span_of("int"), size, 1,
                           &file->scratch, &numbers));
  int64_t *start =
      sve_data_take(scanner->context, file->frame, (n_cells < size ? n_cells : size) + 1, sizeof *start);
  int64_t *points = sve_data_take(scanner->context, file->frame, size, sizeof *points), cell = 0;
  if (!start || !points)
    return SVE_ERR_MEMORY;
  for (; cell < n_cells && next < size; ++cell) {
    const int64_t count = to_index(offsets ? offsets[cell + 1] - offsets[cell] : numbers[next++]);
    if (count < 1 || count > size - next)
      break;
    start[cell + 1] = start[cell] + count;
    for (int64_t k = start[cell]; k < start[cell + 1]; ++k)
      points[k] = to_index(numbers[next++]);
  }
  if (cell < n_cells || next < size)
    return sve_fail(scanner->context, SVE_ERR_INPUT,
                    "The cells do not add up to the counts in the line with %s. Export the file again.",
                    sve_quote(scanner->section).text);
  sve_geometry *mesh = &file->frame->geometry;
  mesh->n_cells = n_cells, mesh->cell_start = start, mesh->cell_points = points;
  return SVE_OK;
}

/* Those of CELL_TYPES, or with NULL those of polygons. */
static sve_status set_types(sve_legacy_file *file, const double *given)
{
  sve_geometry *mesh = &file->frame->geometry;
  uint8_t *types = sve_data_take(file->scanner.context, file->frame, mesh->n_cells, sizeof *types);
  for (int64_t cell = 0; types && cell < mesh->n_cells; ++cell) {
    const int64_t size = mesh->cell_start[cell + 1] - mesh->cell_start[cell];
    const double type = given       ? given[cell]
                        : size == 3 ? SVE_CELL_TRIANGLE
                        : size == 4 ? SVE_CELL_QUAD
                                    : SVE_CELL_POLYGON;
    if (!(types[cell] = sve_vtk_linear_type(type)))
      return sve_vtk_refuse(file->scanner.context, "polyhedra, cells of a higher order, or chains of points");
  }
  mesh->cell_types = types;
  return types ? SVE_OK : SVE_ERR_MEMORY;
}

static sve_status read_types(sve_legacy_file *file)
{
  int64_t count = 0;
  const double *types = NULL;
  SVE_TRY(sve_scan_count(&file->scanner, &count));
  if (count != file->frame->geometry.n_cells)
    return sve_fail(file->scanner.context, SVE_ERR_INPUT,
                    "The lines with CELLS and CELL_TYPES differ in their counts. Export the file again.");
  SVE_TRY(sve_scan_doubles(&file->scanner, span_of("int"), count, 1, &file->scratch, &types));
  return set_types(file, types);
}

sve_status sve_legacy_read_geometry(sve_legacy_file *file, bool *known)
{
  sve_scanner *scanner = &file->scanner;
  sve_geometry *shape = &file->frame->geometry;
  const sve_span word = scanner->section;
  const bool grid = sve_geometry_is_grid(shape), sized = shape->counts[0] > 0;
  *known = true;
  if (grid && !sized && sve_span_is(word, "dimensions"))
    return read_dimensions(scanner, shape);
  if (shape->kind == SVE_IMAGE && sve_span_is(word, "origin spacing aspect_ratio"))
    return sve_scan_numbers(scanner, 3, sve_span_is(word, "origin") ? shape->origin : shape->spacing);
  if (shape->kind == SVE_RECTILINEAR && sized &&
      sve_span_is(word, "x_coordinates y_coordinates z_coordinates")) {
    const int axis = span_char(word, 0) - 'x';
    return read_list(file, &shape->counts[axis], 1, &shape->coordinates[axis]);
  }
  if ((!grid || (shape->kind == SVE_CURVED && sized)) && !shape->points && sve_span_is(word, "points")) {
    shape->n_points = shape->counts[0] * shape->counts[1] * shape->counts[2];
    return read_list(file, &shape->n_points, 3, &shape->points);
  }
  if (!grid && !shape->cell_start && sve_span_is(word, "cells polygons")) {
    SVE_TRY(read_cells(file));
    return sve_span_is(word, "cells") ? SVE_OK : set_types(file, NULL);
  }
  if (shape->cell_start && !shape->cell_types && sve_span_is(word, "cell_types"))
    return read_types(file);
  *known = false;
  return SVE_OK;
}

sve_status sve_legacy_check_geometry(sve_legacy_file *file)
{
  const sve_geometry *shape = &file->frame->geometry;
  const double *const *lines = shape->coordinates;
  const char *lacking = sve_geometry_is_grid(shape) && shape->counts[0] == 0 ? "DIMENSIONS"
                        : shape->kind == SVE_RECTILINEAR && !(lines[0] && lines[1] && lines[2])
                            ? "coordinates"
                        : shape->kind >= SVE_CURVED && !shape->points ? "POINTS"
                        : shape->cell_start && !shape->cell_types     ? "CELL_TYPES"
                                                                      : NULL;
  if (lacking)
    return sve_scan_fail(&file->scanner, file->scanner.section, lacking);
  sve_pool pool = {0};
  const sve_status status =
      shape->cell_start ? sve_list_cells(file->scanner.context, &pool, shape, &(sve_cell_lists){0}) : SVE_OK;
  sve_pool_release(&pool);
  return status;
}
