/* One data set as VTK XML. */
#include "common/binary.h"
#include "common/numbers.h"
#include "data/geometry.h"
#include "writers/writers.h"

#include <string.h>

typedef struct {
  sve_context *context;
  sve_pool *scratch;
  FILE *file;
  const sve_data *data;
} writer;

static sve_status put(const writer *out, sve_number_type type, const char *name, int components,
                      int64_t tuples, const void *values)
{
  SVE_TRY(sve_pool_check(out->context, out->scratch));
  return sve_put_array(out->context, out->file, sve_vtk_number_names[type], name, components, -1, values,
                       tuples * components * (int64_t)sve_number_size(type));
}

static void put_numbers(FILE *file, const char *attribute, int count, const double *numbers)
{
  char text[SVE_NUMBER_TEXT_SIZE];
  fprintf(file, " %s=\"", attribute);
  for (int k = 0; k < count; ++k)
    fprintf(file, "%s%c", sve_print_number(numbers[k], text), k + 1 < count ? ' ' : '"');
}

static void put_extent(FILE *file, const char *attribute, const int64_t counts[3])
{
  fprintf(file, " %s=\"0 %lld 0 %lld 0 %lld\"", attribute, (long long)counts[0] - 1, (long long)counts[1] - 1,
          (long long)counts[2] - 1);
}

static sve_status put_note(const writer *out, const sve_note *note)
{
  if (note->numbers || !note->texts)
    return sve_put_array(out->context, out->file, "Float64", note->name, 1, note->count, note->numbers,
                         note->count * (int64_t)sizeof(double));
  int64_t size = 0;
  for (int k = 0; k < note->count; ++k)
    size += (int64_t)strlen(note->texts[k]) + 1;
  char *joined = SVE_TAKE(out->scratch, size, char), *to = joined;
  SVE_TRY(sve_pool_check(out->context, out->scratch));
  for (int k = 0; k < note->count; to += strlen(to) + 1, ++k)
    memcpy(to, note->texts[k], strlen(note->texts[k]) + 1);
  return sve_put_array(out->context, out->file, "String", note->name, 1, note->count, joined, size);
}

/* The values entry after entry, in their own type. */
static const void *pack(const writer *out, const sve_array *array)
{
  const sve_geometry *geometry = &out->data->geometry;
  const int64_t *stride = array->strides, size = (int64_t)sve_number_size(array->type);
  int64_t n[3] = {sve_geometry_count(geometry, array->location), 1, 1}, bytes = size * array->components;
  bool packed = array->components == 1 || stride[3] == size;
  for (int a = 0; a < 3; bytes *= n[a++]) {
    if (sve_geometry_is_grid(geometry))
      n[a] = geometry->counts[a] - (array->location == SVE_AT_CELLS && geometry->counts[a] > 1);
    packed &= n[a] == 1 || stride[a] == bytes;
  }
  if (packed || !(stride[0] || stride[1] || stride[2] || stride[3]))
    return array->values;
  char *copy = SVE_TAKE(out->scratch, bytes, char), *to = copy;
  for (int64_t row = 0; copy && row < n[1] * n[2]; ++row) {
    const char *from = (const char *)array->values + row % n[1] * stride[1] + row / n[1] * stride[2];
    for (int64_t i = 0; i < n[0]; ++i)
      for (int c = 0; c < array->components; ++c, to += size)
        memcpy(to, from + i * stride[0] + c * stride[3], size);
  }
  return copy;
}

static sve_status put_arrays(const writer *out, sve_location location)
{
  const sve_data *data = out->data;
  const char *tag = location == SVE_AT_POINTS ? "PointData" : "CellData";
  const int64_t count = sve_geometry_count(&data->geometry, location);
  fprintf(out->file, "<%s", tag);
  bool named[SVE_ACTIVE_NORMALS + 1] = {true};
  for (int k = 0; k < data->n_arrays; ++k) {
    const sve_array *array = &data->arrays[k];
    const bool fits = array->role == SVE_ACTIVE_SCALARS || array->components == 3; /* Or VTK warns. */
    if (array->location == location && (unsigned)array->role <= SVE_ACTIVE_NORMALS && !named[array->role] &&
        fits) {
      named[array->role] = true;
      fprintf(out->file, " %s=\"", sve_vtk_role_names[array->role]);
      sve_put_escaped(out->file, array->name);
      fputc('"', out->file);
    }
  }
  fputs(">\n", out->file);
  for (int k = 0; k < data->n_arrays; ++k) {
    const sve_array *array = &data->arrays[k];
    if (array->location == location && array->components > 0)
      SVE_TRY(put(out, array->type, array->name, array->components, count, pack(out, array)));
  }
  if (data->visible[location] && !sve_data_array(data, "vtkGhostType", location)) {
    uint8_t *ghosts = SVE_TAKE(out->scratch, count, uint8_t);
    for (int64_t i = 0; ghosts && i < count; ++i)
      ghosts[i] = data->visible[location][i]  ? 0
                  : location == SVE_AT_POINTS ? SVE_HIDDEN_POINT
                                              : SVE_HIDDEN_CELL;
    SVE_TRY(put(out, SVE_UINT8, "vtkGhostType", 1, count, ghosts));
  }
  fprintf(out->file, "</%s>\n", tag);
  return SVE_OK;
}

