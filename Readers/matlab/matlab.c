/* MATLAB's files up to version 7, through matio. */
#include "matlab/matlab.h"

#include "common/binary.h"
#include "common/files.h"

#include <string.h>

enum { HEADER_SIZE = 128 };

static double count_entries(const matvar_t *variable)
{
  if (!variable || !variable->dims)
    return 0;
  double count = 1;
  for (int a = 0; count > 0 && a < variable->rank; ++a)
    count *= (double)variable->dims[a];
  return count;
}

/* What holds the frames of a top variable or of its field, and how many: cells, structures, or itself. */
static matvar_t *holder_of(matvar_t *top, int field, double *count)
{
  const bool several = field >= 0 && count_entries(top) > 1;
  matvar_t *holder = field < 0 || several ? top : Mat_VarGetStructFieldByIndex(top, field, 0);
  *count = several || (holder && holder->class_type == MAT_C_CELL) ? count_entries(holder) : 1;
  return holder;
}

static matvar_t *item(matvar_t *top, int field, int64_t index)
{
  double count;
  matvar_t *holder = holder_of(top, field, &count);
  if (holder && holder->class_type == MAT_C_CELL)
    return holder->data ? Mat_VarGetCell(holder, (int)index) : NULL;
  return holder == top && field >= 0 ? Mat_VarGetStructFieldByIndex(top, field, index) : holder;
}

static int type_of(const matvar_t *array)
{
  static const enum matio_classes classes[] = {MAT_C_DOUBLE, MAT_C_SINGLE, MAT_C_INT8,  MAT_C_UINT8,
                                               MAT_C_INT16,  MAT_C_UINT16, MAT_C_INT32, MAT_C_UINT32,
                                               MAT_C_INT64,  MAT_C_UINT64};
  for (int type = 0; count_entries(array) > 0 && !array->isComplex && type <= SVE_UINT64; ++type)
    if (array->class_type == classes[type])
      return type;
  return -1;
}

sve_status sve_matlab_fail_damaged(sve_context *context)
{
  return sve_fail(context, SVE_ERR_INPUT,
                  "The file is truncated, damaged, or not MATLAB's. Copy or save it again.");
}

static bool load_top(sve_matlab_file *file, int top)
{
  if (!file->loaded[top])
    file->loaded[top] = Mat_VarReadDataAll(file->mat, file->tops[top]) == 0;
  return file->loaded[top];
}

static sve_status load_variable(sve_context *context, const sve_variables *variables,
                                const sve_variable *variable, int axis, int64_t index, int64_t one,
                                double *values)
{
  (void)one;
  sve_matlab_file *file = variables->file;
  const int top = file->origins[variable->id].top, rank = variable->rank - variable->framed;
  if (!load_top(file, top))
    return sve_matlab_fail_damaged(context);
  int64_t counts[3] = {1, 1, 1}; /* The entries before the axis, after it, and along it. */
  for (int a = 0; a < rank; ++a)
    counts[a == axis ? 2 : a > axis && axis != SVE_NO_AXIS] *= variable->shape[a];
  const int64_t size = counts[0] * counts[1], steps[3] = {1, counts[0] * counts[2], 0};
  const int64_t n_items = variable->framed && axis != rank ? variable->shape[rank] : 1;
  for (int64_t k = 0; k < n_items; ++k) {
    const matvar_t *array =
        item(file->tops[top], file->origins[variable->id].field, axis == rank ? index : k);
    const int type = type_of(array);
    if (type < 0 || !array->data || array->nbytes < size * counts[2] * sve_number_size(type))
      return sve_matlab_fail_damaged(context);
    const char *first =
        (const char *)array->data + (counts[2] > 1 ? index * counts[0] * sve_number_size(type) : 0);
    sve_gather_grid((int64_t[]){counts[0], counts[1], 1}, type, first, steps, 1, values + k * size);
  }
  return SVE_OK;
}

