/* From the file's units to metres and seconds. */
#include "text/table.h"

/* The user's unit, else the column's, else that of another column of its kind, else the header's. */
static sve_status find_unit(const sve_table *table, int role, sve_unit *unit)
{
  const bool velocity = role >= SVE_U;
  const char *setting = velocity ? "VelocityUnit" : "LengthUnit";
  const bool from_file = sve_settings_number(table->settings, setting) == 0;
  sve_span text = span_of(from_file ? "" : sve_settings_text(table->settings, setting));
  const int first = velocity ? SVE_U : SVE_X, sources[] = {role, first, first + 1};
  for (int k = 0; k < 3 && text.n == 0; ++k)
    text = table->of[sources[k]] ? table->of[sources[k]]->name.unit : text;
  text = text.n > 0 ? text : velocity ? table->velocity_unit : table->length_unit;
  if (!sve_read_unit(text, unit) || (!velocity && unit->seconds > 0))
    return SVE_REFUSE(table, "Line %d gives %s in %s, which is no known unit of %s. Set %s.",
                      table->names_line, sve_describe_column(table, table->of[role]).text,
                      sve_quote(text).text, velocity ? "velocity" : "length", setting);
  return SVE_OK;
}

sve_status sve_find_scales(sve_table *table)
{
  const double given_pixel = sve_settings_number(table->settings, "PixelSize"),
               given_gap = sve_settings_number(table->settings, "PulseGap"),
               gap = given_gap > 0 ? given_gap : table->pulse_gap;
  sve_unit length = {0};
  bool in_pixels = false, per_gap = false, unconverted = false, mislabelled = false;
  for (int role = SVE_X; role < SVE_FLAG; ++role) {
    table->scales[role] = 1;
    if (!table->of[role])
      continue;
    sve_unit unit;
    SVE_TRY(find_unit(table, role, &unit));
    const double pixel = given_pixel > 0 ? given_pixel : table->pixel_size[role % 3];
    const sve_name *name = &table->of[role]->name;
    const bool named_shift = name_is(name, "dx dy dz") || span_starts(span_of(name->quantity), "shift");
    if (role >= SVE_U && unit.seconds > 0 && table->lacks_pulse_gap &&
        sve_settings_number(table->settings, "VelocityUnit") == 0) {
      unit.seconds = 0;
      mislabelled = true;
    }
    /* Units that the file does not state follow from the scales that the user gives. */
    const bool stated = unit.pixels || unit.metres > 0;
    if (role < SVE_U)
      length = unit = stated ? unit : (sve_unit){.metres = !(given_pixel > 0), .pixels = given_pixel > 0};
    else if (!stated)
      unit = length.pixels || given_gap > 0 || named_shift ? length : (sve_unit){.metres = 1, .seconds = 1};
    const bool shift = role >= SVE_U && unit.seconds == 0;
    in_pixels |= unit.pixels;
    per_gap |= shift;
    unconverted |= role >= SVE_U && !stated && !shift && length.metres != 1;
    const double seconds = shift && gap > 0 ? gap : unit.seconds > 0 ? unit.seconds : 1;
    if (!unit.pixels || pixel > 0)
      table->scales[role] = (unit.pixels ? pixel : unit.metres) / seconds;
  }
  if (in_pixels && !(given_pixel > 0 || table->pixel_size[0] > 0))
    sve_doubt(table, "pixels",
              "The file is in pixels, and so is the output. Set PixelSize%s to get m and m/s.",
              per_gap && !(gap > 0) ? " and PulseGap" : "");
  else if (per_gap && !(gap > 0))
    sve_doubt(table, "shifts",
              "The vectors are shifts between two images, not velocities. Set PulseGap to get m/s.%s",
              mislabelled ? " The file calls them m/s, but its two conversion factors are equal, as in "
                            "PIVlab's displacement mode. If the gap was 1 s, set that."
                          : "");
  if (unconverted && !table->is_myptv)
    sve_doubt(table, "velocity without unit",
              "The positions were converted to m, but the velocity has no unit and was left as it is. Set "
              "VelocityUnit.");
  if ((given_pixel > 0 && !in_pixels) || (given_gap > 0 && !per_gap))
    sve_doubt(table, "unused scale",
              "PixelSize or PulseGap has no effect, since the file is calibrated. To overrule it, set "
              "LengthUnit and VelocityUnit to pixels.");
  table->scales[SVE_Y] *= sve_settings_number(table->settings, "FlipY") != 0 ? -1 : 1;
  table->scales[SVE_V] *= sve_settings_number(table->settings, "FlipV") != 0 ? -1 : 1;
  return SVE_OK;
}
