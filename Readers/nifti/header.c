/* nifticlib gives the headers' layout, their byte order and the quaternion. Its functions that read files
 * print their complaints and zero every NaN, so the bytes are read here. */
#include "nifti/header.h"

#include "common/files.h"

#include <string.h>

enum { FLAG_BYTES = 4 }; /* After a header, they tell whether extensions follow. */

typedef union {
  nifti_1_header one;
  nifti_2_header two;
} any_header;

/* Into the second version's header, which has the first's fields in wider types. */
static nifti_2_header widen(const nifti_1_header *h)
{
  nifti_2_header wide = {.datatype = h->datatype,
                         .intent_code = h->intent_code,
                         .toffset = h->toffset,
                         .vox_offset =
                             h->vox_offset >= 0 && h->vox_offset < 0x1p62 ? (int64_t)h->vox_offset : -1,
                         .scl_slope = h->scl_slope,
                         .scl_inter = h->scl_inter,
                         .xyzt_units = (uint8_t)h->xyzt_units,
                         .qform_code = h->qform_code,
                         .sform_code = h->sform_code,
                         .quatern_b = h->quatern_b,
                         .quatern_c = h->quatern_c,
                         .quatern_d = h->quatern_d,
                         .qoffset_x = h->qoffset_x,
                         .qoffset_y = h->qoffset_y,
                         .qoffset_z = h->qoffset_z};
  if (NIFTI_VERSION(*h) == 0) /* Analyze has other things in the place of NIfTI's own fields. */
    wide = (nifti_2_header){.datatype = wide.datatype, .vox_offset = wide.vox_offset};
  wide.unused_str[0] = h->regular;
  memcpy(wide.magic, h->magic, sizeof h->magic);
  memcpy(wide.descrip, h->descrip, sizeof h->descrip);
  for (int k = 0; k < 8; ++k)
    wide.dim[k] = h->dim[k], wide.pixdim[k] = h->pixdim[k];
  for (int k = 0; k < 4; ++k)
    wide.srow_x[k] = h->srow_x[k], wide.srow_y[k] = h->srow_y[k], wide.srow_z[k] = h->srow_z[k];
  return wide;
}

static bool load_start(const char *path, size_t size, any_header *header, bool *gzipped)
{
  FILE *file;
  if (sve_open_file(NULL, path, &file, NULL) != SVE_OK)
    return false;
  *gzipped = fgetc(file) == 0x1f && fgetc(file) == 0x8b;
  rewind(file);
  const bool whole = *gzipped ? sve_inflate_file(NULL, file, true, header, (int64_t)size) == SVE_OK
                              : fread(header, size, 1, file) == 1;
  fclose(file);
  return whole;
}

/* A header starts with its own size, which tells the version and the byte order. */
bool sve_nifti_load_header(const char *path, nifti_2_header *header, sve_raster *raster)
{
  any_header stored;
  if (!load_start(path, sizeof stored.one, &stored, &raster->gzipped))
    return false;
  int32_t size = stored.one.sizeof_hdr;
  raster->swapped = size != sizeof stored.one && size != sizeof stored.two;
  if (raster->swapped)
    nifti_swap_4bytes(1, &size);
  const int version = size == sizeof stored.two ? 2 : 1;
  if (version == 2 ? !load_start(path, sizeof stored.two, &stored, &raster->gzipped)
                   : size != sizeof stored.one)
    return false;
  if (raster->swapped)
    swap_nifti_header(&stored, version);
  *header = version == 2 ? stored.two : widen(&stored.one);
  if (header->magic[1] == '+' && header->vox_offset >= 0 && header->vox_offset < size + FLAG_BYTES)
    header->vox_offset = size + FLAG_BYTES; /* As the standard says. */
  return NIFTI_VERSION(*header) == version || (version == 1 && sve_has_suffix(path, ".hdr .hdr.gz"));
}

sve_status sve_nifti_set_layout(sve_context *context, const nifti_2_header *h, bool components_first,
                                sve_raster *raster)
{
  static const int codes[] = {DT_FLOAT64, DT_FLOAT32, DT_INT8,  DT_UINT8, DT_INT16, DT_UINT16,
                              DT_INT32,   DT_UINT32,  DT_INT64, DT_UINT64}; /* By sve_number_type. */
  while (raster->type < SVE_UINT64 && codes[raster->type] != h->datatype)
    ++raster->type;
  if (codes[raster->type] != h->datatype)
    return sve_fail(
        context, SVE_ERR_INPUT,
        "the voxels are complex numbers or colours. Save the phase or the velocity as real numbers.");
  if (h->dim[0] < 1 || h->dim[0] > 7)
    return sve_fail(context, SVE_ERR_INPUT, "the header is damaged: it announces %lld axes.",
                    (long long)h->dim[0]);
  uint64_t step = 1; /* It may wrap around in a header that sve_raster_place() refuses. */
  for (int k = 0; k < 7; ++k) {
    const int64_t count = k < h->dim[0] ? h->dim[k + 1] : 1;
    if (count < 1 || count > INT32_MAX || (k >= SVE_RASTER_AXES && count > 1))
      return sve_fail(context, SVE_ERR_INPUT,
                      "axis %d has %lld entries. Expected are x, y, z, time and components.", k + 1,
                      (long long)count);
    const int axis = k >= 3 && components_first ? SVE_FRAME_AXIS + SVE_COMPONENT_AXIS - k : k;
    if (k < SVE_RASTER_AXES)
      raster->counts[axis] = count, raster->steps[axis] = (int64_t)step;
    step *= count;
  }
  const bool scaled = isfinite(h->scl_slope) && h->scl_slope != 0;
  raster->slope = scaled ? h->scl_slope : 1;
  raster->intercept = scaled && isfinite(h->scl_inter) ? h->scl_inter : 0;
  raster->skip = h->vox_offset;
  return SVE_OK;
}

nifti_dmat44 sve_nifti_affine(const nifti_2_header *h)
{
  nifti_dmat44 affine = {0};
  for (int a = 0; a < 3; ++a)
    affine.m[a][a] = h->pixdim[a + 1] != 0 ? h->pixdim[a + 1] : 1;
  if (h->qform_code > 0)
    affine = nifti_quatern_to_dmat44(h->quatern_b, h->quatern_c, h->quatern_d, h->qoffset_x, h->qoffset_y,
                                     h->qoffset_z, fabs(affine.m[0][0]), fabs(affine.m[1][1]),
                                     fabs(affine.m[2][2]), h->pixdim[0]);
  for (int k = 0; h->sform_code > 0 && k < 4; ++k)
    affine.m[0][k] = h->srow_x[k], affine.m[1][k] = h->srow_y[k], affine.m[2][k] = h->srow_z[k];
  return affine;
}