bool sve_matlab_names_units(const char *name)
{
  return strcmp(name, "units") == 0 || strcmp(name, "unitx") == 0 || strcmp(name, "unitvx") == 0;
}

/* PIVlab's `units` reads "[m] respectively [m/s]", and PIVMat has `unitx` and `unitvx`. */
void sve_matlab_note_units(sve_matlab_file *file, const char *name, int64_t count, const double *characters)
{
  enum { MICRO = 0xB5, BEFORE_MICRO = 0xC2 /* In UTF-8. */ };
  char text[SVE_LONGEST_UNITS + 1] = "";
  for (const double *code = characters; code < characters + count; ++code)
    if (*code != BEFORE_MICRO)
      sve_append(text, sizeof text, "%c",
                 *code == MICRO                 ? 'u'
                 : *code >= ' ' && *code <= '~' ? (int)*code
                                                : '?');
  const char *first = strchr(text, '['), *second = strrchr(text, '[');
  const char **units[2] = {&file->variables.length_unit, &file->variables.speed_unit};
  for (int k = 0; k < 2; ++k) {
    const char *start = first != second                             ? (k ? second : first) + 1
                        : strcmp(name, k ? "unitvx" : "unitx") == 0 ? text
                                                                    : NULL;
    if (start)
      *units[k] = sve_pool_print(&file->pool, "%.*s", (int)strcspn(start, "]"), start);
  }
}

static void note_units(sve_matlab_file *file, int top, int field, const char *name)
{
  const matvar_t *array =
      sve_matlab_names_units(name) && load_top(file, top) ? item(file->tops[top], field, 0) : NULL;
  if (!array || array->class_type != MAT_C_CHAR || !array->data || array->data_size < 1 ||
      array->data_size > 2)
    return;
  double characters[SVE_LONGEST_UNITS];
  int count = 0;
  for (; count < SVE_LONGEST_UNITS && (size_t)count < array->nbytes / array->data_size; ++count)
    characters[count] = array->data_size == 1 ? ((const uint8_t *)array->data)[count]
                                              : ((const uint16_t *)array->data)[count];
  sve_matlab_note_units(file, name, count, characters);
}

/* Lists an array of numbers, or frames that are all such arrays of one shape. */
static void add_variable(sve_matlab_file *file, int top, int field, const char *name)
{
  double n_items;
  const matvar_t *holder = holder_of(file->tops[top], field, &n_items);
  note_units(file, top, field, name);
  const matvar_t *first =
      holder && n_items >= 1 && n_items <= SVE_MOST_FRAMES ? item(file->tops[top], field, 0) : NULL;
  const bool framed = first != holder;
  if (!first || type_of(first) < 0 || first->rank + framed > SVE_MOST_AXES ||
      file->variables.count == SVE_MOST_VARIABLES)
    return;
  for (int64_t k = 1; k < (int64_t)n_items; ++k) {
    const matvar_t *other = item(file->tops[top], field, k);
    if (type_of(other) < 0 || other->rank != first->rank ||
        memcmp(other->dims, first->dims, first->rank * sizeof *first->dims) != 0)
      return;
  }
  const int id = file->variables.count++;
  sve_variable *variable = &file->variables.list[id];
  *variable = (sve_variable){
      .name = name, .unit = "", .meaning = "", .rank = first->rank + framed, .framed = framed, .id = id};
  for (int a = 0; a < variable->rank; ++a)
    variable->shape[a] = a < first->rank ? (int64_t)first->dims[a] : (int64_t)n_items;
  file->origins[id].top = top, file->origins[id].field = field;
}

/* The signature follows a header of 512 bytes, which some programs leave out. */
static bool is_hdf5(FILE *stream)
{
  char signature[4];
  for (int place = 0; place <= 512; place += 512)
    if (sve_seek(stream, place) && fread(signature, sizeof signature, 1, stream) == 1 &&
        memcmp(signature, "\211HDF", sizeof signature) == 0)
      return true;
  return false;
}

