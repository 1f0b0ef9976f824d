/* Chooses a format, and does what is the same for all: series of files, times, and the place of an error. */
#include "common/files.h"
#include "common/runs.h"
#include "common/tracks.h"
#include "common/tree.h"
#include "data/arrays.h"
#include "format.h"

#include <string.h>
#include <sve/units.h>

extern const sve_format sve_nifti_format, sve_nrrd_format, sve_hdf5_format, sve_matlab_format,
    sve_netcdf_format, sve_vtk_xml_format, sve_vtk_legacy_format, sve_text_format, sve_dicom_format;

static const struct row {
  const char *tool;
  const char *suffixes;     /* NULL for DICOM, which is known by its content. */
  const sve_format *format; /* NULL in a build without the library. */
  const char *library;
} rows[] = {
    {"FlowDICOMReader", NULL, SVE_WITH_GDCM ? &sve_dicom_format : NULL, "GDCM"},
    {"FlowNIfTIReader", ".nii .nii.gz .hdr .hdr.gz .img .img.gz", SVE_WITH_NIFTI ? &sve_nifti_format : NULL,
     "nifticlib"},
    {"FlowHDF5Reader", ".h5 .hdf5", SVE_WITH_HDF5 ? &sve_hdf5_format : NULL, "HDF5"},
    {"FlowNRRDReader", ".nrrd .nhdr", &sve_nrrd_format, ""},
    {"FlowMATLABReader", ".mat", SVE_WITH_MATIO ? &sve_matlab_format : NULL, "matio"},
    {"FlowNetCDFReader", ".nc .nc4 .cdf", SVE_WITH_NETCDF ? &sve_netcdf_format : NULL, "NetCDF"},
    {"VTKXMLReader", ".vti .vtr .vts .vtu .vtp .pvd", &sve_vtk_xml_format, ""},
    {"VTKLegacyReader", ".vtk", &sve_vtk_legacy_format, ""},
    {"PIVReader", ".vec .v3d .txt .dat .csv .tsv .raw .xy .tec .tp", &sve_text_format, NULL},
};
static const struct row *const rows_end = rows + sizeof rows / sizeof *rows;

const char *sve_reader_for(const char *path)
{
  for (const struct row *row = rows; path && row < rows_end; ++row)
    if ((row->suffixes ? sve_has_suffix(path, row->suffixes) : sve_holds_dicom(path)) &&
        (!row->format || !row->format->recognises || row->format->recognises(path)))
      return row->tool;
  return path && sve_is_named_as_myptv(path) && !strchr(sve_base_name(path), '.') ? "PIVReader" : NULL;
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

sve_status sve_name_file(sve_context *context, sve_status status, const sve_recording *recording,
                         const char *path)
{
  for (int64_t k = 0; status != SVE_OK && k < recording->n_files; ++k)
    if (strstr(sve_context_message(context), recording->files[k]))
      return status;
  return sve_explain(context, status, "%s: ", path);
}

static sve_status choose_format(sve_context *context, const sve_settings *settings, sve_recording *recording)
{
  const char *path = recording->files[0],
             *tool = settings ? sve_settings_tool(settings) : sve_reader_for(path);
  if (!tool && sve_is_folder(path))
    return sve_fail(context, SVE_ERR_FILE,
                    "The folder holds no DICOM file. For other formats, name the files.");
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
                    "This build has no %s, which %s needs. Save the data in another format, or install its "
                    "development files and build again.",
                    row->library, tool);
  recording->format = row->format;
  return settings ? sve_settings_copy(context, settings, &recording->settings)
                  : sve_settings_create(context, tool, &recording->settings);
}

static sve_status set_times(sve_context *context, sve_recording *recording, bool zero_is_no_time)
{
  const double interval = sve_settings_number(recording->settings, "FrameInterval"),
               *stored = recording->times;
  bool timed = stored && !zero_is_no_time;
  for (int64_t k = 0; stored && k < recording->n_frames; ++k)
    timed |= stored[k] != 0;
  double *times = SVE_TAKE(&recording->pool, recording->n_frames, double);
  SVE_TRY(sve_pool_check(context, &recording->pool));
  recording->times = timed || interval > 0 ? times : NULL;
  return sve_check_series(context, recording->n_frames, recording->frame_files, timed ? stored : NULL,
                          interval, times);
}

