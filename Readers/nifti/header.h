/* The header of a NIfTI or Analyze file. */
#ifndef SVE_READERS_NIFTI_HEADER_H
#define SVE_READERS_NIFTI_HEADER_H

#include "common/raster.h"

#include <nifti2_io.h>

/* Any version in the fields of the second. Its first unused character is the first version's `regular`.
 * Sets the raster's byte order and compression. False if the file is no such header. */
bool sve_nifti_load_header(const char *path, nifti_2_header *header, sve_raster *raster);

/* Sets the raster's type, counts, steps, scaling and start. */
sve_status sve_nifti_set_layout(sve_context *context, const nifti_2_header *header, bool components_first,
                                sve_raster *raster);

/* The sform, or else the qform, or else the voxel's size alone. */
nifti_dmat44 sve_nifti_affine(const nifti_2_header *header);

#endif
