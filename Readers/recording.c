/* Chooses a format, and does what is the same for all: series of files, times, and the place of an error. */
#include "common/files.h"
#include "format.h"

#include <string.h>

extern const sve_format sve_nifti_format, sve_hdf5_format, sve_vtk_xml_format, sve_vtk_legacy_format,
    sve_text_format;

static const struct row {
  const char *tool;
  const char *suffixes;     /* NULL for any. */
  const sve_format *format; /* NULL in a build without the library. */
  const char *library;
} rows[] = {
    {"FlowNIfTIReader", ".nii .nii.gz", SVE_WITH_NIFTI ? &sve_nifti_format : NULL, "nifticlib"},
    {"FlowHDF5Reader", ".h5 .hdf5", SVE_WITH_HDF5 ? &sve_hdf5_format : NULL, "HDF5"},
    {"VTKXMLReader", ".vti .vtr .vts .vtu .vtp .pvd", &sve_vtk_xml_format, ""},
    {"VTKLegacyReader", ".vtk", &sve_vtk_legacy_format, ""},
    {"PIVReader", ".vec .v3d .txt .dat .csv .tsv .raw .xy .tec .tp", &sve_text_format, NULL},
};
static const struct row *const rows_end = rows + sizeof rows / sizeof *rows;

const char *sve_reader_for(const char *path)
{
  for (const struct row *row = rows; path && row < rows_end; ++row)
    if ((!row->suffixes || sve_has_suffix(path, row->suffixes)) &&
        (!row->format || !row->format->recognises || row->format->recognises(path)))
      return row->tool;
  return NULL;
}

sve_status sve_check_grid_size(sve_context *context, const double counts[3])
{
  if (!counts)
    return sve_fail(context, SVE_ERR_INPUT, "The counts are missing.");
  if (counts[0] >= 1 && counts[1] >= 1 && counts[2] >= 1 &&
      counts[0] * counts[1] * counts[2] <= SVE_MOST_POINTS)
    return SVE_OK;
  return sve_fail(context, SVE_ERR_INPUT,
                  "The header announces %.15g x %.15g x %.15g points, but a frame must have 1 to %d. If the "
                  "file is sound, export a part of it.",
                  counts[0], counts[1], counts[2], SVE_MOST_POINTS);
}

sve_status sve_space_evenly(sve_context *context, sve_recording *recording, double interval)
{
  recording->times = SVE_TAKE(&recording->pool, recording->n_frames, double);
  for (int64_t k = 0; recording->times && k < recording->n_frames; ++k)
    recording->times[k] = interval * (double)k;
  return sve_pool_check(context, &recording->pool);
}

static sve_status name_file(sve_context *context, sve_status status, const sve_recording *recording,
                            const char *path)
{
  for (int64_t k = 0; status != SVE_OK && k < recording->n_files; ++k)
    if (strstr(sve_context_message(context), recording->files[k]))
      return status;
  return sve_explain(context, status, "%s: ", path);
}

/* The state of a series whose files are each a recording. */
typedef struct {
  const sve_format *format;
  int64_t count;
  sve_recording parts[];
} joined_files;

static sve_status read_joined(sve_context *context, sve_recording *recording, int64_t index, sve_data *frame)
{
  sve_recording *part = ((joined_files *)recording->state)->parts;
  for (; index >= part->n_frames; ++part)
    index -= part->n_frames;
  return part->format->read(context, part, index, frame);
}

static void close_joined(sve_recording *recording)
{
  joined_files *joined = recording->state;
  for (int64_t k = 0; joined && k < joined->count; ++k) {
    if (joined->format->close)
      joined->format->close(&joined->parts[k]);
    sve_pool_release(&joined->parts[k].pool);
  }
}

static sve_status open_joined(sve_context *context, sve_recording *recording)
{
  static const sve_format joined_format = {.read = read_joined, .close = close_joined};
  sve_pool *pool = &recording->pool;
  joined_files *joined = sve_pool_take(pool, 1, sizeof *joined + recording->n_files * sizeof *joined->parts);
  SVE_TRY(sve_pool_check(context, pool));
  joined->format = recording->format;
  recording->format = &joined_format;
  recording->state = joined;
  sve_sort_files(recording->n_files, recording->files);
  int64_t n_files = 0;
  bool timed = true;
  for (int64_t k = 0; k < recording->n_files; ++k) {
    SVE_TRY(sve_progress(context, "Opening the files", (double)k / (double)recording->n_files));
    sve_recording *part = &joined->parts[joined->count++];
    *part = (sve_recording){.format = joined->format,
                            .settings = recording->settings,
                            .n_files = 1,
                            .files = &recording->files[k]};
    SVE_TRY(name_file(context, part->format->open(context, part), part, recording->files[k]));
    recording->n_frames += part->n_frames;
    n_files += part->n_files;
    timed &= part->times != NULL;
  }
  const char **files = SVE_TAKE(pool, n_files, const char *);
  recording->frame_files = SVE_TAKE(pool, recording->n_frames, const char *);
  recording->times = timed ? SVE_TAKE(pool, recording->n_frames, double) : NULL;
  SVE_TRY(sve_pool_check(context, pool));
  recording->files = files;
  recording->n_files = 0;
  for (int64_t k = 0, frame = 0; k < joined->count; ++k) {
    const sve_recording *part = &joined->parts[k];
    for (int64_t i = 0; i < part->n_files; ++i)
      files[recording->n_files++] = part->files[i];
    for (int64_t i = 0; i < part->n_frames; ++i, ++frame) {
      recording->frame_files[frame] = part->frame_files ? part->frame_files[i] : part->files[0];
      if (timed)
        recording->times[frame] = part->times[i];
    }
  }
  return SVE_OK;
}