static sve_status open_recording(sve_context *context, int n_paths, const char *const *paths,
                                 const sve_settings *settings, sve_recording *recording)
{
  recording->files = SVE_TAKE(&recording->pool, n_paths, const char *);
  for (int k = 0; recording->files && k < n_paths; ++k)
    recording->files[recording->n_files++] = sve_pool_print(&recording->pool, "%s", paths[k]);
  SVE_TRY(sve_pool_check(context, &recording->pool));
  SVE_TRY(sve_name_file(context, choose_format(context, settings, recording), recording, paths[0]));
  SVE_TRY(sve_settings_check(context, recording->settings));
  const sve_format *format = recording->format;
  int width = 1;
  sve_status status = format->group ? format->group(context, recording, &width) : SVE_OK;
  if (status == SVE_OK)
    status = format->one_file && recording->n_files > width ? sve_open_joined(context, recording, width)
                                                            : format->open(context, recording);
  SVE_TRY(sve_name_file(context, status, recording, paths[0]));
  return sve_name_file(context, set_times(context, recording, format->zero_is_no_time), recording, paths[0]);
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
  sve_forget_runs(recording);
  sve_settings_destroy(recording->settings);
  sve_pool_release(&recording->pool);
}

static const char *file_of(const sve_recording *recording, int64_t index)
{
  return recording->frame_files ? recording->frame_files[index] : recording->files[0];
}

/* A mesh may move, and loose points may come and go. A grid that changes is more often a stray file. */
static sve_status compare_grid(sve_context *context, sve_recording *recording, int64_t index,
                               const sve_geometry *geometry)
{
  const sve_outline outline = sve_outline_of(geometry), *usual = &recording->outline;
  if (usual->n_points == 0)
    recording->outline = outline, recording->outline_frame = index;
  const bool fixed = outline.kind < SVE_CURVED && usual->kind < SVE_CURVED;
  const bool same_counts = memcmp(outline.counts, usual->counts, sizeof outline.counts) == 0;
  if (same_counts && (!fixed || sve_same_outline(usual, &outline)))
    return SVE_OK;
  char fault[128] = "lies elsewhere";
  if (!same_counts)
    snprintf(fault, sizeof fault, "has %lld x %lld x %lld points in place of %lld x %lld x %lld",
             (long long)outline.counts[0], (long long)outline.counts[1], (long long)outline.counts[2],
             (long long)usual->counts[0], (long long)usual->counts[1], (long long)usual->counts[2]);
  return sve_warn(
      context, "changing grid", index,
      "Frame %lld, %s, has another grid than frame %lld, %s: it %s. Check that both belong to the series.",
      (long long)index, file_of(recording, index), (long long)recording->outline_frame,
      file_of(recording, recording->outline_frame), fault);
}

/* So that a series can tell when it is asked to convert a second time. */
static sve_status note_units(sve_context *context, sve_recording *recording, sve_data *frame)
{
  recording->in_si[SVE_LENGTH] |= sve_data_note(frame, "PatientAxes") != NULL;
  recording->in_si[SVE_TIME] |= sve_settings_number(recording->settings, "FrameInterval") > 0;
  for (sve_dimension dimension = SVE_LENGTH; dimension <= SVE_TIME; ++dimension)
    if (recording->in_si[dimension])
      SVE_TRY(sve_data_add_note(
          context, frame,
          (sve_note){.name = sve_converted_notes[dimension], .count = 1, .numbers = &(double){1}}));
  return SVE_OK;
}

static sve_status read_frame(sve_context *context, void *user_data, int64_t index, sve_data *frame)
{
  sve_recording *recording = user_data;
  if (!frame || index < 0 || index >= recording->n_frames)
    return sve_fail(context, SVE_ERR_INPUT, "Ask for one of the frames 0 to %lld, and give a place for it.",
                    (long long)recording->n_frames - 1);
  *frame = (sve_data){0};
  sve_status status = recording->format->read(context, recording, index, frame);
  if (status == SVE_OK)
    status = compare_grid(context, recording, index, &frame->geometry);
  if (status == SVE_OK)
    status = note_units(context, recording, frame);
  if (status == SVE_OK)
    return SVE_OK;
  sve_data_release(frame);
  sve_name_file(context, status, recording, file_of(recording, index));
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
