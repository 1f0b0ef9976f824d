/* Writes an array of an image's frames: its place in the patient, its unit, and its values. */
#include "writers/image.h"

#include "common/files.h"
#include "data/arrays.h"
#include "data/geometry.h"
#include "format.h"
#include "writers/writers.h"

#include <math.h>
#include <string.h>
#include <sve/readers.h>
#include <sve/units.h>
#if SVE_WITH_ZLIB
#include <zlib.h>
#endif

extern const sve_volume_format sve_nifti_volume, sve_nrrd_volume;

static const struct row {
  const char *suffixes;
  const sve_volume_format *format; /* NULL in a build without the libraries. */
  const char *libraries;
  bool compressed;
} rows[] = {
    {".nii", SVE_WITH_NIFTI ? &sve_nifti_volume : NULL, "nifticlib", false},
    {".nii.gz", SVE_WITH_NIFTI &&SVE_WITH_ZLIB ? &sve_nifti_volume : NULL, "nifticlib and zlib", true},
    {".nrrd", &sve_nrrd_volume, NULL, SVE_WITH_ZLIB},
};

typedef struct {
  FILE *file;
  bool compressing;
#if SVE_WITH_ZLIB
  z_stream stream;
#endif
} sink;

static sve_status start_compressing(sve_context *context, sink *to)
{
#if SVE_WITH_ZLIB
  enum { GZIP_WINDOW = 16 + MAX_WBITS, USUAL_MEMORY = 8, ITS_BYTES = 1 << 18 };
  to->compressing = deflateInit2(&to->stream, Z_BEST_SPEED, Z_DEFLATED, GZIP_WINDOW, USUAL_MEMORY,
                                 Z_DEFAULT_STRATEGY) == Z_OK;
  return to->compressing ? SVE_OK : sve_out_of_memory(context, ITS_BYTES);
#else
  return sve_fail(context, to ? SVE_ERR_UNSUPPORTED : SVE_ERR_INPUT, "This build has no zlib.");
#endif
}

/* No bytes end the compressed stream. */
static void put(sink *to, const void *bytes, int64_t size)
{
  if (!to->compressing && bytes)
    fwrite(bytes, 1, size, to->file);
#if SVE_WITH_ZLIB
  if (!to->compressing)
    return;
  Bytef packed[1 << 14];
  to->stream.next_in = (Bytef *)bytes, to->stream.avail_in = (uInt)size;
  do {
    to->stream.next_out = packed, to->stream.avail_out = sizeof packed;
    deflate(&to->stream, bytes ? Z_NO_FLUSH : Z_FINISH);
    fwrite(packed, 1, sizeof packed - to->stream.avail_out, to->file);
  } while (to->stream.avail_out == 0);
  if (!bytes)
    deflateEnd(&to->stream);
#endif
}

static const char *noted(const sve_data *frame, const char *name, const char *otherwise)
{
  const sve_note *note = sve_data_note(frame, name);
  return note && note->count > 0 && note->texts && note->texts[0] ? note->texts[0] : otherwise;
}

/* A line break in a name would start a field of the header. */
static const char *one_line(sve_pool *pool, const char *text)
{
  return sve_pool_print(pool, "%.*s", (int)fmin((double)strcspn(text, "\r\n"), 200), text);
}

static sve_status describe(sve_context *context, sve_pool *pool, const sve_source *source,
                           const sve_data *frame, const char *name, sve_volume *volume)
{
  SVE_TRY(sve_data_check(context, frame));
  const sve_geometry *image = &frame->geometry;
  if (image->kind != SVE_IMAGE)
    return sve_fail(context, SVE_ERR_INPUT,
                    "NIfTI and NRRD hold only images, with even steps. Write VTK files.");
  const sve_array_choice choice = {name, strcmp(noted(frame, "SVE_Velocity", ""), "CELLS") == 0};
  sve_field field;
  SVE_TRY(sve_read_field(context, pool, frame, choice, "the image", SVE_ONE_COMPONENT | SVE_VECTOR_COMPONENTS,
                         &field));
  const double mm = sve_unit_size(SVE_LENGTH, noted(frame, "SVE_LengthUnit", "m")) /
                    sve_unit_size(SVE_LENGTH, "mm"),
               second = sve_unit_size(SVE_TIME, noted(frame, "SVE_TimeUnit", "s"));
  const sve_note *note = sve_data_note(frame, "SVE_TimeStep");
  const double step = note && note->count == 1 && note->numbers ? *note->numbers : 0;
  double axes[3][3], *seconds = SVE_TAKE(pool, source->n_frames, double);
  for (int64_t k = 0; seconds && k < source->n_frames; ++k)
    seconds[k] = second * (step > 0 ? step * (double)k : source->times ? source->times[k] : (double)k);
  sve_image_axes(image, axes);
  memcpy(volume->origin, image->origin, sizeof volume->origin);
  for (int a = 0; a < 3; ++a) {
    const bool between = field.location == SVE_AT_CELLS && image->counts[a] > 1;
    volume->counts[a] = image->counts[a] - between;
    for (int c = 0; c < 3; ++c) {
      volume->steps[a][c] =
          mm * (image->spacing[a] != 0 ? image->spacing[a] : image->spacing[0]) * axes[a][c];
      volume->origin[c] += between ? image->spacing[a] * axes[a][c] / 2 : 0;
    }
  }
  for (int c = 0; c < 3; ++c)
    volume->origin[c] *= mm;
  volume->name = one_line(pool, name);
  volume->unit = one_line(pool, strstr(name, "Pressure") ? noted(frame, "SVE_PressureUnit", "")
                                : field.components > 1   ? noted(frame, "SVE_VelocityUnit", "")
                                                         : "");
  volume->n_frames = source->n_frames, volume->seconds = seconds;
  volume->components = field.components > 1 ? 3 : 1;
  volume->lps = strcmp(noted(frame, SVE_WORLD_NOTE, ""), "LPS") == 0;
  return sve_pool_check(context, pool);
}

