/* Looks into data, and grows data that the library owns. */
#include "base/kernel.h"
#include "data/arrays.h"
#include "data/geometry.h"

#include <stdlib.h>
#include <string.h>
#include <sve/data.h>

void sve_data_release(sve_data *data)
{
  if (!data)
    return;
  if (data->release)
    data->release(data->owner);
  *data = (sve_data){0};
}

size_t sve_number_size(sve_number_type type)
{
  static const size_t sizes[] = {8, 4, 1, 1, 2, 2, 4, 4, 8, 8};
  return type >= SVE_FLOAT64 && type <= SVE_UINT64 ? sizes[type] : 0;
}

const sve_array *sve_data_array(const sve_data *data, const char *name, sve_location location)
{
  for (int k = 0; data && name && k < data->n_arrays; ++k)
    if (data->arrays[k].location == location && strcmp(data->arrays[k].name, name) == 0)
      return &data->arrays[k];
  return NULL;
}

const sve_note *sve_data_note(const sve_data *data, const char *name)
{
  for (int k = 0; data && name && k < data->n_notes; ++k)
    if (strcmp(data->notes[k].name, name) == 0)
      return &data->notes[k];
  return NULL;
}

/* memcpy, since a caller's numbers need not be aligned. */
#define READ_RUN(type)                                                                                       \
  for (int64_t i = 0; i < count; ++i) {                                                                      \
    type number;                                                                                             \
    memcpy(&number, from + i * stride, sizeof number);                                                       \
    to[i * step] = (double)number;                                                                           \
  }                                                                                                          \
  return

void sve_read_run(sve_number_type type, int64_t count, const char *from, int64_t stride, double *to, int step)
{
  switch (type) {
  case SVE_FLOAT64:
    READ_RUN(double);
  case SVE_FLOAT32:
    READ_RUN(float);
  case SVE_INT8:
    READ_RUN(int8_t);
  case SVE_UINT8:
    READ_RUN(uint8_t);
  case SVE_INT16:
    READ_RUN(int16_t);
  case SVE_UINT16:
    READ_RUN(uint16_t);
  case SVE_INT32:
    READ_RUN(int32_t);
  case SVE_UINT32:
    READ_RUN(uint32_t);
  case SVE_INT64:
    READ_RUN(int64_t);
  case SVE_UINT64:
    READ_RUN(uint64_t);
  }
}

static bool is_packed(const sve_array *array)
{
  return !array->strides[0] && !array->strides[1] && !array->strides[2] && !array->strides[3];
}

sve_array_walk sve_walk_array(const sve_data *data, const sve_array *array)
{
  const sve_geometry *g = &data->geometry;
  const int64_t size = (int64_t)sve_number_size(array->type);
  sve_array_walk walk = {
      array->values, {sve_geometry_count(g, array->location), 1, 1}, {size * array->components, 0, 0, size}};
  if (is_packed(array))
    return walk;
  memcpy(walk.stride, array->strides, sizeof walk.stride);
  for (int a = 0; a < 3 && sve_geometry_is_grid(g); ++a)
    walk.size[a] = g->counts[a] - (array->location == SVE_AT_CELLS && g->counts[a] > 1);
  return walk;
}

void sve_data_read(const sve_data *data, const sve_array *array, double *values)
{
  if (!data || !array || !values)
    return;
  const sve_array_walk walk = sve_walk_array(data, array);
  const int64_t *size = walk.size, *stride = walk.stride;
  const int width = array->components;
  if (is_packed(array)) {
#pragma omp parallel if (size[0] * width > SVE_PARALLEL_GRAIN)
    {
      const sve_range part = sve_thread_range(size[0] * width);
      const char *from = walk.values + part.begin * stride[3];
      if (array->type == SVE_FLOAT64 && part.end > part.begin)
        memcpy(values + part.begin, from, (size_t)(part.end - part.begin) * sizeof *values);
      else
        sve_read_run(array->type, part.end - part.begin, from, stride[3], values + part.begin, 1);
    }
    return;
  }
  for (int64_t row = 0; row < size[1] * size[2]; ++row) {
    const char *from = walk.values + row % size[1] * stride[1] + row / size[1] * stride[2];
    for (int c = 0; c < width; ++c)
      sve_read_run(array->type, size[0], from + c * stride[3], stride[0], values + row * size[0] * width + c,
                   width);
  }
}

static void release_pool(void *pool)
{
  sve_pool_release(pool);
}

void *sve_data_take(sve_context *context, sve_data *data, int64_t count, size_t size)
{
  if (!data || (data->release && data->release != release_pool)) {
    sve_fail(context, SVE_ERR_INPUT, "Only data that began as {0} can grow.");
    return NULL;
  }
  if (!data->release) {
    if (!(data->owner = sve_object_create(context, sizeof(sve_pool))))
      return NULL;
    data->release = release_pool;
  }
  void *memory = sve_pool_take(data->owner, count, size);
  if (!memory)
    sve_out_of_memory(context, (double)count * (double)size);
  return memory;
}

