/* A scan's stages, and its images, under failing allocations. Testing/Package checks the values. */
#include "support/check.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sve/readers.h>
#include <sve/workup.h>

enum { N = 10, LAYERS = 5, VOXELS = N * N * LAYERS, FRAMES = 3 };

/* A pulse through a pipe along z. */
static sve_status read_scan(sve_context *context, void *unused, int64_t index, sve_data *frame)
{
  (void)unused;
  frame->geometry = (sve_geometry){.counts = {N, N, LAYERS}, .spacing = {0.002, 0.002, 0.002}};
  double *u = sve_data_add_array(context, frame, (sve_array){"Velocity", .components = 3});
  for (int i = 0; u && i < VOXELS; ++i) {
    const int x = i % N, y = i / N % N;
    u[3 * i + 2] = 0.2 * (double)(index + 1) * fmax(1 - pow(hypot(x - 4.5, y - 4.5) / 3, 2), 0);
  }
  const double axes[9] = {1, 0, 0, 0, 1, 0, 0, 0, 1}, venc[3] = {1, 1, 1};
  sve_status status =
      u ? sve_data_add_note(context, frame, (sve_note){"VENC", 3, venc, NULL}) : SVE_ERR_MEMORY;
  if (status == SVE_OK)
    status = sve_data_add_note(context, frame, (sve_note){SVE_SCANNER_NOTE, 9, axes, NULL});
  return status;
}

static const sve_source scan = {.n_frames = FRAMES, .read = read_scan};

/* SegmentVessel has a test of its own for failing allocations, which takes long. */
static sve_status create(sve_context *context, bool segments, sve_workup **workup)
{
  const char *const tools[] = {"PrepareVelocity", "StressVelocityEstimator", "SegmentVessel"};
  sve_settings *settings[3] = {NULL};
  sve_status status = SVE_OK;
  for (int k = 0; k < 2 + segments && status == SVE_OK; ++k)
    status = sve_settings_create(context, tools[k], &settings[k]);
  if (status == SVE_OK)
    status =
        sve_workup_create(context, &scan, segments ? NULL : settings[0], settings[2], settings[1], workup);
  if (status == SVE_OK) {
    CHECK(strcmp(sve_settings_text(settings[1], "Preset"), "Blood") == 0);
    CHECK(strcmp(sve_settings_text(settings[1], "Mask"), segments ? "FluidFraction" : "") == 0);
    CHECK(sve_settings_number(settings[0], "UndoAliasing") == !segments);
    sve_workup *none;
    CHECK_FAILS(sve_workup_create(context, &scan, settings[1], NULL, settings[1], &none), SVE_ERR_INPUT, "");
  }
  for (int k = 0; k < 3; ++k)
    sve_settings_destroy(settings[k]);
  return status;
}

static sve_status write_first(sve_context *context, void *workup)
{
  sve_source first = sve_workup_source(workup);
  first.n_frames = 1;
  return sve_write_image(context, "workup.nrrd", &first, "Velocity");
}

static sve_status prepare(sve_context *context, void *unused)
{
  sve_workup *workup = unused;
  sve_status status = create(context, false, &workup);
  status = status == SVE_OK ? write_first(context, workup) : status;
  sve_workup_destroy(workup);
  return status;
}

int main(void)
{
  sve_context *context;
  if (sve_context_create(&context) != SVE_OK)
    return 1;
  check_every_allocation(context, prepare, NULL);
  sve_workup *workup = NULL;
  CHECK_OK(create(context, true, &workup));
  check_every_allocation(context, write_first, workup);
  remove("workup.nrrd");

  const sve_source worked = sve_workup_source(workup);
  sve_data frame = {0};
  CHECK_OK(worked.read(context, worked.user_data, 1, &frame));
  sve_workup_destroy(workup);
  CHECK(!sve_is_raw_scan(&frame) && !sve_is_raw_scan(NULL));
  const double *fraction = sve_data_array(&frame, "FluidFraction", SVE_AT_POINTS)->values;
  CHECK(fraction[0] == 0 && fraction[4 + N * (4 + N * 2)] == 1);
  sve_data_release(&frame);
  sve_context_destroy(context);
  return 0;
}
