#include "hdf5/sets.h"

#include "common/binary.h"
#include "common/files.h"

/* Of a list such as dx: three numbers for each of a million frames. */
static const double LONGEST_LIST = 3e6;

sve_status sve_hdf5_open(sve_context *context, const char *path, sve_hdf5_file *file)
{
  *file = (sve_hdf5_file){.scratch = sve_frame_scratch(context)};
  H5Eget_auto2(H5E_DEFAULT, &file->printer, &file->printer_data);
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  file->id = sve_is_file(path) ? H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT) : -1;
  return file->id >= 0 ? SVE_OK
                       : sve_fail(context, SVE_ERR_FILE,
                                  "the file is missing, truncated, open for writing, or not HDF5.");
}

void sve_hdf5_close(sve_hdf5_file *file)
{
  H5Fclose(file->id);
  H5Eset_auto2(H5E_DEFAULT, file->printer, file->printer_data);
  sve_pool_release(&file->scratch);
}

static sve_status require(sve_context *context, bool success, const char *name)
{
  return success
             ? SVE_OK
             : sve_fail(context, SVE_ERR_INPUT,
                        "the data set '%s' is missing, damaged or not numeric. Expected are u, v, w and dx, "
                        "and perhaps mask.",
                        name);
}

bool sve_hdf5_has(const sve_hdf5_file *file, const char *name)
{
  return H5Lexists(file->id, name, H5P_DEFAULT) > 0;
}

sve_status sve_hdf5_shape(sve_context *context, const sve_hdf5_file *file, const char *name, int *rank,
                          hsize_t shape[SVE_HDF5_AXES])
{
  const hid_t set = H5Dopen2(file->id, name, H5P_DEFAULT), space = H5Dget_space(set);
  *rank = H5Sget_simple_extent_type(space) == H5S_NULL ? -1 : H5Sget_simple_extent_ndims(space);
  for (int a = 0; a < SVE_HDF5_AXES; ++a)
    shape[a] = 1;
  if (*rank > 0 && *rank <= SVE_HDF5_AXES)
    H5Sget_simple_extent_dims(space, shape + SVE_HDF5_AXES - *rank, NULL);
  H5Sclose(space);
  H5Dclose(set);
  return require(context, *rank >= 0, name);
}

/* A block of the shape `count` that starts at `frame` along the first of SVE_HDF5_AXES. */
static sve_status read_block(sve_context *context, sve_hdf5_file *file, const char *name, int rank,
                             int64_t frame, const hsize_t count[SVE_HDF5_AXES], double *values)
{
  const hsize_t start[SVE_HDF5_AXES] = {frame};
  const int lead = SVE_HDF5_AXES - rank;
  const hid_t set = H5Dopen2(file->id, name, H5P_DEFAULT), space = H5Dget_space(set);
  const hid_t memory = H5Screate_simple(rank, count + lead, NULL), properties = H5Dget_create_plist(set);
  H5Z_filter_t unknown = 0;
  bool lzf = false, plain = true; /* The latter: besides LZF it has only what sve_hdf5_read_lzf() undoes. */
  for (int k = 0; k < H5Pget_nfilters(properties); ++k) {
    const H5Z_filter_t filter = sve_hdf5_filter(properties, k);
    lzf |= filter == SVE_LZF_FILTER;
    plain &= filter == SVE_LZF_FILTER || filter == H5Z_FILTER_SHUFFLE || filter == H5Z_FILTER_FLETCHER32;
    unknown = filter >= H5Z_FILTER_RESERVED ? filter : unknown;
  }
  const bool done = lzf && plain
                        ? sve_hdf5_read_lzf(&file->scratch, set, properties, rank, frame, count, values)
                        : (rank == 0 || H5Sselect_hyperslab(space, H5S_SELECT_SET, start + lead, NULL,
                                                            count + lead, NULL) >= 0) &&
                              H5Dread(set, H5T_NATIVE_DOUBLE, memory, space, H5P_DEFAULT, values) >= 0;
  H5Pclose(properties);
  H5Sclose(memory);
  H5Sclose(space);
  H5Dclose(set);
  SVE_TRY(sve_pool_check(context, &file->scratch));
  if (!done && unknown && !(lzf && plain))
    return sve_fail(context, SVE_ERR_INPUT,
                    "the data set '%s' needs HDF5's filter %d. Save it with gzip, with LZF or uncompressed.",
                    name, unknown);
  return require(context, done, name);
}

sve_status sve_hdf5_read_list(sve_context *context, sve_hdf5_file *file, const char *name, int64_t *count,
                              double **values)
{
  int rank;
  hsize_t shape[SVE_HDF5_AXES];
  SVE_TRY(sve_hdf5_shape(context, file, name, &rank, shape));
  const double length = (double)shape[0] * (double)shape[1] * (double)shape[2] * (double)shape[3];
  SVE_TRY(require(context, rank <= SVE_HDF5_AXES && length >= 1 && length <= LONGEST_LIST, name));
  *count = (int64_t)length;
  *values = SVE_TAKE(&file->scratch, *count, double);
  SVE_TRY(sve_pool_check(context, &file->scratch));
  return read_block(context, file, name, rank, 0, shape, *values);
}

bool sve_hdf5_chunk(hid_t set, int rank, hsize_t *chunk)
{
  const hid_t properties = H5Dget_create_plist(set);
  const bool chunked =
      H5Pget_layout(properties) == H5D_CHUNKED && H5Pget_chunk(properties, rank, chunk) == rank;
  H5Pclose(properties);
  return chunked;
}

typedef struct {
  sve_hdf5_file *file;
  const char *name;
  int rank;
  hsize_t shape[SVE_HDF5_AXES];
} volume_set;

static sve_status load_volumes(sve_context *context, const void *source, int64_t first, int64_t count,
                               double *values)
{
  const volume_set *set = source;
  return read_block(context, set->file, set->name, set->rank, first,
                    (hsize_t[]){count, set->shape[1], set->shape[2], set->shape[3]}, values);
}

sve_status sve_hdf5_read_volume(sve_context *context, sve_recording *recording, sve_hdf5_file *file,
                                const char *name, int id, int64_t frame, int stride, double *values)
{
  volume_set source = {file, name, .rank = 0};
  SVE_TRY(sve_hdf5_shape(context, file, name, &source.rank, source.shape));
  const int64_t n[3] = {(int64_t)source.shape[1], (int64_t)source.shape[2], (int64_t)source.shape[3]};
  sve_framed_array array = {id, n[0] * n[1] * n[2], (int64_t)source.shape[0], 1, 0, load_volumes, &source};
  hsize_t chunk[SVE_HDF5_AXES];
  const hid_t set = H5Dopen2(file->id, name, H5P_DEFAULT);
  array.span =
      source.rank == SVE_HDF5_AXES && sve_hdf5_chunk(set, source.rank, chunk) ? (int64_t)chunk[0] : 0;
  H5Dclose(set);
  double *stored = SVE_TAKE(&file->scratch, array.inner, double);
  SVE_TRY(sve_pool_check(context, &file->scratch));
  SVE_TRY(sve_read_from_run(context, recording, &array, array.length > 1 ? frame : 0, stored));
  sve_gather_grid(n, SVE_FLOAT64, stored, (int64_t[]){n[1] * n[2], n[2], 1}, stride, values);
  sve_pool_release(&file->scratch);
  file->scratch = sve_frame_scratch(context);
  return SVE_OK;
}
