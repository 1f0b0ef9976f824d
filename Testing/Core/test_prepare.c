/* The tools that work on one frame, through their public headers. */
#include "data/domain.h"
#include "support/check.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sve/compare.h>
#include <sve/prepare.h>
#include <sve/reference.h>

static sve_context *context;

static bool warned(const char *words)
{
  const sve_warning *warning = sve_context_warning(context, 0);
  const bool found = warning && strstr(warning->text, words);
  sve_context_clear_warnings(context);
  return found;
}

enum { SIDE = 16, VOXELS = SIDE * SIDE * SIDE };
typedef enum { MASKED, ZEROS, TISSUE, AIR, N_BACKGROUNDS } background;

/* Whether `words` are said of a pipe flow along `axis` that peaks at 0.7 VENC, stored between `low` and
 * `high`. */
static bool judge(const double axis[3], background outside, double low, double high, const char *range,
                  const char *words)
{
  static double stored[VOXELS][3];
  for (int i = 0; i < VOXELS; ++i) {
    const int place[3] = {i % SIDE, i / SIDE % SIDE, i / (SIDE * SIDE)};
    double along = 0, square = 0;
    for (int c = 0; c < 3; ++c) {
      along += (place[c] - 7.5) * axis[c];
      square += pow(place[c] - 7.5, 2);
    }
    const double speed = 0.7 * (1 - (square - along * along) / 25);
    for (int c = 0; c < 3; ++c) {
      const double random = 2 * fmod(1e4 * fabs(sin(3 * i + c + 1)), 1) - 1;
      const double phase = speed < 0 && outside == AIR
                               ? random
                               : fmax(speed, 0) * axis[c] + (outside >= TISSUE ? 0.03 * random : 0);
      stored[i][c] = speed > 0 || outside >= TISSUE ? low + (high - low) * (1 + phase) / 2
                     : outside == ZEROS             ? 0
                                                    : NAN;
    }
  }
  const sve_data frame = {.geometry = {.counts = {SIDE, SIDE, SIDE}, .spacing = {1, 1, 1}},
                          .n_arrays = 1,
                          .arrays = &(sve_array){.name = "Velocity", .components = 3, .values = stored}};
  sve_settings *settings;
  sve_data result = {0};
  CHECK_OK(sve_settings_create(context, "PrepareVelocity", &settings));
  CHECK_OK(sve_settings_set(context, settings, "VENC", "1,1,1"));
  CHECK_OK(sve_settings_set(context, settings, "PhaseToVelocity", "on"));
  CHECK_OK(sve_settings_set(context, settings, "PhaseRange", range));
  CHECK_OK(sve_prepare_velocity(context, &frame, settings, &result));
  sve_data_release(&result);
  sve_settings_destroy(settings);
  return warned(words);
}

static void test_phase_ranges(void)
{
  const double axes[][3] = {
      {0, 0, 1}, {-1, 0, 0}, {2. / 7, 3. / 7, 6. / 7}, {sqrt(1. / 3), sqrt(1. / 3), sqrt(1. / 3)}};
  for (int a = 0; a < 4; ++a)
    for (background outside = MASKED; outside < N_BACKGROUNDS; ++outside) {
      CHECK(!judge(axes[a], outside, -4096, 4096, "-4096,4096", ""));
      CHECK(!judge(axes[a], outside, 0, 4095, "0,4096", ""));
      CHECK(!judge(axes[a], outside, -acos(-1), acos(-1), "-3.14,3.14", ""));
      CHECK(judge(axes[a], outside, -acos(-1), acos(-1), "-4096,4096", "reaches"));
      CHECK(judge(axes[a], outside, -4096, 4096, "-3.14,3.14", "reaches"));
      /* Along the diagonal an offset is a flow like any other, unless there is a background to tell. */
      if (a < 3 || outside >= TISSUE) {
        CHECK(judge(axes[a], outside, 0, 4095, "-4096,4096", "PhaseRange"));
        CHECK(judge(axes[a], outside, -4096, 4096, "0,4096", "PhaseRange"));
        CHECK(judge(axes[a], outside, -2048, 2048, "-2048,4096", "PhaseRange"));
      }
      CHECK(judge(axes[a], outside, -2048, 2048, "-4096,4096", "wraps") == (outside == AIR));
    }
}

static int64_t mask_for(int64_t frame, int64_t n_masks, const double *mask_times)
{
  static const double times[] = {0, 0.04, 0.08, 0.12, 0.16};
  int64_t found;
  return sve_prepare_mask_frame(context, 5, times, n_masks, mask_times, frame, &found) == SVE_OK ? found : -1;
}

static void test_moving_masks(void)
{
  CHECK(mask_for(3, 1, NULL) == 0 && !warned(""));
  CHECK(mask_for(3, 7, (double[]){-0.04, 0, 0.04, 0.08, 0.1201, 0.16, 0.2}) == 4 && !warned(""));
  CHECK(mask_for(3, 5, NULL) == 3 && warned("in order"));
  CHECK(mask_for(1, 5, (double[]){0, 40, 80, 120, 160}) == 1 && warned("in order"));
  CHECK(mask_for(3, 3, (double[]){0, 0.09, 0.17}) == 1 && warned("nearest"));
  CHECK(mask_for(3, 4, NULL) == -1 && strstr(sve_context_message(context), "cannot be paired"));
  CHECK(mask_for(3, 3, (double[]){0, 0.02, 0.04}) == -1);
  CHECK(mask_for(5, 5, NULL) == -1);
}