/* All components of each voxel, or only one, in LPS. */
static sve_status put_frame(sve_context *context, sve_pool *pool, const sve_data *frame,
                            const sve_data *first, const char *name, const sve_volume *volume, int only,
                            sink *to)
{
  SVE_TRY(sve_data_check(context, frame));
  const sve_array_choice choice = {name, strcmp(noted(first, "SVE_Velocity", ""), "CELLS") == 0};
  sve_field field;
  SVE_TRY(sve_read_field(context, pool, frame, choice, "the image", SVE_ANY_COMPONENTS, &field));
  if (!sve_same_grid(&frame->geometry, &first->geometry) ||
      field.count != volume->counts[0] * volume->counts[1] * volume->counts[2])
    return sve_fail(context, SVE_ERR_INPUT, "NIfTI and NRRD have one grid for all frames. Write VTK files.");
  const int width = only < 0 ? volume->components : 1;
  const double sign = volume->components > 1 && only >= 0 && only < 2 && !volume->lps ? -1 : 1;
  float values[1 << 12];
  for (int64_t k = 0, n = 0; k < width * field.count; ++k) {
    const int c = only < 0 ? (int)(k % width) : only;
    values[n++] = c < field.components ? (float)(sign * field.values[k / width * field.components + c]) : 0;
    if (n == sizeof values / sizeof *values || k + 1 == width * field.count)
      put(to, values, n * (int64_t)sizeof *values), n = 0;
  }
  return SVE_OK;
}

static sve_status put_image(sve_context *context, sve_pool *pool, const struct row *row,
                            const sve_source *source, const sve_data *first, const char *name, sink *to)
{
  sve_volume volume = {.compressed = row->compressed};
  const bool like_nifti = row->format->like_nifti;
  const void *header;
  int64_t size;
  SVE_TRY(describe(context, pool, source, first, name, &volume));
  SVE_TRY(row->format->header(context, pool, &volume, &header, &size));
  SVE_TRY(row->compressed && like_nifti ? start_compressing(context, to) : SVE_OK);
  put(to, header, size);
  SVE_TRY(row->compressed && !like_nifti ? start_compressing(context, to) : SVE_OK);
  const int64_t n = source->n_frames, total = n * (like_nifti ? volume.components : 1);
  for (int64_t k = 0; k < total; ++k) {
    SVE_TRY(sve_progress(context, "Writing", (double)k / (double)total));
    sve_data frame = {0};
    sve_pool scratch = {0};
    sve_status status = source->read(context, source->user_data, k % n, &frame);
    if (status == SVE_OK)
      status = put_frame(context, &scratch, &frame, first, name, &volume, like_nifti ? (int)(k / n) : -1, to);
    sve_pool_release(&scratch);
    sve_data_release(&frame);
    SVE_TRY(status);
  }
  return SVE_OK;
}

sve_status sve_write_image(sve_context *context, const char *path, const sve_source *source,
                           const char *array)
{
  SVE_REQUIRE(path && source && source->read && source->n_frames > 0 && array);
  const struct row *row = rows, *end = rows + sizeof rows / sizeof *rows;
  while (row < end && !sve_has_suffix(path, row->suffixes))
    ++row;
  if (row == end)
    return sve_fail(context, SVE_ERR_INPUT, "%s is no image's name. End it with .nii.gz, .nii or .nrrd.",
                    path);
  if (!row->format)
    return sve_fail(context, SVE_ERR_UNSUPPORTED, "Writing %s files needs a build with %s.", row->suffixes,
                    row->libraries);
  sve_pool pool = {0};
  sve_data first = {0};
  sve_status status = source->read(context, source->user_data, 0, &first);
  sink to = {.file = status == SVE_OK ? sve_open_stream(path, true) : NULL};
  if (to.file) {
    status = put_image(context, &pool, row, source, &first, array, &to);
    put(&to, NULL, 0);
    status = sve_finish_file(context, status, path, to.file);
  } else if (status == SVE_OK)
    status = sve_fail_write(context, path);
  sve_data_release(&first);
  sve_pool_release(&pool);
  return status;
}
