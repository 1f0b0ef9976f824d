/* Version 7.3 is HDF5 with the axes reversed, a group for a structure, and references for cells. matio is not
 * used for it: it reads a variable only whole, prints HDF5's errors, and takes nothing from files that Python
 * wrote. */
#include "matlab/matlab.h"

#if SVE_WITH_HDF5
#include "common/files.h"
#include "hdf5/sets.h"

#include <string.h>

static H5T_class_t class_of(hid_t set)
{
  const hid_t type = H5Dget_type(set);
  const H5T_class_t class = H5Tget_class(type);
  H5Tclose(type);
  return class;
}

/* A frame's array: the data set itself, or one of its cells. To be closed. */
static hid_t open_item(hid_t set, int64_t index)
{
  if (class_of(set) != H5T_REFERENCE)
    return H5Oopen(set, ".", H5P_DEFAULT);
  hsize_t shape[H5S_MAX_RANK], place[H5S_MAX_RANK];
  hobj_ref_t reference;
  const hid_t space = H5Dget_space(set), one = H5Screate(H5S_SCALAR);
  for (int a = H5Sget_simple_extent_dims(space, shape, NULL) - 1; a >= 0 && shape[a] > 0;
       index /= (int64_t)shape[a--])
    place[a] = index % shape[a];
  const bool found = H5Sget_simple_extent_npoints(space) > 0 &&
                     H5Sselect_elements(space, H5S_SELECT_SET, 1, place) >= 0 &&
                     H5Dread(set, H5T_STD_REF_OBJ, one, space, H5P_DEFAULT, &reference) >= 0;
  H5Sclose(one);
  H5Sclose(space);
  return found ? H5Rdereference2(set, H5P_DEFAULT, H5R_OBJECT, &reference) : -1;
}

/* The rank and the shape of an array of numbers; -1 for anything else. */
static int find_shape(hid_t item, int64_t shape[SVE_MOST_AXES])
{
  hsize_t stored[H5S_MAX_RANK];
  const hid_t space = H5Dget_space(item);
  const int rank = H5Sget_simple_extent_dims(space, stored, NULL);
  const bool numbers = (class_of(item) == H5T_INTEGER || class_of(item) == H5T_FLOAT) &&
                       rank < SVE_MOST_AXES && H5Sget_simple_extent_npoints(space) > 0 &&
                       H5Aexists(item, "MATLAB_empty") <= 0;
  H5Sclose(space);
  for (int a = 0; a < SVE_MOST_AXES; ++a)
    shape[a] = numbers && a < rank ? (int64_t)stored[rank - 1 - a] : 0;
  return numbers ? rank : -1;
}

/* Whether a frame's array has the variable's shape and, unless `values` is NULL, has been read. */
static bool read_item(hid_t set, const sve_variable *variable, int64_t item_index, int axis, int64_t index,
                      int64_t count, double *values)
{
  const int rank = variable->rank - variable->framed;
  const hid_t item = open_item(set, item_index), space = H5Dget_space(item);
  int64_t shape[SVE_MOST_AXES];
  hsize_t start[SVE_MOST_AXES], counts[SVE_MOST_AXES];
  bool sound = find_shape(item, shape) == rank && memcmp(shape, variable->shape, rank * sizeof *shape) == 0;
  for (int a = 0; a < rank; ++a)
    start[rank - 1 - a] = a == axis ? index : 0,
                     counts[rank - 1 - a] = a == axis ? count : variable->shape[a];
  if (sound && values) {
    const hid_t memory = H5Screate_simple(rank, counts, NULL);
    sound = (rank == 0 || H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, counts, NULL) >= 0) &&
            H5Dread(item, H5T_NATIVE_DOUBLE, memory, space, H5P_DEFAULT, values) >= 0;
    H5Sclose(memory);
  }
  H5Sclose(space);
  H5Oclose(item);
  return sound;
}