static sve_status put_places(const writer *out, int type)
{
  const sve_geometry *geometry = &out->data->geometry;
  const char *tag = type == SVE_RECTILINEAR ? "Coordinates" : "Points";
  fprintf(out->file, "<%s>\n", tag);
  for (int a = 0; a < 3 && type == SVE_RECTILINEAR; ++a)
    SVE_TRY(
        put(out, SVE_FLOAT64, (char[]){"xyz"[a], '\0'}, 1, geometry->counts[a], geometry->coordinates[a]));
  if (type != SVE_RECTILINEAR) {
    const int64_t count = sve_geometry_count(geometry, SVE_AT_POINTS);
    double *points = geometry->kind < SVE_CURVED ? SVE_TAKE(out->scratch, 3 * count, double) : NULL;
    for (int64_t i = 0; points && i < count; ++i)
      sve_geometry_point(geometry, i, &points[3 * i]);
    SVE_TRY(put(out, SVE_FLOAT64, "Points", 3, count, points ? points : geometry->points));
  }
  fprintf(out->file, "</%s>\n", tag);
  return SVE_OK;
}

/* The cells from `first` to before `end`. */
static sve_status put_cells(const writer *out, const char *tag, const sve_cell_lists *cells, int64_t first,
                            int64_t end)
{
  const int64_t count = end - first, start = count > 0 ? cells->start[first] : 0;
  int64_t *ends = SVE_TAKE(out->scratch, count, int64_t);
  for (int64_t k = 0; ends && k < count; ++k)
    ends[k] = cells->start[first + k + 1] - start;
  fprintf(out->file, "<%s>\n", tag);
  SVE_TRY(put(out, SVE_INT64, "connectivity", 1, count > 0 ? cells->start[end] - start : 0,
              count > 0 ? cells->points + start : NULL));
  SVE_TRY(put(out, SVE_INT64, "offsets", 1, count, ends));
  if (strcmp(tag, "Cells") == 0)
    SVE_TRY(put(out, SVE_UINT8, "types", 1, count, cells->types));
  fprintf(out->file, "</%s>\n", tag);
  return SVE_OK;
}

static sve_status put_piece(const writer *out, int type)
{
  static const struct {
    const char *tag;
    int types; /* A bit for each. */
  } lists[] = {{"Cells", -1},
               {"Verts", 1 << SVE_CELL_VERTEX},
               {"Lines", 1 << SVE_CELL_LINE},
               {"Polys", 1 << SVE_CELL_TRIANGLE | 1 << SVE_CELL_QUAD | 1 << SVE_CELL_POLYGON}};
  const sve_geometry *geometry = &out->data->geometry;
  const int first = type == SVE_VTK_POLY_DATA, end = type < SVE_CELLS ? 0 : first ? 4 : 1;
  sve_cell_lists cells = {0};
  int64_t starts[5] = {0};
  fputs("<Piece", out->file);
  if (type < SVE_CELLS)
    put_extent(out->file, "Extent", geometry->counts);
  else {
    SVE_TRY(sve_list_cells(out->context, out->scratch, geometry, &cells));
    fprintf(out->file, " NumberOfPoints=\"%lld\"", (long long)sve_geometry_count(geometry, SVE_AT_POINTS));
  }
  for (int k = first; k < end; ++k) {
    for (starts[k + 1] = starts[k];
         starts[k + 1] < cells.count && lists[k].types & 1 << cells.types[starts[k + 1]];)
      ++starts[k + 1];
    fprintf(out->file, " NumberOf%s=\"%lld\"", lists[k].tag, (long long)(starts[k + 1] - starts[k]));
  }
  if (starts[end] < cells.count)
    return sve_fail(out->context, SVE_ERR_INPUT,
                    "A .vtp file holds vertices, then lines, then polygons. End the name with .vtu or .pvd.");
  fputs(">\n", out->file);
  SVE_TRY(put_arrays(out, SVE_AT_POINTS));
  SVE_TRY(put_arrays(out, SVE_AT_CELLS));
  SVE_TRY(type == SVE_IMAGE ? SVE_OK : put_places(out, type));
  for (int k = first; k < end; ++k)
    SVE_TRY(put_cells(out, lists[k].tag, &cells, starts[k], starts[k + 1]));
  fputs("</Piece>\n", out->file);
  return SVE_OK;
}

sve_status sve_put_vtk_xml(sve_context *context, sve_pool *scratch, FILE *file, int type,
                           const sve_data *data, const double *time)
{
  const writer out = {context, scratch, file, data};
  const sve_geometry *geometry = &data->geometry;
  fprintf(file,
          "<?xml version=\"1.0\"?>\n<VTKFile type=\"%s\" version=\"1.0\" byte_order=\"%s\" "
          "header_type=\"UInt64\"%s>\n<%s",
          sve_vtk_types[type], sve_is_big_endian() ? "BigEndian" : "LittleEndian",
          SVE_WITH_ZLIB ? " compressor=\"vtkZLibDataCompressor\"" : "", sve_vtk_types[type]);
  if (type < SVE_CELLS)
    put_extent(file, "WholeExtent", geometry->counts);
  if (type == SVE_IMAGE) {
    double axes[3][3], direction[9];
    sve_image_axes(geometry, axes);
    for (int k = 0; k < 9; ++k)
      direction[k] = axes[k % 3][k / 3];
    put_numbers(file, "Origin", 3, geometry->origin);
    put_numbers(file, "Spacing", 3, geometry->spacing);
    put_numbers(file, "Direction", 9, direction);
  }
  fputs(">\n<FieldData>\n", file);
  if (time)
    SVE_TRY(put_note(&out, &(sve_note){"TimeValue", 1, time, NULL}));
  for (int k = 0; k < data->n_notes; ++k)
    if (!time || strcmp(data->notes[k].name, "TimeValue") != 0)
      SVE_TRY(put_note(&out, &data->notes[k]));
  fputs("</FieldData>\n", file);
  SVE_TRY(put_piece(&out, type));
  fprintf(file, "</%s>\n</VTKFile>\n", sve_vtk_types[type]);
  return SVE_OK;
}