/* A mesh of the cube of side 0.01 masks an image of a pipe of that width, which is repaired and compared. */
static sve_status run_tools(sve_context *given, void *fluid_voxels)
{
  static const char *const tools[] = {"ReferenceFlow", "ReferenceFlow", "FluidMask", "PrepareVelocity",
                                      "CompareFields"};
  static const struct {
    int tool;
    const char *name, *text;
  } values[] = {{0, "Flow", "Beltrami"}, {0, "Grid", "Mesh"},      {0, "Resolution", "2"},
                {1, "Dimension", "3D"},  {1, "Resolution", "4"},   {1, "AspectRatio", "1"},
                {3, "MedianTest", "on"}, {4, "Field", "Velocity"}, {4, "ReferenceField", "PreparedVelocity"}};
  sve_settings *settings[5] = {0};
  sve_data made[6] = {0};
  sve_status status = SVE_OK;
  for (int k = 0; k < 5 && status == SVE_OK; ++k)
    status = sve_settings_create(given, tools[k], &settings[k]);
  for (size_t k = 0; k < sizeof values / sizeof *values && status == SVE_OK; ++k)
    status = sve_settings_set(given, settings[values[k].tool], values[k].name, values[k].text);
  for (int k = 0; k < 5 && status == SVE_OK; ++k)
    status = k < 2    ? sve_reference_frame(given, settings[k], 0, &made[k])
             : k == 2 ? sve_prepare_mask(given, &made[1], &made[0], settings[k], &made[k])
             : k == 3 ? sve_prepare_velocity(given, &made[1], settings[k], &made[k])
                      : sve_compare_data(given, &made[1], &made[3], settings[k], NULL, &made[k], &made[5]);
  if (status == SVE_OK) {
    const double *fraction = sve_data_array(&made[2], "FluidFraction", SVE_AT_POINTS)->values;
    for (int64_t i = 0; fluid_voxels && i < sve_geometry_count(&made[2].geometry, SVE_AT_POINTS); ++i)
      *(double *)fluid_voxels += fraction[i];
    CHECK_BELOW(sve_data_note(&made[4], "RelativeError")->numbers[0], ROUNDING);
  }
  for (int k = 0; k < 6; ++k)
    sve_data_release(&made[k]);
  for (int k = 0; k < 5; ++k)
    sve_settings_destroy(settings[k]);
  return status;
}

/* Both triangles of each square have the value of a quadratic at its centre, from which the points get
 * theirs. */
static sve_status gather_pieces(sve_context *given, void *unused)
{
  (void)unused;
  enum { N = 5, CELLS = 2 * N * N };
  double points[(N + 1) * (N + 1)][3] = {{0}}, values[CELLS][2] = {{0}}, *at_points = NULL;
  int64_t start[CELLS + 1] = {0}, corners[CELLS][3];
  uint8_t types[CELLS];
  for (int cell = 0; cell < CELLS; ++cell) {
    const int i = cell / 2 % N, j = cell / 2 / N, low = i + (N + 1) * j;
    memcpy(corners[cell], (int64_t[]){low, low + N + 2, low + (cell % 2 ? N + 1 : 1)}, sizeof corners[cell]);
    for (int a = 0; a < 3; ++a) {
      const lldiv_t place = lldiv(corners[cell][a], N + 1);
      memcpy(points[corners[cell][a]], (double[]){(double)place.rem, (double)place.quot}, sizeof(double[2]));
    }
    start[cell + 1] = start[cell] + 3;
    types[cell] = SVE_CELL_TRIANGLE;
    values[cell][0] = pow(j + 0.5, 2);
  }
  const sve_data data = {.geometry = {SVE_CELLS, .n_points = (N + 1) * (N + 1), .n_cells = CELLS,
                                      .points = points[0], .cell_types = types, .cell_start = start,
                                      .cell_points = corners[0]}};
  const sve_field velocity = {SVE_AT_CELLS, 2, CELLS, values[0]};
  sve_domain *domain;
  SVE_TRY(sve_domain_create(given, &data, (sve_import_options){.location = SVE_AT_CELLS}, &domain));
  sve_pool pool = {0};
  sve_status status =
      sve_domain_gather(given, &pool, domain, &velocity, SVE_VECTOR, SVE_AT_POINTS, 1, &at_points);
  for (int p = 0; status == SVE_OK && p < (N + 1) * (N + 1); ++p)
    CHECK_NEAR(at_points[2 * p], pow(points[p][1], 2), ROUNDING);
  if (status == SVE_OK)
    status = sve_domain_warn_of_cut(given, domain, &data.geometry, &velocity, 0);
  CHECK(!sve_context_warning(given, 0));
  sve_pool_release(&pool);
  sve_drop(domain);
  return status;
}

int main(void)
{
  CHECK(sve_context_create(&context) == SVE_OK);
  test_phase_ranges();
  test_moving_masks();
  double fluid_voxels = 0;
  CHECK_OK(run_tools(context, &fluid_voxels));
  CHECK_NEAR(fluid_voxels, 2 * 4 * 4, ROUNDING); /* The pipe starts at the cube's centre. */
  check_every_allocation(context, run_tools, NULL);
  sve_context_clear_warnings(context);
  check_every_allocation(context, gather_pieces, NULL);
  sve_context_destroy(context);
  return 0;
}
