/* NIfTI: its units, its times, and what its writers mean by a vector's components. */
#include "common/files.h"
#include "common/numbers.h"
#include "common/scan.h"
#include "nifti/header.h"

#include <float.h>
#include <string.h>
#include <sve/units.h>

static const double unit_sizes[8] = {0, 1, 1e-3, 1e-6}; /* By NIfTI's codes, for lengths and times alike. */

/* In s. A frame of 4D flow takes four repetitions of about 4 ms at least. Siemens states the time of a frame
 * as the repetition time, and others that of one repetition. */
static const double SHORTEST_FRAME = 0.015;
enum { LONGEST_SIDECAR = 1 << 20 };

/* The file that has another suffix, in the same case, perhaps with .gz after it. */
static const char *companion(sve_pool *pool, const char *path, const char *suffix, const char *upper_suffix)
{
  const int stem = (int)strlen(path) - (sve_has_suffix(path, ".gz") ? 7 : 4);
  if (!sve_has_suffix(path, ".nii .nii.gz .hdr .hdr.gz .img .img.gz"))
    return path;
  suffix = path[stem + 1] >= 'a' ? suffix : upper_suffix;
  const char *plain = sve_pool_print(pool, "%.*s%s", stem, path, suffix);
  const char *packed = sve_pool_print(pool, "%.*s%s.gz", stem, path, suffix);
  return !plain || !packed ? path : !sve_is_file(plain) && sve_is_file(packed) ? packed : plain;
}

static const char *header_of(sve_pool *pool, const char *path)
{
  return sve_has_suffix(path, ".img .img.gz") ? companion(pool, path, ".hdr", ".HDR") : path;
}

/* 0 if there is none. */
static double sidecar_number(const char *json, const char *quoted_key)
{
  const char *at = strstr(json, quoted_key);
  double value = 0;
  if (at) {
    at += strlen(quoted_key);
    sve_scan_number(at + strspn(at, ": \t\r\n"), &value);
  }
  return value;
}

static sve_status set_times(sve_context *context, sve_recording *recording, const nifti_2_header *h,
                            const char *json, bool converted, sve_scan_file *file)
{
  const int64_t n_frames = file->raster.counts[SVE_FRAME_AXIS];
  const double seconds = unit_sizes[XYZT_TO_TIME(h->xyzt_units) / NIFTI_UNITS_SEC];
  const double stated =
      h->pixdim[sve_settings_number(recording->settings, "ComponentsOnFourthAxis") != 0 ? 5 : 4];
  const double interval = stated * (seconds > 0 ? seconds : 1);
  if (sve_settings_number(recording->settings, "FrameInterval") > 0)
    return SVE_OK;
  /* A sidecar holds six digits. If it differs by more, someone has put the frames' interval into the header.
   */
  const double repetition = sidecar_number(json, "\"RepetitionTime\"");
  const bool repeats = repetition > 0 ? converted && fabs(interval / repetition - 1) < 1e-4 : converted;
  const bool usable = interval > 0 && isfinite(interval) && !(repeats && interval < SHORTEST_FRAME);
  if (n_frames > 1 && !(seconds > 0 && stated > 0))
    SVE_TRY(sve_warn(context, "assumed frame interval", SVE_NO_FRAME,
                     "%s gives the time between frames as %g%s. Set FrameInterval, in s.", file->path, stated,
                     seconds > 0 ? "" : ", with no unit"));
  else if (n_frames > 1 && repeats)
    SVE_TRY(sve_warn(
        context, "assumed frame interval", SVE_NO_FRAME,
        "%s has the repetition time of %g s from dcm2niix in place of the time between frames. %s. Set "
        "FrameInterval, in s: the length of a heartbeat over the number of frames.",
        file->path, interval,
        usable ? "It was used, but may differ from that"
               : "It is too short for a frame, so they count 0, 1, 2"));
  if (n_frames > 1 && !usable)
    return SVE_OK;
  file->times = SVE_TAKE(&recording->pool, n_frames, double);
  SVE_TRY(sve_pool_check(context, &recording->pool));
  for (int64_t k = 1; k < n_frames; ++k)
    file->times[k] = interval * (double)k;
  if (n_frames == 1) { /* Perhaps of a series. */
    const double trigger = sidecar_number(json, "\"TriggerDelayTime\"") * sve_unit_size(SVE_TIME, "ms");
    file->times[0] = trigger > 0 ? trigger : isfinite(h->toffset) ? h->toffset * seconds : 0;
  }
  return SVE_OK;
}

/* NIfTI leaves the axes of a vector open, and ITK gives them a meaning by the header's intent. Its library
 * marks a header as regular, and it always writes a qform. */
