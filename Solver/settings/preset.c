/* Presets: values for the settings that are not set. */
#include "settings/settings.h"

#include <string.h>

static const struct {
  const char *preset, *setting, *value;
} values[] = {
    /* Whole blood at 37 degrees and high shear, over one heartbeat. */
    {"Blood", "Density", "1060"},
    {"Blood", "Viscosity", "0.0035"},
    {"Blood", "PressureUnit", "mmHg"},
    {"Blood", "Periodic", "on"},
};

sve_status sve_settings_apply_preset(sve_context *context, sve_settings *settings)
{
  SVE_REQUIRE(settings);
  for (size_t k = 0; k < sizeof values / sizeof *values; ++k)
    if (strcmp(sve_settings_text(settings, "Preset"), values[k].preset) == 0 &&
        !sve_settings_is_set(settings, values[k].setting))
      SVE_TRY(sve_settings_set(context, settings, values[k].setting, values[k].value));
  return SVE_OK;
}
