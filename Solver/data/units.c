#include "data/units.h"

#include <math.h>
#include <string.h>

enum { LONGEST_UNIT = 48 };

/* Spellings are in lower case, each between spaces. Pixels and frames have the size 0. */
static const struct {
  sve_dimension dimension;
  const char *spellings;
  double size;
} units[] = {
    {SVE_LENGTH, " m meter meters metre metres ", 1},
    {SVE_LENGTH, " cm centimeter centimeters centimetre centimetres ", 1e-2},
    {SVE_LENGTH, " mm millimeter millimeters millimetre millimetres ", 1e-3},
    {SVE_LENGTH, " um mum micron microns micrometer micrometers micrometre micrometres ", 1e-6},
    {SVE_LENGTH, " nm ", 1e-9},
    {SVE_LENGTH, " km kilometer kilometers kilometre kilometres ", 1e3},
    {SVE_LENGTH, " in inch inches ", 0.0254},
    {SVE_LENGTH, " ft foot feet ", 0.3048},
    {SVE_LENGTH, " px pix pixel pixels vox voxel voxels ", 0},
    {SVE_TIME, " s sec secs second seconds ", 1},
    {SVE_TIME, " ms msec millisecond milliseconds ", 1e-3},
    {SVE_TIME, " us usec microsecond microseconds ", 1e-6},
    {SVE_TIME, " min minute minutes ", 60},
    {SVE_TIME, " h hr hour hours ", 3600},
    {SVE_TIME, " day days ", 86400},
    {SVE_TIME, " frame frames fr dt deltat ", 0},
    {SVE_PRESSURE, " pa ", 1},
    {SVE_PRESSURE, " kpa ", 1e3},
    {SVE_PRESSURE, " mmhg ", 133.322387415},
};

static void lower_case(const char *text, size_t length, char *lower)
{
  for (size_t k = 0; k < length; ++k)
    lower[k] = (char)(text[k] >= 'A' && text[k] <= 'Z' ? text[k] - 'A' + 'a' : text[k]);
}

/* NaN if the word is unknown. */
static double size_of(sve_dimension dimension, const char *word, size_t length)
{
  for (; length > 0 && word[0] == ' '; --length)
    ++word;
  while (length > 0 && word[length - 1] == ' ')
    --length;
  if (length > LONGEST_UNIT || memchr(word, ' ', length))
    return NAN;
  char padded[LONGEST_UNIT + 3] = " ";
  lower_case(word, length, padded + 1);
  padded[length + 1] = ' ';
  for (size_t k = 0; k < sizeof units / sizeof *units; ++k)
    if (units[k].dimension == dimension && strstr(units[k].spellings, padded))
      return units[k].size;
  return NAN;
}

bool sve_parse_unit(const char *text, size_t length, sve_unit *unit)
{
  /* m s^-1, m.s-1, m_s, m per s and mps all mean m/s. */
  static const char *const per_second[] = {"s^-1",   "s**-1",  "s-1",         "second-1", "sec-1",
                                           "_per_s", " per s", " per second", "_s",       "ps"};
  char lower[LONGEST_UNIT + 1] = "";
  if (length == 0 || length > LONGEST_UNIT)
    return false;
  lower_case(text, length, lower);
  size_t end = strcspn(lower, "/");
  double seconds = end < length ? size_of(SVE_TIME, lower + end + 1, length - end - 1) : 0;
  for (size_t k = 0; end == length && k < sizeof per_second / sizeof *per_second; ++k) {
    const size_t n = strlen(per_second[k]);
    if (length > n && strcmp(lower + length - n, per_second[k]) == 0) {
      seconds = 1;
      for (end = length - n; end > 0 && strchr(" .*", lower[end - 1]);)
        --end;
    }
  }
  const double metres = size_of(SVE_LENGTH, lower, end);
  *unit = (sve_unit){metres, seconds, metres == 0};
  return !isnan(metres + seconds);
}

double sve_unit_size(sve_dimension dimension, const char *name)
{
  sve_unit speed;
  if (!name)
    return 0;
  if (dimension != SVE_SPEED)
    return fmax(size_of(dimension, name, strlen(name)), 0);
  return sve_parse_unit(name, strlen(name), &speed) && speed.seconds > 0 ? speed.metres / speed.seconds : 0;
}