static void set_components(const nifti_2_header *h, bool reoriented, sve_scan_file *file)
{
  const bool vectors = file->raster.counts[SVE_COMPONENT_AXIS] > 1;
  const bool ras = vectors && h->intent_code == NIFTI_INTENT_DISPVECT;
  const bool lps =
      vectors && h->intent_code == NIFTI_INTENT_VECTOR && h->unused_str[0] == 'r' && h->qform_code > 0;
  sve_scan_axes(file, ras ? "World RAS" : lps ? "World LPS" : "Voxel", file->components);
  for (int c = 0; c < 3; ++c)
    if (vec3_norm(vec3_sub(file->components[c], sve_raster_axis(&file->raster, c))) > FLT_EPSILON)
      file->doubt =
          ras ? "holds displacements, so its components were taken along the world's RAS axes, as in ITK. "
                "Set ComponentAxes to confirm or change that."
              : "seems to be from ITK, so its components were taken along the world's LPS axes. Set "
                "ComponentAxes to confirm or change that.";
  if (reoriented && !file->doubt)
    file->doubt =
        "is from dcm2niix, which reverses the rows and keeps the scanner's signs. The components were taken "
        "along the file's rising indices, which is often wrong. Set ComponentAxes.";
}

static sve_status open_file(sve_context *context, sve_recording *recording, sve_scan_file *file)
{
  sve_pool *pool = &recording->pool;
  sve_raster *raster = &file->raster;
  nifti_2_header h;
  raster->path = file->path = header_of(pool, file->path);
  const char *sidecar = companion(pool, file->path, ".json", ".json");
  SVE_TRY(sve_pool_check(context, pool));
  if (!sve_nifti_load_header(file->path, &h, raster)) {
    SVE_TRY(raster->gzipped ? sve_need_zlib(context) : SVE_OK);
    return sve_fail(
        context, sve_is_file(file->path) ? SVE_ERR_INPUT : SVE_ERR_FILE,
        "there is no such file, or it is not NIfTI. Give a .nii or .nii.gz file, or a .hdr beside its .img.");
  }
  if (h.magic[1] != '+') {
    raster->path = companion(pool, file->path, ".img", ".IMG");
    raster->gzipped = sve_has_suffix(raster->path, ".gz");
    SVE_TRY(sve_pool_check(context, pool));
    if (raster->path == file->path || !sve_is_file(raster->path))
      return sve_fail(context, SVE_ERR_FILE, "this is a header alone. Put its .img file beside it.");
  }
  SVE_TRY(sve_nifti_set_layout(
      context, &h, sve_settings_number(recording->settings, "ComponentsOnFourthAxis") != 0, raster));
  double metres;
  SVE_TRY(sve_scan_metres(context, recording, file->path, unit_sizes[XYZT_TO_SPACE(h.xyzt_units)], &metres));
  const nifti_dmat44 affine = sve_nifti_affine(&h);
  vec3 columns[4];
  for (int k = 0; k < 12; ++k)
    columns[k / 3].at[k % 3] = metres * affine.m[k % 3][k / 3];
  raster->reversed = h.qform_code > 0 ? h.pixdim[0] < 0 : h.sform_code > 0 && sve_is_left_handed(columns);
  SVE_TRY(sve_raster_place(context, raster, columns, columns[3]));
  file->world = h.qform_code > 0 || h.sform_code > 0 ? "RAS" : NULL;
  sve_bytes json = {.data = ""};
  if (sidecar != file->path && sve_is_file(sidecar))
    SVE_TRY(sve_load_file(context, pool, sidecar, LONGEST_SIDECAR, &json));
  const bool described =
      strncmp(h.descrip, "TE=", strlen("TE=")) == 0; /* As dcm2niix describes an MR image. */
  set_components(&h, described || strstr(json.data, "\"ImageOrientationPatientDICOM\""), file);
  return set_times(context, recording, &h, json.data, described || strstr(json.data, "dcm2nii"), file);
}

/* Other formats have these suffixes too. */
static bool recognises_nifti(const char *path)
{
  sve_pool pool = {0};
  const bool nifti = sve_has_suffix(path, ".nii .nii.gz") ||
                     sve_nifti_load_header(header_of(&pool, path), &(nifti_2_header){0}, &(sve_raster){0});
  sve_pool_release(&pool);
  return nifti;
}

/* A pattern such as scan.* gives both files of a pair. */
static sve_status group_nifti(sve_context *context, sve_recording *recording, int *width)
{
  int64_t kept = 0;
  const char **files = SVE_TAKE(&recording->pool, recording->n_files, const char *);
  for (int64_t k = 0; files && k < recording->n_files; ++k) {
    const char *path = recording->files[k], *header = header_of(&recording->pool, path);
    bool given = false;
    for (int64_t other = 0; header != path && other < recording->n_files; ++other)
      given |= strcmp(recording->files[other], header) == 0;
    files[kept] = path;
    kept += !given;
  }
  SVE_TRY(sve_pool_check(context, &recording->pool));
  recording->files = files, recording->n_files = kept;
  return sve_group_scan(context, recording, open_file, width);
}

static sve_status open_nifti(sve_context *context, sve_recording *recording)
{
  return sve_open_scan(context, recording, open_file);
}

const sve_format sve_nifti_format = {.recognises = recognises_nifti,
                                     .group = group_nifti,
                                     .open = open_nifti,
                                     .read = sve_read_scan,
                                     .one_file = true,
                                     .zero_is_no_time = true};
