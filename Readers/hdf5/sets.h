/* The numeric data sets of an HDF5 file. */
#ifndef SVE_READERS_HDF5_SETS_H
#define SVE_READERS_HDF5_SETS_H

#include "common/runs.h"

#include <hdf5.h>

/* While one is open, HDF5 prints no errors on this thread. */
typedef struct sve_hdf5_file {
  hid_t id;
  H5E_auto2_t printer;
  void *printer_data;
  sve_pool scratch;
} sve_hdf5_file;

/* To be closed also if it fails. */
sve_status sve_hdf5_open(sve_context *context, const char *path, sve_hdf5_file *file);
void sve_hdf5_close(sve_hdf5_file *file);

enum { SVE_HDF5_AXES = 4 };

bool sve_hdf5_has(const sve_hdf5_file *file, const char *name);
/* Puts the axes of a data set last in `shape`, after ones. Of more than SVE_HDF5_AXES it gives the rank
 * alone. */
sve_status sve_hdf5_shape(sve_context *context, const sve_hdf5_file *file, const char *name, int *rank,
                          hsize_t shape[SVE_HDF5_AXES]);
/* All of a small data set, in the file's scratch. */
sve_status sve_hdf5_read_list(sve_context *context, sve_hdf5_file *file, const char *name, int64_t *count,
                              double **values);
/* One frame of a data set of the shape (t, x, y, z), or its only one, to every `stride`th place with x
 * running fastest. `id` tells it from the recording's other data sets. */
sve_status sve_hdf5_read_volume(sve_context *context, sve_recording *recording, sve_hdf5_file *file,
                                const char *name, int id, int64_t frame, int stride, double *values);
/* False if the data set has no chunks. */
bool sve_hdf5_chunk(hid_t set, int rank, hsize_t *chunk);

enum { SVE_LZF_FILTER = 32000 };
H5Z_filter_t sve_hdf5_filter(hid_t properties, int index);
/* A block of the shape `count` from a data set that has LZF among its filters. It starts at `first` along the
 * first of SVE_HDF5_AXES. False if the data is damaged, or if the pool fails. */
bool sve_hdf5_read_lzf(sve_pool *scratch, hid_t set, hid_t properties, int rank, hsize_t first,
                       const hsize_t count[SVE_HDF5_AXES], double *values);

#endif
