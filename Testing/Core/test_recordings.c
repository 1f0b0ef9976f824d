/* Every format under failing allocations and cut files, and the writers. Testing/Package checks the values.
 */
#include "common/files.h"
#include "support/check.h"

#include <stdio.h>
#include <string.h>
#include <sve/readers.h>

typedef struct {
  const char *tool;
  int n_paths;
  const char *paths[4];
} sample;

#define REPORT(name) SVE_SOURCE_DIR "/Testing/Reports/data/" name
static const sample samples[] = {
    {"FlowNIfTIReader", 3, {REPORT("dcm2niix_u.nii"), REPORT("dcm2niix_v.nii"), REPORT("dcm2niix_w.nii")}},
    {"FlowNIfTIReader",
     3,
     {REPORT("nifti_frame_00.nii"), REPORT("nifti_frame_01.nii"), REPORT("nifti_frame_02.nii")}},
    {"FlowNIfTIReader", 1, {SVE_SOURCE_DIR "/Data/mri_pipe/mask.nii.gz"}},
    {"FlowNRRDReader", 1, {REPORT("slicer.nrrd")}},
    {"FlowHDF5Reader", 1, {REPORT("lzf.h5")}},
    {"FlowMATLABReader", 1, {REPORT("matlab.mat")}},
    {"FlowNetCDFReader", 1, {REPORT("netcdf.nc")}},
    {"VTKXMLReader", 2, {REPORT("stamped_000.vti"), REPORT("stamped_001.vti")}},
    {"VTKXMLReader", 1, {REPORT("carried.pvd")}},
    {"VTKXMLReader", 1, {REPORT("su2.vtu")}},
};

static sve_status copy_last_frame(sve_context *context, void *data)
{
  const sample *files = data;
  sve_settings *settings = NULL;
  sve_recording *recording = NULL;
  sve_data frame = {0};
  sve_status status = sve_settings_create(context, files->tool, &settings);
  if (status == SVE_OK)
    status = sve_recording_open(context, files->n_paths, files->paths, settings, &recording);
  const sve_source source = sve_recording_source(recording);
  if (status == SVE_OK)
    status = source.read(context, source.user_data, source.n_frames - 1, &frame);
  sve_recording_destroy(recording);
  if (status == SVE_OK)
    status = sve_write_data(context, "recording.vtu", &frame);
  sve_data_release(&frame);
  sve_settings_destroy(settings);
  return status;
}

static void check_cuts(sve_context *context, const sample *whole)
{
  enum { CUTS = 40, CLOSING_TAG = 3 };
  sve_pool pool = {0};
  sve_bytes bytes;
  CHECK_OK(sve_load_file(context, &pool, whole->paths[0], INT64_MAX, &bytes));
  sample cut = {whole->tool, 1, {sve_pool_print(&pool, "cut_%s", sve_base_name(whole->paths[0]))}};
  for (int k = 0; k <= CUTS; ++k) {
    FILE *file = fopen(cut.paths[0], "wb");
    CHECK(file != NULL);
    fwrite(bytes.data, 1, (bytes.size - CLOSING_TAG) * k / CUTS, file);
    fclose(file);
    CHECK(copy_last_frame(context, &cut) != SVE_OK);
    CHECK(strstr(sve_context_message(context), cut.paths[0]) != NULL);
  }
  remove(cut.paths[0]);
  sve_pool_release(&pool);
}

int main(void)
{
  sve_context *context;
  CHECK(sve_context_create(&context) == SVE_OK);
  for (size_t k = 0; k < sizeof samples / sizeof *samples; ++k) {
    sample files = samples[k];
    if (copy_last_frame(context, &files) == SVE_ERR_UNSUPPORTED) {
      CHECK(strstr(sve_context_message(context), "build has no") != NULL);
      continue;
    }
    check_every_allocation(context, copy_last_frame, &files);
    check_cuts(context, &files);
  }
  remove("recording.vtu");
  sve_context_destroy(context);
  return 0;
}
