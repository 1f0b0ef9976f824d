/* The arrays, the blanking and the field data of a VTK XML file. */
#include "data/geometry.h"
#include "vtk_xml/vtk_xml.h"

#include <string.h>

const char *const sve_vtk_role_names[] = {"", "Scalars", "Vectors", "Normals"};

static bool is_array(const sve_xml_element *element)
{
  return strcmp(element->name, "DataArray") == 0 || strcmp(element->name, "Array") == 0;
}

static bool is_text(const sve_xml_element *element)
{
  return strcmp(sve_xml_value(element, "type", ""), "String") == 0;
}

/* Keeps the ghost flags apart from the frame's arrays. */
static sve_status read_arrays(sve_context *context, sve_vtk_file *file, sve_location location,
                              sve_data *frame, const uint8_t **ghosts)
{
  const sve_xml_element *all =
      sve_xml_child(file->piece, location == SVE_AT_POINTS ? "PointData" : "CellData");
  int64_t count = sve_geometry_count(&frame->geometry, location);
  for (const sve_xml_element *element = all ? all->children : NULL; element; element = element->next) {
    if (!is_array(element) || is_text(element) || count == 0)
      continue;
    sve_array array;
    SVE_TRY(sve_vtk_decode(context, file, element, frame, &count, &array));
    array.location = location;
    for (sve_role role = SVE_ACTIVE_SCALARS; role <= SVE_ACTIVE_NORMALS; ++role)
      if (array.name[0] && array.role != SVE_ACTIVE_VECTORS &&
          strcmp(sve_xml_value(all, sve_vtk_role_names[role], ""), array.name) == 0)
        array.role = role;
    if (strcmp(array.name, "vtkGhostType") == 0 && array.type == SVE_UINT8)
      *ghosts = array.values;
    else if (!sve_data_add_array(context, frame, array))
      return SVE_ERR_MEMORY;
  }
  return SVE_OK;
}

static bool has_bits(const uint8_t *flags, int64_t count, int bits)
{
  for (int64_t i = 0; flags && i < count; ++i)
    if (flags[i] & bits)
      return true;
  return false;
}

/* As in VTK, a cell is blanked with any of its points, and a point shows only in a cell that is not. */
static sve_status hide_ghosts(sve_context *context, sve_pool *scratch, const sve_geometry *geometry,
                              const uint8_t *const ghosts[2], uint8_t *const visible[2])
{
  const uint8_t *points = ghosts[SVE_AT_POINTS], *cells = ghosts[SVE_AT_CELLS];
  sve_cell_lists lists;
  SVE_TRY(sve_list_cells(context, scratch, geometry, &lists));
  for (int64_t i = 0; i < sve_geometry_count(geometry, SVE_AT_POINTS); ++i)
    visible[SVE_AT_POINTS][i] = !cells && !(points[i] & SVE_HIDDEN_POINT);
  for (int64_t cell = 0; cell < lists.count; ++cell) {
    const bool shown = !cells || !(cells[cell] & (SVE_HIDDEN_CELL | SVE_REFINED_CELL));
    visible[SVE_AT_CELLS][cell] = shown;
    for (int64_t k = lists.start[cell]; shown && k < lists.start[cell + 1]; ++k) {
      const int64_t i = lists.points[k];
      visible[SVE_AT_POINTS][i] = !points || !(points[i] & SVE_HIDDEN_POINT);
      visible[SVE_AT_CELLS][cell] &= visible[SVE_AT_POINTS][i];
    }
  }
  return SVE_OK;
}

sve_status sve_vtk_set_visible(sve_context *context, sve_pool *scratch, const uint8_t *ghosts[2],
                               sve_data *frame)
{
  const int bits[2] = {
      [SVE_AT_POINTS] = SVE_HIDDEN_POINT, [SVE_AT_CELLS] = SVE_HIDDEN_CELL | SVE_REFINED_CELL};
  const sve_array *valid[2];
  int64_t counts[2];
  uint8_t *visible[2];
  for (int at = 0; at < 2; ++at) {
    counts[at] = sve_geometry_count(&frame->geometry, at);
    ghosts[at] = has_bits(ghosts[at], counts[at], bits[at]) ? ghosts[at] : NULL;
    valid[at] = sve_data_array(frame, "vtkValidPointMask", at);
  }
  if (!ghosts[0] && !ghosts[1] && !valid[0] && !valid[1])
    return SVE_OK;
  for (int at = 0; at < 2; ++at) {
    if (!(visible[at] = sve_data_take(context, frame, counts[at], 1)))
      return SVE_ERR_MEMORY;
    memset(visible[at], 1, counts[at]);
  }
  if (ghosts[0] || ghosts[1])
    SVE_TRY(hide_ghosts(context, scratch, &frame->geometry, ghosts, visible));
  for (int at = 0; at < 2; ++at) {
    double *mask = valid[at] ? SVE_TAKE(scratch, counts[at] * valid[at]->components, double) : NULL;
    sve_data_read(frame, valid[at], mask);
    for (int64_t i = 0; mask && i < counts[at]; ++i)
      visible[at][i] &= mask[i * valid[at]->components] != 0;
    frame->visible[at] = memchr(visible[at], 0, counts[at]) ? visible[at] : NULL;
  }
  return sve_pool_check(context, scratch);
}

static sve_status read_note(sve_context *context, sve_vtk_file *file, const sve_xml_element *element,
                            sve_data *frame)
{
  sve_array array;
  int64_t tuples = SVE_ANY_COUNT;
  SVE_TRY(sve_vtk_decode(context, file, element, frame, &tuples, &array));
  const int64_t count = tuples * array.components;
  if (count > INT32_MAX)
    return sve_vtk_refuse(context, "field data of over 2^31 values");
  sve_note note = {.name = array.name};
  if (is_text(element)) {
    const char **texts = SVE_TAKE(&file->scratch, count, const char *), *text = array.values;
    for (const char *end = text + count; texts && text < end; text += strlen(text) + 1)
      texts[note.count++] = text;
    note.texts = texts;
  } else {
    double *numbers = SVE_TAKE(&file->scratch, count, double);
    sve_data_read(&(sve_data){.geometry = {.kind = SVE_TABLE, .n_points = tuples}}, &array, numbers);
    note.count = (int)count, note.numbers = numbers;
  }
  SVE_TRY(sve_pool_check(context, &file->scratch));
  return sve_data_add_note(context, frame, note);
}

sve_status sve_vtk_read_values(sve_context *context, sve_vtk_file *file, sve_data *frame)
{
  const uint8_t *ghosts[2] = {0};
  for (int at = 0; at < 2; ++at)
    SVE_TRY(read_arrays(context, file, at, frame, &ghosts[at]));
  frame->geometry.joined = ghosts[SVE_AT_CELLS] != NULL;
  SVE_TRY(sve_vtk_set_visible(context, &file->scratch, ghosts, frame));
  const sve_xml_element *notes = sve_xml_child(file->set, "FieldData");
  for (const sve_xml_element *element = notes ? notes->children : NULL; element; element = element->next)
    if (is_array(element) && element != sve_vtk_array(notes, "TimeValue"))
      SVE_TRY(read_note(context, file, element, frame));
  return SVE_OK;
}
