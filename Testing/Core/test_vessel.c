/* The centre line and the sections of a T in pixels whose walls are part fluid, with plug flow in each limb.
 */
#include "support/check.h"

#include <math.h>
#include <string.h>
#include <sve/vessel.h>

enum { NX = 30, NY = 20, TRUNK = 4, SIDE = 15, CROPPED_NX = 10 };
static const double PIXEL = 0.001, RIM = 0.3, INFLOW = 4e-4, SIDE_FLOW = 1e-4;
static sve_context *context;

/* A limb is five whole pixels across, with one of the rim on each side. */
static double fraction(int offset)
{
  return offset * offset < 9 ? 1 : offset * offset == 9 ? RIM : 0;
}

static sve_status read_tee(sve_context *caller, void *is_cropped, int64_t index, sve_data *frame)
{
  (void)index;
  const int nx = is_cropped ? CROPPED_NX : NX, ny = is_cropped ? 2 * TRUNK : NY;
  frame->geometry =
      (sve_geometry){.kind = SVE_IMAGE, .counts = {nx, ny, 1}, .spacing = {PIXEL, PIXEL, PIXEL}};
  double *u = sve_data_add_array(caller, frame, (sve_array){.name = "u", .components = 2});
  double *mask = sve_data_add_array(caller, frame, (sve_array){.name = "mask", .components = 1});
  double *p = sve_data_add_array(caller, frame, (sve_array){.name = "RecoveredPressure", .components = 1});
  const double width = (5 + 2 * RIM) * PIXEL;
  for (int k = 0; u && mask && p && k < nx * ny; ++k) {
    const int i = k % nx, j = k / nx;
    const double trunk = fraction(j - TRUNK), side = j > TRUNK + 2 ? fraction(i - SIDE) : 0;
    mask[k] = fmax(trunk, side);
    u[2 * k] = trunk * (i < SIDE ? INFLOW : INFLOW - SIDE_FLOW) / width;
    u[2 * k + 1] = side * SIDE_FLOW / width;
    p[k] = -i;
  }
  return u && mask && p ? SVE_OK : SVE_ERR_MEMORY;
}

static sve_status open_tee(sve_context *caller, const char *tool, void *is_cropped, sve_series **series)
{
  sve_settings *settings = NULL;
  sve_status status = sve_settings_create(caller, tool, &settings);
  status = status ? status : sve_settings_set(caller, settings, "Mask", "mask");
  if (status == SVE_OK && !is_cropped)
    status =
        sve_settings_set(caller, settings, "Sections", "in=0.0045,0.003; on=0.026,0.004; side=0.015,0.016");
  status = status ? status
                  : sve_series_create(caller,
                                      &(sve_source){.n_frames = 1, .user_data = is_cropped, .read = read_tee},
                                      settings, series);
  sve_settings_destroy(settings);
  return status;
}

static const double *column(const sve_data *data, const char *name)
{
  const sve_array *array = sve_data_array(data, name, SVE_AT_POINTS);
  CHECK(array != NULL);
  return array ? array->values : NULL;
}

static void test_sections(void)
{
  sve_series *series = NULL;
  sve_data summary = {0};
  CHECK_OK(open_tee(context, "VesselSections", NULL, &series));
  CHECK_FAILS(sve_series_vessel_sections(context, NULL, NULL, NULL, &summary, NULL, NULL), SVE_ERR_INPUT, "");
  CHECK_FAILS(sve_series_vessel_sections(context, series, NULL, NULL, NULL, NULL, NULL), SVE_ERR_INPUT,
              "needs");
  CHECK_FAILS(sve_series_center_line(context, series, NULL, &summary), SVE_ERR_INPUT, "CenterLine");
  CHECK_FAILS(sve_series_center_line(context, NULL, NULL, &summary), SVE_ERR_INPUT, "");
  CHECK_OK(sve_series_vessel_sections(context, series, NULL, NULL, &summary, NULL, NULL));
  const double flows[] = {INFLOW, INFLOW - SIDE_FLOW, SIDE_FLOW};
  for (int k = 0; k < 3; ++k) {
    CHECK(column(&summary, "Branch")[k] == k + 1);
    CHECK_NEAR(column(&summary, "Diameter [mm]")[k], 5 + 2 * RIM, 0.03);
    CHECK_NEAR(column(&summary, "Mean flow [mL/s/m]")[k] * 1e-6 / flows[k], 1, 0.03);
  }
  CHECK_NEAR(column(&summary, "Peak drop [Pa]")[1], 26 - 4.5, 0.03);
  CHECK(strcmp(sve_data_note(&summary, "Section")->texts[2], "side") == 0);
  sve_data_release(&summary);
  sve_series_destroy(series);
}

static sve_status run_all(sve_context *caller, void *is_cropped)
{
  sve_series *of_line = NULL, *of_sections = NULL;
  sve_data r[5] = {0};
  sve_status status = open_tee(caller, "CenterLine", is_cropped, &of_line);
  status = status ? status : sve_series_center_line(caller, of_line, NULL, &r[4]);
  status = status ? status : open_tee(caller, "VesselSections", is_cropped, &of_sections);
  status =
      status ? status : sve_series_vessel_sections(caller, of_sections, NULL, &r[0], &r[1], &r[2], &r[3]);
  CHECK(status == SVE_OK || r[0].n_arrays + r[1].n_arrays + r[2].n_arrays + r[3].n_arrays == 0);
  for (int k = 0; k < 5; ++k)
    sve_data_release(&r[k]);
  sve_series_destroy(of_line);
  sve_series_destroy(of_sections);
  return status;
}

int main(void)
{
  CHECK(sve_context_create(&context) == SVE_OK);
  test_sections();
  check_every_allocation(context, run_all, &(bool){true});
  sve_context_destroy(context);
  return 0;
}
