/* SegmentVessel on a pipe whose place is known, and with each allocation failing. */
#include "support/check.h"

#include <math.h>
#include <sve/segment.h>

enum { NX = 6, NY = 11, COUNT = NX * NY * NY, POINTS = 8 };
static const double RADIUS = 3.3, CENTRE = 5.2;
static double velocity[COUNT][3], magnitude[COUNT], exact[COUNT];

/* Blood is twice as bright as the tissue, so it weighs twice as much in a voxel's velocity. */
static void scan_pipe(void)
{
  for (int i = 0; i < COUNT; ++i) {
    const int row = i / NX % NY, layer = i / NX / NY;
    for (int a = 0; a < POINTS; ++a)
      for (int b = 0; b < POINTS; ++b) {
        const double r =
            hypot(row - CENTRE + (a + 0.5) / POINTS - 0.5, layer - CENTRE + (b + 0.5) / POINTS - 0.5);
        magnitude[i] += (r < RADIUS ? 2.0 : 1.0) / (POINTS * POINTS);
        exact[i] += fmax(1 - pow(r / RADIUS, 2), 0) / (POINTS * POINTS);
      }
    velocity[i][0] = 2 * exact[i] / magnitude[i];
  }
}

static sve_status read_frame(sve_context *context, void *unused, int64_t index, sve_data *frame)
{
  (void)context, (void)unused, (void)index;
  static const sve_array arrays[] = {{"Velocity", SVE_AT_POINTS, 3, .values = velocity},
                                     {"Magnitude", SVE_AT_POINTS, 1, .values = magnitude}};
  *frame = (sve_data){{SVE_IMAGE, {NX, NY, NY}, .spacing = {1, 1, 1}}, .n_arrays = 2, .arrays = arrays};
  return SVE_OK;
}

static sve_status segment(sve_context *context, void *settings)
{
  sve_data vessel = {0}, frame = {0}, means = {0};
  sve_status status = sve_segment_vessel(context, &(sve_source){2, .read = read_frame}, settings, &vessel);
  read_frame(context, NULL, 0, &frame);
  if (status == SVE_OK)
    status = sve_segment_velocity(context, &frame, &vessel, settings, &means);
  if (status == SVE_OK) {
    const double *u = sve_data_array(&means, "VesselVelocity", SVE_AT_POINTS)->values;
    CHECK_NEAR(sve_data_note(&vessel, "SegmentVolume")->numbers[0] / (acos(-1) * RADIUS * RADIUS * NX), 1,
               0.02);
    for (int64_t i = 0; i < COUNT; ++i)
      CHECK_NEAR(u[3 * i], exact[i], 0.01);
  }
  sve_data_release(&vessel);
  sve_data_release(&means);
  return status;
}

int main(void)
{
  sve_context *context;
  sve_settings *settings;
  CHECK(sve_context_create(&context) == SVE_OK);
  CHECK_OK(sve_settings_create(context, "SegmentVessel", &settings));
  scan_pipe();
  CHECK_OK(segment(context, settings));
  CHECK(!sve_context_warning(context, 0));
  check_every_allocation(context, segment, settings);
  sve_settings_destroy(settings);
  sve_context_destroy(context);
  return 0;
}
