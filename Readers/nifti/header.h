/* What one NIfTI file says of its voxels. */
#ifndef SVE_READERS_NIFTI_HEADER_H
#define SVE_READERS_NIFTI_HEADER_H

#include "common/raster.h"

#include <sve/settings.h>

typedef struct {
  const char *path;
  sve_raster raster;
  double metres, seconds; /* The sizes of its units; 0 if it states none. */
  double interval;        /* In its unit. */
} sve_nifti_file;

/* Follows LengthUnit and ComponentsOnFourthAxis. */
sve_status sve_nifti_open(sve_context *context, const char *path, const sve_settings *settings,
                          sve_nifti_file *file);

#endif
