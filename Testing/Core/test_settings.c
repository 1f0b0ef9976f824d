#include "support/check.h"

#include <sve/settings.h>
#include <sve/units.h>

#include <math.h>
#include <string.h>

#define CHECK_TEXT(settings, name, text) CHECK(strcmp(sve_settings_text(settings, name), text) == 0)

/* `pairs` holds names and texts in turn. */
static sve_settings *create(sve_context *context, const char *tool, const char *const *pairs)
{
  sve_settings *settings;
  CHECK_OK(sve_settings_create(context, tool, &settings));
  for (; *pairs; pairs += 2)
    CHECK_OK(sve_settings_set(context, settings, pairs[0], pairs[1]));
  return settings;
}
#define CREATE(tool, ...) create(context, tool, (const char *const[]){__VA_ARGS__, NULL})

static void test_table(sve_context *context)
{
  const sve_setting *row;
  for (int t = 0; sve_tool_name(t); ++t) {
    sve_settings *settings = CREATE(sve_tool_name(t), NULL);
    CHECK_OK(sve_settings_check(context, settings));
    for (int k = 0; (row = sve_tool_setting(sve_tool_name(t), k)); ++k) {
      CHECK(sve_settings_describe(settings, row->name) == row && row->group && row->help);
      if (row->when.setting)
        CHECK_OK(sve_settings_set(context, settings, row->when.setting, row->when.value));
    }
    sve_settings_destroy(settings);
  }
  const char *const units[] = {[SVE_LENGTH] = "LengthUnit",
                               [SVE_SPEED] = "VelocityUnit",
                               [SVE_TIME] = "TimeUnit",
                               [SVE_PRESSURE] = "PressureUnit"};
  sve_settings *settings = CREATE("StokesEstimator", NULL);
  for (sve_dimension d = SVE_LENGTH; d <= SVE_PRESSURE; ++d)
    for (const sve_choice *choice = sve_settings_describe(settings, units[d])->choices; choice->text;
         ++choice)
      CHECK(sve_unit_size(d, choice->text) > 0);
  sve_settings_destroy(settings);
  CHECK_FAILS(sve_settings_create(context, "Estimator", &settings), SVE_ERR_INPUT, "no tool 'Estimator'");
}

static void test_values(sve_context *context)
{
  sve_settings *s = CREATE("VirtualWorkEnergyEstimator", "Gravity", "1.25e-3, .5 -9.", "TimeScheme",
                           "bdf2-midpoint", "Periodic", "on", "WallLabels", "4,5,6,7", "Mask", "None");
  const double *gravity = sve_settings_numbers(s, "Gravity");
  CHECK(gravity[0] == 1.25e-3 && gravity[1] == 0.5 && gravity[2] == -9);
  CHECK(sve_settings_number(s, "TimeScheme") == 4 && sve_settings_number(s, "Periodic") == 1);
  CHECK(sve_settings_count(s, "WallLabels") == 4 && sve_settings_numbers(s, "WallLabels")[3] == 7);
  CHECK(!sve_settings_is_set(s, "Mask") && isnan(sve_settings_number(s, "Colour")));
  CHECK(!sve_settings_describe(s, "NoiseSamples") && sve_settings_number(s, "NoiseSamples") == 128);

  const char *const unread[] = {"1,5", "",    "1.2.3", "1e",   "e5",  "-",
                                ".",   ".-5", "1e5x",  "0x10", "nan", "1 kg"};
  for (size_t k = 0; k < sizeof unread / sizeof *unread; ++k)
    CHECK_FAILS(sve_settings_set(context, s, "Density", unread[k]), SVE_ERR_INPUT, "Density");
  CHECK_FAILS(sve_settings_set(context, s, "PressureUnit", "bar"), SVE_ERR_INPUT, "Pa, kPa, mmHg");
  CHECK_FAILS(sve_settings_set(context, s, "Flow", "1"), SVE_ERR_INPUT, "no setting 'Flow'");

  const struct {
    const char *name, *words;
    double value;
  } wrong[] = {{"Density", "0 or more", -1}, {"Density", "finite", NAN},
               {"Viscosity", "above 0", 0},  {"TimeStep", "time between frames", -1},
               {"TimeUnit", "choices", 2},   {"CacheSize", "whole", 0.5}};
  for (size_t k = 0; k < sizeof wrong / sizeof *wrong; ++k) {
    CHECK_OK(sve_settings_set_numbers(context, s, wrong[k].name, 1, &wrong[k].value));
    CHECK_FAILS(sve_settings_check(context, s), SVE_ERR_INPUT, wrong[k].words);
    sve_settings_unset(s, wrong[k].name);
  }
  CHECK_OK(sve_settings_set(context, s, "YieldStress", "-1"));
  CHECK_OK(sve_settings_check(context, s));
  CHECK_OK(sve_settings_set(context, s, "ViscosityModel", "Casson"));
  CHECK_FAILS(sve_settings_check(context, s), SVE_ERR_INPUT, "YieldStress is -1");
  sve_settings_destroy(s);
}