/* `spare` more entries than are copied. */
static void *copy_into(sve_context *context, sve_data *data, const void *source, int64_t count, int spare,
                       size_t size)
{
  void *copy = sve_data_take(context, data, count + spare, size);
  if (copy && count > 0)
    memcpy(copy, source, count * size);
  return copy;
}

static const char *copy_text(sve_context *context, sve_data *data, const char *text)
{
  return copy_into(context, data, text, text ? (int64_t)strlen(text) : 0, 1, 1);
}

void *sve_data_add_array(sve_context *context, sve_data *data, sve_array array)
{
  if (!array.name || (unsigned)array.location > SVE_AT_CELLS || array.components < 1 ||
      !sve_number_size(array.type)) {
    sve_fail(context, SVE_ERR_INPUT, "An array needs a name, a location, components and a type.");
    return NULL;
  }
  if (!(array.name = copy_text(context, data, array.name)))
    return NULL;
  if (!array.values) {
    memset(array.strides, 0, sizeof array.strides);
    array.values = sve_data_take(context, data, sve_geometry_count(&data->geometry, array.location),
                                 array.components * sve_number_size(array.type));
  }
  sve_array *arrays = copy_into(context, data, data->arrays, data->n_arrays, 1, sizeof *arrays);
  if (!array.values || !arrays)
    return NULL;
  for (int k = 0; array.role != SVE_NO_ROLE && k < data->n_arrays; ++k)
    if (arrays[k].role == array.role && arrays[k].location == array.location)
      arrays[k].role = SVE_NO_ROLE;
  const sve_array *known = sve_data_array(data, array.name, array.location);
  arrays[known ? known - data->arrays : data->n_arrays++] = array;
  data->arrays = arrays;
  return (void *)array.values;
}

sve_status sve_data_add_note(sve_context *context, sve_data *data, sve_note note)
{
  if (!data || !note.name || note.count < 0 || (note.count > 0 && !note.numbers && !note.texts))
    return sve_fail(context, SVE_ERR_INPUT, "A note needs data to go to, a name, and numbers or texts.");
  sve_note copy = {.name = copy_text(context, data, note.name), .count = note.count};
  if (note.numbers || !note.texts)
    copy.numbers = copy_into(context, data, note.numbers, note.count, 0, sizeof(double));
  else {
    const char **texts = sve_data_take(context, data, note.count, sizeof *texts);
    for (int k = 0; texts && k < note.count; ++k)
      if (!(texts[k] = copy_text(context, data, note.texts[k])))
        return SVE_ERR_MEMORY;
    copy.texts = texts;
  }
  sve_note *notes = copy_into(context, data, data->notes, data->n_notes, 1, sizeof *notes);
  if (!copy.name || !(copy.numbers || copy.texts) || !notes)
    return SVE_ERR_MEMORY;
  const sve_note *known = sve_data_note(data, copy.name);
  notes[known ? known - data->notes : data->n_notes++] = copy;
  data->notes = notes;
  return SVE_OK;
}

sve_status sve_copy_array(sve_context *context, sve_array array, sve_data *data)
{
  array.values = copy_into(context, data, array.values, sve_geometry_count(&data->geometry, array.location),
                           0, array.components * sve_number_size(array.type));
  return array.values && sve_data_add_array(context, data, array) ? SVE_OK : SVE_ERR_MEMORY;
}

sve_status sve_copy_geometry(sve_context *context, const sve_geometry *from, sve_data *data)
{
  sve_geometry *to = &data->geometry;
  bool copied = true;
  *to = *from;
  to->parts = NULL;
  for (int a = 0; a < 3 && from->kind == SVE_RECTILINEAR; ++a)
    copied &= (to->coordinates[a] = copy_into(context, data, from->coordinates[a], from->counts[a], 0,
                                              sizeof(double))) != NULL;
  if (from->kind == SVE_CURVED || from->kind == SVE_CELLS)
    copied &= (to->points = copy_into(context, data, from->points, sve_geometry_count(from, SVE_AT_POINTS), 0,
                                      3 * sizeof(double))) != NULL;
  if (from->kind == SVE_CELLS && !from->parts && from->n_cells > 0) {
    to->cell_types = copy_into(context, data, from->cell_types, from->n_cells, 0, sizeof(uint8_t));
    to->cell_start = copy_into(context, data, from->cell_start, from->n_cells + 1, 0, sizeof(int64_t));
    to->cell_points =
        copy_into(context, data, from->cell_points, from->cell_start[from->n_cells], 0, sizeof(int64_t));
    copied &= to->cell_types && to->cell_start && to->cell_points;
  }
  return copied ? SVE_OK : SVE_ERR_MEMORY;
}