static sve_status load_variable(sve_context *context, const sve_variables *variables,
                                const sve_variable *variable, int axis, int64_t index, int64_t count,
                                double *values)
{
  const sve_matlab_file *file = variables->file;
  const hid_t set = H5Dopen2(file->hdf5->id, file->origins[variable->id].path, H5P_DEFAULT);
  const int rank = variable->rank - variable->framed;
  int64_t size = 1;
  for (int a = 0; a < rank; ++a)
    size *= variable->shape[a];
  bool sound = true;
  for (int64_t k = 0; sound && k < (variable->framed && axis != rank ? variable->shape[rank] : 1); ++k)
    sound = read_item(set, variable, axis == rank ? index : k, axis, index, count, values + k * size);
  H5Dclose(set);
  return sound ? SVE_OK : sve_matlab_fail_damaged(context);
}

static void add_variable(sve_matlab_file *file, hid_t set, const char *path)
{
  sve_variable variable = {.name = sve_base_name(path),
                           .unit = "",
                           .meaning = "",
                           .framed = class_of(set) == H5T_REFERENCE,
                           .id = file->variables.count};
  const hid_t first = open_item(set, 0), space = H5Dget_space(set), first_space = H5Dget_space(first);
  const int64_t n_items = variable.framed ? H5Sget_simple_extent_npoints(space) : 1;
  const int64_t length = H5Sget_simple_extent_npoints(first_space);
  const int rank = find_shape(first, variable.shape);
  H5Sclose(first_space);
  H5Sclose(space);
  H5Oclose(first);
  if (rank < 0 || n_items > SVE_MOST_FRAMES || variable.id == SVE_MOST_VARIABLES)
    return;
  variable.rank = rank + variable.framed;
  variable.shape[rank] = variable.framed ? n_items : 0;
  hsize_t chunk[SVE_MOST_AXES];
  if (!variable.framed && sve_hdf5_chunk(set, rank, chunk))
    for (int a = 0; a < rank; ++a)
      variable.spans[a] = (int64_t)chunk[rank - 1 - a];
  double characters[SVE_LONGEST_UNITS];
  if (sve_matlab_names_units(variable.name)) {
    if (length <= SVE_LONGEST_UNITS && read_item(set, &variable, 0, SVE_NO_AXIS, 0, 1, characters))
      sve_matlab_note_units(file, variable.name, length, characters);
    return;
  }
  for (int64_t k = 1; k < n_items; ++k)
    if (!read_item(set, &variable, k, SVE_NO_AXIS, 0, 1, NULL))
      return;
  file->origins[variable.id].path = path;
  file->list[file->variables.count++] = variable;
}

/* The root, which has the path "", and the structures in it. */
static void add_group(sve_matlab_file *file, const char *group)
{
  char name[256];
  for (hsize_t k = 0; H5Lget_name_by_idx(file->hdf5->id, *group ? group : "/", H5_INDEX_NAME, H5_ITER_INC, k,
                                         name, sizeof name, H5P_DEFAULT) > 0;
       ++k) {
    const char *path = sve_pool_print(&file->pool, "%s/%s", group, name);
    if (!path || name[0] == '#') /* MATLAB's own groups. */
      continue;
    const hid_t object = H5Oopen(file->hdf5->id, path, H5P_DEFAULT);
    if (H5Iget_type(object) == H5I_DATASET)
      add_variable(file, object, path);
    else if (H5Iget_type(object) == H5I_GROUP && !*group)
      add_group(file, path);
    H5Oclose(object);
  }
}

sve_status sve_matlab_use_hdf5(sve_context *context, sve_recording *recording, int64_t index, sve_data *frame)
{
  sve_matlab_file *file = recording->state;
  sve_hdf5_file hdf5;
  sve_status status = sve_hdf5_open(context, recording->files[0], &hdf5);
  file->hdf5 = &hdf5;
  file->variables.load = load_variable;
  if (status == SVE_OK && file->variables.count == 0) {
    add_group(file, "");
    status = sve_pool_check(context, &file->pool);
  }
  if (status == SVE_OK)
    status = sve_use_variables(context, recording, &file->variables, index, frame);
  file->hdf5 = NULL;
  sve_hdf5_close(&hdf5);
  return status;
}
#endif