static void test_record(sve_context *context)
{
  sve_settings *s = CREATE("StokesEstimator", "Velocity", "U", "InvertMask", "on", "PressureUnit", "mmHg",
                           "Density", "1060", "ViscosityModel", "Casson", "VoxelSize", "1 2 3");
  CHECK_OK(sve_settings_set_array(context, s, "Mask", "Solid", SVE_AT_CELLS));
  sve_data data = {0}, passed = {0};
  CHECK_OK(sve_settings_record(context, s, &data));
  CHECK(data.n_notes == 43 && sve_data_note(&data, "SVE_VoxelSize")->numbers[2] == 3);
  sve_settings_destroy(s);

  s = CREATE("VoxelMeasurement", "VoxelSize", "4 5 6");
  CHECK_OK(sve_settings_inherit(context, s, &data));
  CHECK_TEXT(s, "PressureUnit", "mmHg");
  CHECK(sve_settings_location(s, "Mask") == SVE_AT_CELLS && sve_settings_number(s, "InvertMask") == 1);
  CHECK_OK(sve_settings_record(context, s, &passed));
  CHECK(passed.n_notes == data.n_notes && sve_data_note(&passed, "SVE_Density")->numbers[0] == 1060);
  CHECK(sve_data_note(&passed, "SVE_VoxelSize")->numbers[2] == 0);
  sve_settings_destroy(s);

  s = CREATE("WallShearStress", "PressureUnit", "Pa", "Viscosity", "0.001", "Mask", "Fluid");
  CHECK_OK(sve_settings_inherit(context, s, &data));
  CHECK_TEXT(s, "PressureUnit", "Pa");
  CHECK_TEXT(s, "ViscosityModel", "Newtonian");
  CHECK(sve_settings_number(s, "InvertMask") == 0 && sve_settings_number(s, "Density") == 1060);
  sve_settings_destroy(s);

  s = CREATE("StokesEstimator", "Velocity", "U", "Density", "1000");
  CHECK_OK(sve_settings_warn_of_record(context, s, &data));
  CHECK(strstr(sve_context_warning(context, 0)->text, "here: Mask, InvertMask, ViscosityModel. Set"));
  CHECK_OK(sve_data_add_note(context, &data,
                             (sve_note){.name = "SVE_LengthUnit", .count = 1, .numbers = &(double){2}}));
  CHECK_OK(sve_settings_inherit(context, s, &data));
  CHECK_FAILS(sve_settings_check(context, s), SVE_ERR_INPUT, "LengthUnit is none of its choices");
  sve_settings_destroy(s);
  sve_data_release(&data);
  sve_data_release(&passed);
}

static sve_status record_and_inherit(sve_context *context, void *given)
{
  sve_settings *copy;
  sve_data data = {0};
  sve_status status = sve_settings_copy(context, given, &copy);
  CHECK(status != SVE_OK || sve_settings_equal(copy, given));
  status = status ? status : sve_settings_set(context, copy, "Density", "1060");
  status = status ? status : sve_settings_record(context, copy, &data);
  status = status ? status : sve_settings_warn_of_record(context, given, &data);
  CHECK(status != SVE_OK || !sve_settings_equal(copy, given));
  sve_data_release(&data);
  sve_settings_destroy(copy);
  return status;
}

int main(void)
{
  sve_context *context;
  CHECK(sve_context_create(&context) == SVE_OK);
  test_table(context);
  test_values(context);
  test_record(context);
  sve_settings *settings = CREATE("PressureDrop", "Mask", "Fluid");
  check_every_allocation(context, record_and_inherit, settings);
  sve_settings_destroy(settings);
  sve_context_destroy(context);
  return 0;
}