/* matio passes over a variable that is cut off. Each starts with its type and its length. */
static bool is_whole(FILE *stream, int64_t size)
{
  char header[HEADER_SIZE];
  rewind(stream);
  if (fread(header, sizeof header, 1, stream) != 1)
    return false;
  if (memchr(header, 0, 4))
    return true; /* Version 4 has no header. */
  const bool little = header[HEADER_SIZE - 2] == 'I';
  int64_t place = HEADER_SIZE;
  for (uint32_t tag[2]; sve_seek(stream, place) && fread(tag, sizeof tag, 1, stream) == 1;) {
    sve_swap_bytes(tag, little == sve_is_big_endian() ? 2 : 0, sizeof *tag);
    place += (int64_t)sizeof tag + tag[1];
  }
  return place == size;
}

static void close_matlab(sve_recording *recording)
{
  sve_matlab_file *file = recording->state;
  recording->state = NULL;
  if (!file)
    return;
  while (file->n_tops > 0)
    Mat_VarFree(file->tops[--file->n_tops]);
  if (file->mat)
    Mat_Close(file->mat);
  sve_pool_release(&file->pool);
}

static sve_status list_variables(sve_context *context, sve_recording *recording)
{
  FILE *stream;
  int64_t size;
  SVE_TRY(sve_open_file(context, recording->files[0], &stream, &size));
  const bool hdf5 = is_hdf5(stream), whole = hdf5 || is_whole(stream, size);
  fclose(stream);
  sve_matlab_file *file = recording->state = sve_object_create(context, sizeof *file);
  if (!file)
    return SVE_ERR_MEMORY;
  file->variables = (sve_variables){.list = file->list, .file = file, .load = load_variable};
  if (hdf5)
    return SVE_OK;
  if (!whole || !(file->mat = Mat_Open(recording->files[0], MAT_ACC_RDONLY)))
    return sve_matlab_fail_damaged(context);
  while (file->n_tops < SVE_MOST_VARIABLES && (file->tops[file->n_tops] = Mat_VarReadNextInfo(file->mat)))
    ++file->n_tops;
  for (int top = 0; top < file->n_tops; ++top) {
    matvar_t *variable = file->tops[top];
    const bool structure =
        variable->class_type == MAT_C_STRUCT && variable->data && count_entries(variable) > 0;
    for (int field = 0; structure && field < (int)Mat_VarGetNumberOfFields(variable); ++field)
      add_variable(file, top, field, Mat_VarGetStructFieldnames(variable)[field]);
    if (!structure && variable->name)
      add_variable(file, top, -1, variable->name);
  }
  return sve_pool_check(context, &file->pool);
}

/* matio reads a variable whole, so a file of several frames stays in memory. Of a long series, none does. */
static sve_status use_file(sve_context *context, sve_recording *recording, int64_t index, sve_data *frame)
{
  sve_status status = recording->state ? SVE_OK : list_variables(context, recording);
  const sve_matlab_file *file = recording->state;
  if (status == SVE_OK && file->mat)
    status = sve_use_variables(context, recording, &file->variables, index, frame);
  else if (status == SVE_OK)
#if SVE_WITH_HDF5
    status = sve_matlab_use_hdf5(context, recording, index, frame);
#else
    status = sve_fail(context, SVE_ERR_UNSUPPORTED,
                      "This build has no HDF5, which version 7.3 needs. Save with -v7.");
#endif
  if (status != SVE_OK || !frame || recording->n_frames == 1)
    close_matlab(recording);
  return status;
}

static sve_status open_matlab(sve_context *context, sve_recording *recording)
{
  return use_file(context, recording, 0, NULL);
}

const sve_format sve_matlab_format = {
    .open = open_matlab, .read = use_file, .close = close_matlab, .one_file = true};