static sve_status choose_format(sve_context *context, const sve_settings *settings, sve_recording *recording)
{
  const char *path = recording->files[0],
             *tool = settings ? sve_settings_tool(settings) : sve_reader_for(path);
  if (!tool) {
    FILE *file;
    SVE_TRY(sve_open_file(context, path, &file, NULL));
    fclose(file);
    return sve_fail(context, SVE_ERR_UNSUPPORTED, "None of the readers knows this kind of file.");
  }
  const struct row *row = rows;
  while (row < rows_end && strcmp(row->tool, tool) != 0)
    ++row;
  if (row == rows_end)
    return sve_fail(context, SVE_ERR_INPUT, "%s is no reader. Give the settings of one, or none.", tool);
  if (!row->format)
    return sve_fail(context, SVE_ERR_UNSUPPORTED,
                    "This build has no %s, which %s needs. Install its development files, and build again.",
                    row->library, tool);
  recording->format = row->format;
  return settings ? sve_settings_copy(context, settings, &recording->settings)
                  : sve_settings_create(context, tool, &recording->settings);
}

static sve_status open_recording(sve_context *context, int n_paths, const char *const *paths,
                                 const sve_settings *settings, sve_recording *recording)
{
  recording->files = SVE_TAKE(&recording->pool, n_paths, const char *);
  for (int k = 0; recording->files && k < n_paths; ++k)
    recording->files[recording->n_files++] = sve_pool_print(&recording->pool, "%s", paths[k]);
  SVE_TRY(sve_pool_check(context, &recording->pool));
  SVE_TRY(name_file(context, choose_format(context, settings, recording), recording, paths[0]));
  SVE_TRY(sve_settings_check(context, recording->settings));
  const bool joined = recording->format->one_file && n_paths > 1;
  SVE_TRY(name_file(context, (joined ? open_joined : recording->format->open)(context, recording), recording,
                    paths[0]));
  const double interval = sve_settings_number(recording->settings, "FrameInterval");
  return interval > 0 ? sve_space_evenly(context, recording, interval) : SVE_OK;
}

sve_status sve_recording_open(sve_context *context, int n_paths, const char *const *paths,
                              const sve_settings *settings, sve_recording **recording)
{
  if (!recording)
    return sve_fail(context, SVE_ERR_INPUT, "There is no place for the recording.");
  *recording = NULL;
  bool given = paths && n_paths > 0;
  for (int k = 0; given && k < n_paths; ++k)
    given = paths[k] && paths[k][0];
  if (!given)
    return sve_fail(context, SVE_ERR_INPUT, "No file is given. Set FileName.");
  sve_recording *built = sve_object_create(context, sizeof *built);
  const sve_status status = built ? open_recording(context, n_paths, paths, settings, built) : SVE_ERR_MEMORY;
  return SVE_DELIVER(status, built, recording, sve_recording_destroy);
}

void sve_recording_destroy(sve_recording *recording)
{
  if (!recording)
    return;
  if (recording->format && recording->format->close)
    recording->format->close(recording);
  sve_settings_destroy(recording->settings);
  sve_pool_release(&recording->pool);
}

static sve_status read_frame(sve_context *context, void *user_data, int64_t index, sve_data *frame)
{
  sve_recording *recording = user_data;
  if (!frame || index < 0 || index >= recording->n_frames)
    return sve_fail(context, SVE_ERR_INPUT, "Ask for one of the frames 0 to %lld, and give a place for it.",
                    (long long)recording->n_frames - 1);
  *frame = (sve_data){0};
  const sve_status status = recording->format->read(context, recording, index, frame);
  if (status == SVE_OK)
    return SVE_OK;
  sve_data_release(frame);
  name_file(context, status, recording,
            recording->frame_files ? recording->frame_files[index] : recording->files[0]);
  return recording->n_frames > 1 ? sve_explain(context, status, "Frame %lld: ", (long long)index) : status;
}

sve_source sve_recording_source(sve_recording *recording)
{
  if (!recording)
    return (sve_source){0};
  return (sve_source){
      .n_frames = recording->n_frames, .times = recording->times, .user_data = recording, .read = read_frame};
}

const char *sve_recording_file(const sve_recording *recording, int64_t index)
{
  return recording && index >= 0 && index < recording->n_files ? recording->files[index] : NULL;
}
