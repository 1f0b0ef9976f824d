/* The grid, or the points and cells, of a VTK XML file. */
#include "data/geometry.h"
#include "vtk_xml/vtk_xml.h"

#include <math.h>
#include <sve/readers.h>

static sve_status read_count(sve_context *context, const sve_vtk_file *file, const char *attribute,
                             int64_t *count)
{
  double number;
  SVE_TRY(sve_xml_numbers(context, file->piece, attribute, "0", 1, &number));
  SVE_TRY(number == 0 ? SVE_OK : sve_check_grid_size(context, (double[]){number, 1, 1}));
  *count = (int64_t)number;
  return SVE_OK;
}

static sve_status read_extent(sve_context *context, const sve_vtk_file *file, sve_geometry *grid)
{
  double extent[6], whole[6], counts[3], direction[9];
  SVE_TRY(sve_xml_numbers(context, file->set, "WholeExtent", "", 6, whole));
  SVE_TRY(sve_xml_numbers(context, file->piece, "Extent", "", 6, extent));
  for (int a = 0; a < 3; ++a)
    counts[a] = whole[2 * a + 1] - whole[2 * a] + 1;
  SVE_TRY(sve_check_grid_size(context, counts));
  for (int k = 0; k < 6; ++k)
    if (extent[k] != whole[k])
      return sve_fail(context, SVE_ERR_INPUT,
                      "The file's only piece is not its WholeExtent. Open the file that lists all pieces.");
  for (int a = 0; a < 3; ++a)
    grid->counts[a] = (int64_t)counts[a];
  if (grid->kind != SVE_IMAGE)
    return SVE_OK;
  SVE_TRY(sve_xml_numbers(context, file->set, "Origin", "0 0 0", 3, grid->origin));
  SVE_TRY(sve_xml_numbers(context, file->set, "Spacing", "1 1 1", 3, grid->spacing));
  SVE_TRY(sve_xml_numbers(context, file->set, "Direction", "1 0 0 0 1 0 0 0 1", 9, direction));
  for (int a = 0; a < 3; ++a)
    for (int i = 0; i < 3; ++i) {
      grid->axes[a][i] = direction[3 * i + a];
      grid->origin[i] += extent[2 * a] * grid->spacing[a] * grid->axes[a][i];
    }
  return SVE_OK;
}

/* One list of cells as the file has it: all of a mesh, or one kind of poly data. */
typedef struct {
  int64_t count;
  const sve_xml_element *element;
  const double *ends, *types;
} cell_list;

enum { VERTICES, LINES, POLYGONS, N_LISTS };

uint8_t sve_vtk_linear_type(double type)
{
  const bool known = type == SVE_CELL_VERTEX || type == SVE_CELL_LINE || type == SVE_CELL_TRIANGLE ||
                     (type >= SVE_CELL_POLYGON && type <= SVE_CELL_PYRAMID);
  return known ? (uint8_t)type : 0;
}

/* 0 for a cell that is no sve_cell_type. */
static uint8_t type_of(const cell_list *list, int kind, int64_t cell)
{
  if (list->types)
    return sve_vtk_linear_type(list->types[cell]);
  const double size = list->ends[cell] - (cell ? list->ends[cell - 1] : 0);
  if (kind == POLYGONS)
    return size == 3 ? SVE_CELL_TRIANGLE : size == 4 ? SVE_CELL_QUAD : SVE_CELL_POLYGON;
  return size != kind + 1 ? 0 : kind == LINES ? SVE_CELL_LINE : SVE_CELL_VERTEX;
}

static sve_status read_lists(sve_context *context, sve_vtk_file *file, sve_data *scratch,
                             cell_list lists[N_LISTS])
{
  static const char *const names[N_LISTS][2] = {
      {"Verts", "NumberOfVerts"}, {"Lines", "NumberOfLines"}, {"Polys", "NumberOfPolys"}};
  const bool mesh = file->type == SVE_CELLS;
  int64_t n_strips;
  SVE_TRY(read_count(context, file, "NumberOfStrips", &n_strips));
  if (n_strips > 0)
    return sve_vtk_refuse(context, "triangle strips");
  for (int kind = 0; kind < (mesh ? 1 : N_LISTS); ++kind) {
    cell_list *list = &lists[kind];
    list->element = sve_xml_child(file->piece, mesh ? "Cells" : names[kind][0]);
    SVE_TRY(read_count(context, file, mesh ? "NumberOfCells" : names[kind][1], &list->count));
    if (list->count == 0)
      continue;
    SVE_TRY(sve_vtk_decode_doubles(context, file, sve_vtk_array(list->element, mesh ? "types" : "offsets"),
                                   scratch, list->count, 1, mesh ? &list->types : &list->ends));
    for (int64_t cell = 0; cell < list->count; ++cell)
      if (!type_of(list, kind, cell))
        return sve_vtk_refuse(context, "polyhedra, cells of a higher order, or chains of points");
  }
  return SVE_OK;
}

