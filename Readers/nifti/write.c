/* The header of a NIfTI-1 file. Its world is RAS, but a vector's components are LPS, as ITK writes them. */
#include "writers/image.h"

#include <math.h>
#include <nifti2_io.h>
#include <stdio.h>
#include <string.h>

/* Of the mean step. Trigger times are rounded to a millisecond or so. */
static const double MOST_UNEVEN = 0.1;

static void set_geometry(const sve_volume *volume, nifti_1_header *h)
{
  nifti_dmat44 affine = {.m[3][3] = 1};
  float *rows[] = {h->srow_x, h->srow_y, h->srow_z};
  for (int c = 0; c < 3; ++c)
    for (int a = 0; a < 4; ++a) {
      affine.m[c][a] = (volume->lps && c < 2 ? -1 : 1) * (a < 3 ? volume->steps[a][c] : volume->origin[c]);
      rows[c][a] = (float)affine.m[c][a];
    }
  double q[10];
  nifti_dmat44_to_quatern(affine, &q[0], &q[1], &q[2], &q[3], &q[4], &q[5], &q[6], &q[7], &q[8], &q[9]);
  float *fields[] = {&h->quatern_b, &h->quatern_c, &h->quatern_d, &h->qoffset_x, &h->qoffset_y,
                     &h->qoffset_z, &h->pixdim[1], &h->pixdim[2], &h->pixdim[3], &h->pixdim[0]};
  for (int k = 0; k < 10; ++k)
    *fields[k] = (float)q[k];
  h->qform_code = h->sform_code = NIFTI_XFORM_SCANNER_ANAT;
}

static sve_status nifti_header(sve_context *context, sve_pool *pool, const sve_volume *volume,
                               const void **bytes, int64_t *size)
{
  const int64_t n = volume->n_frames,
                counts[] = {
                    volume->counts[0], volume->counts[1], volume->counts[2], n, volume->components, 1, 1};
  const double step = n > 1 ? (volume->seconds[n - 1] - volume->seconds[0]) / (double)(n - 1) : 1;
  *size = sizeof(nifti_1_header) + sizeof(nifti1_extender);
  nifti_1_header *h = sve_pool_take(pool, 1, *size);
  SVE_TRY(sve_pool_check(context, pool));
  *bytes = h;
  *h = (nifti_1_header){.sizeof_hdr = sizeof *h,
                        .regular = 'r',
                        .dim[0] = (short)(volume->components > 1 ? 5
                                          : n > 1                ? 4
                                                                 : 3),
                        .intent_code = volume->components > 1 ? NIFTI_INTENT_VECTOR : NIFTI_INTENT_NONE,
                        .datatype = NIFTI_TYPE_FLOAT32,
                        .bitpix = 32,
                        .pixdim = {[4] = (float)step, 1, 1, 1},
                        .vox_offset = (float)*size,
                        .scl_slope = 1,
                        .xyzt_units = NIFTI_UNITS_MM | NIFTI_UNITS_SEC,
                        .toffset = (float)volume->seconds[0],
                        .magic = "n+1"};
  for (int a = 0; a < 7; ++a) {
    if (counts[a] > INT16_MAX)
      return sve_fail(context, SVE_ERR_INPUT,
                      "NIfTI holds up to %d voxels along an axis, or frames. Write NRRD.", INT16_MAX);
    h->dim[a + 1] = (short)counts[a];
  }
  set_geometry(volume, h);
  snprintf(h->descrip, sizeof h->descrip, *volume->unit ? "%s [%s]" : "%s%s", volume->name, volume->unit);
  for (int64_t k = 1; k < n; ++k)
    if (fabs(volume->seconds[k] - volume->seconds[k - 1] - step) > MOST_UNEVEN * step)
      return sve_warn(
          context, "uneven times", k,
          "NIfTI has one time step, and these frames are unevenly spaced. NRRD keeps their times.");
  return SVE_OK;
}

const sve_volume_format sve_nifti_volume = {.header = nifti_header, .like_nifti = true};
