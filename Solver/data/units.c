#include <string.h>
#include <sve/units.h>

static const struct {
  sve_dimension dimension;
  const char *name;
  double size;
} units[] = {
    {SVE_LENGTH, "m", 1},
    {SVE_LENGTH, "cm", 1e-2},
    {SVE_LENGTH, "mm", 1e-3},
    {SVE_LENGTH, "um", 1e-6},
    {SVE_SPEED, "m/s", 1},
    {SVE_SPEED, "cm/s", 1e-2},
    {SVE_SPEED, "mm/s", 1e-3},
    {SVE_SPEED, "um/s", 1e-6},
    {SVE_TIME, "s", 1},
    {SVE_TIME, "ms", 1e-3},
    {SVE_PRESSURE, "Pa", 1},
    {SVE_PRESSURE, "kPa", 1e3},
    {SVE_PRESSURE, "mmHg", 133.322387415},
};

double sve_unit_size(sve_dimension dimension, const char *name)
{
  for (size_t k = 0; name && k < sizeof units / sizeof *units; ++k)
    if (units[k].dimension == dimension && strcmp(units[k].name, name) == 0)
      return units[k].size;
  return 0;
}