static int64_t to_index(double number)
{
  return fabs(number) < 0x1p53 ? (int64_t)number : -1;
}

static sve_status read_cells(sve_context *context, sve_vtk_file *file, bool counts_only, sve_data *scratch,
                             sve_data *frame)
{
  cell_list lists[N_LISTS] = {0};
  const double *corners[N_LISTS] = {0};
  SVE_TRY(read_lists(context, file, scratch, lists));
  int64_t n_cells = 0, n_corners = 0;
  for (int kind = 0; kind < N_LISTS && !counts_only; ++kind) {
    cell_list *list = &lists[kind];
    if (list->count > 0 && !list->ends)
      SVE_TRY(sve_vtk_decode_doubles(context, file, sve_vtk_array(list->element, "offsets"), scratch,
                                     list->count, 1, &list->ends));
    int64_t end = 0;
    for (int64_t cell = 0; cell < list->count; end = to_index(list->ends[cell++]))
      if (to_index(list->ends[cell]) <= end)
        return sve_fail(context, SVE_ERR_INPUT, "The offsets of the cells do not rise. Save the file again.");
    if (end > 0)
      SVE_TRY(sve_vtk_decode_doubles(context, file, sve_vtk_array(list->element, "connectivity"), scratch,
                                     end, 1, &corners[kind]));
    n_cells += list->count, n_corners += end;
  }
  sve_geometry *mesh = &frame->geometry;
  uint8_t *types = sve_data_take(context, frame, n_cells, sizeof *types);
  int64_t *start = sve_data_take(context, frame, n_cells + 1, sizeof *start);
  int64_t *points = sve_data_take(context, frame, n_corners, sizeof *points);
  if (!types || !start || !points)
    return SVE_ERR_MEMORY;
  mesh->cell_types = types, mesh->cell_start = start, mesh->cell_points = points;
  for (int kind = 0; kind < N_LISTS && !counts_only; ++kind)
    for (int64_t cell = 0, k = 0, first = start[mesh->n_cells]; cell < lists[kind].count; ++cell) {
      for (; corners[kind] && k < to_index(lists[kind].ends[cell]); ++k)
        points[first + k] = to_index(corners[kind][k]);
      types[mesh->n_cells] = type_of(&lists[kind], kind, cell);
      start[++mesh->n_cells] = first + k;
    }
  return sve_list_cells(context, &file->scratch, mesh, &(sve_cell_lists){0}); /* For its checks. */
}

sve_status sve_vtk_read_geometry(sve_context *context, sve_vtk_file *file, bool counts_only, sve_data *frame)
{
  sve_geometry *geometry = &frame->geometry;
  geometry->kind = file->type == SVE_VTK_POLY_DATA ? SVE_CELLS : (sve_geometry_kind)file->type;
  if (geometry->kind == SVE_CELLS) {
    SVE_TRY(read_count(context, file, "NumberOfPoints", &geometry->n_points));
    sve_data scratch = {0};
    const sve_status status = read_cells(context, file, counts_only, &scratch, frame);
    sve_data_release(&scratch);
    SVE_TRY(status);
  } else
    SVE_TRY(read_extent(context, file, geometry));
  const int64_t n_points = sve_geometry_count(geometry, SVE_AT_POINTS);
  if (counts_only || geometry->kind == SVE_IMAGE || n_points == 0)
    return SVE_OK;
  if (geometry->kind != SVE_RECTILINEAR)
    return sve_vtk_decode_doubles(context, file,
                                  sve_xml_child(sve_xml_child(file->piece, "Points"), "DataArray"), frame,
                                  n_points, 3, &geometry->points);
  const sve_xml_element *line = sve_xml_child(sve_xml_child(file->piece, "Coordinates"), "DataArray");
  for (int a = 0; a < 3; ++a, line = line->next)
    SVE_TRY(sve_vtk_decode_doubles(context, file, line, frame, geometry->counts[a], 1,
                                   &geometry->coordinates[a]));
  return SVE_OK;
}
