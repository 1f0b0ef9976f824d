/* What makes a table one of particle tracks: a column of ids, and perhaps accelerations. */
#include "text/table.h"

#include "common/tracks.h"

static sve_column *find_spare(const sve_table *table, const char *quantities)
{
  SVE_EACH_COLUMN (column, table)
    if (name_is(&column->name, quantities) && column->filled && !column->word_line &&
        table_role(table, column) == SVE_FLAG)
      return column;
  return NULL;
}

static bool is_whole(const sve_table *table, int column)
{
  return !table->columns[column].word_line && sve_summarise(table, &table->columns[column]).whole;
}

void sve_name_myptv_columns(sve_table *table, const char *path)
{
  enum { SMOOTHED_COLUMNS = 11 };
  const int n = table->n_columns;
  if (table->names.n > 0 || n < 5 || !sve_is_named_as_myptv(path) ||
      sve_column_choice(table, "XColumn").n > 0 || !is_whole(table, 0) || !is_whole(table, n - 1))
    return;
  /* Between z and the frame lie the velocity and the acceleration, or a blob's number for each camera. */
  static const char *const names[] = {"TrackID", "x", "y", "z", "u", "v", "w", "ax", "ay", "az"};
  const bool smoothed = n == SMOOTHED_COLUMNS && !(is_whole(table, 4) && is_whole(table, 5));
  table->names.n = n;
  for (int c = 0; c < n; ++c)
    table->names.at[c] = table->columns[c].name = sve_read_name(span_of(c == n - 1          ? "frame"
                                                                        : c < 4 || smoothed ? names[c]
                                                                                            : ""));
  table->is_myptv = true;
}

sve_status sve_find_track_column(sve_table *table)
{
  if (sve_column_choice(table, "TrackColumn").n > 0)
    SVE_TRY(sve_find_chosen(table, "TrackColumn", &table->track));
  else if (!(table->track = find_spare(table, "trackid track tracknumber trajid traj trajectory trajectoryid "
                                              "particle particleid")) &&
           (!table_has_velocity(table) || find_spare(table, "ax accx accelerationx")))
    table->track = find_spare(table, "id pid"); /* Beside a velocity alone, it may number a grid's nodes. */
  if (table->track && table->track->word_line)
    return SVE_REFUSE(table, "Line %d has %s in %s. Give the tracks numbers.", table->track->word_line,
                      table->track->word.text, sve_describe_column(table, table->track).text);
  table->scattered = table->track || sve_settings_number(table->settings, "ScatteredPoints") != 0;
  static const char *const names[] = {"ax accx accelerationx xacceleration",
                                      "ay accy accelerationy yacceleration",
                                      "az accz accelerationz zacceleration"};
  for (int a = 0; a < 3; ++a)
    table->acceleration[a] = find_spare(table, names[a]);
  return SVE_OK;
}

/* A unit such as mm/s^2 is a speed, squared in its time. */
static sve_status scale_acceleration(sve_table *table, int axis, double gap)
{
  const sve_column *column = table->acceleration[axis];
  const sve_span text = span_trim(column->name.unit, "- ");
  const double speed = table->scales[SVE_U + axis];
  double *scale = &table->acceleration_scales[axis];
  sve_unit unit;
  if (text.n == 0) {
    *scale = speed / gap;
    return SVE_OK;
  }
  const sve_span linear = span_trim(text, "^*2\xc2\xb2");
  if (linear.n == text.n || !sve_read_unit(linear, &unit) || !(unit.metres > 0 && unit.seconds > 0))
    return SVE_REFUSE(
        table,
        "Line %d gives %s in %s, which is no known unit of acceleration. Write one such as m/s^2 "
        "there, or rename the column.",
        table->names_line, sve_describe_column(table, column).text, sve_quote(text).text);
  *scale = copysign(unit.metres / (unit.seconds * unit.seconds), speed);
  return SVE_OK;
}

sve_status sve_scale_tracks(sve_table *table)
{
  const double interval = sve_settings_number(table->settings, "FrameInterval"),
               pulse_gap = sve_settings_number(table->settings, "PulseGap");
  const double gap = table->is_myptv && interval > 0 ? interval : pulse_gap > 0 ? pulse_gap : 1;
  for (int a = 0; table->is_myptv && a < 3; ++a) /* It counts time in frames. */
    table->scales[SVE_U + a] = table->scales[SVE_X + a] / gap;
  if (table->is_myptv && sve_settings_number(table->settings, "LengthUnit") == 0)
    sve_doubt(
        table, "assumed length unit",
        "MyPTV's files state no unit, so the positions were left as they are. Set LengthUnit to that of the "
        "calibration, which is usually mm.");
  if (table->track && (table->is_myptv || !table_has_velocity(table)) && interval == 0 &&
      isnan(table->parts[0].time))
    sve_doubt(table, "assumed frame interval",
              "The tracks have no times, so their velocity is per frame. Set FrameInterval.");
  for (int a = 0; a < 3; ++a)
    if (table->acceleration[a] && table->scattered)
      SVE_TRY(scale_acceleration(table, a, gap));
  return SVE_OK;
}

sve_status sve_add_track_arrays(sve_context *context, const sve_table *table, const int *row_at,
                                sve_data *frame)
{
  sve_column *const *of = table->acceleration;
  const bool accelerated = !of[0] + !of[1] + !of[2] <= 1;
  double *ids = table->track
                    ? sve_data_add_array(context, frame, (sve_array){.name = "TrackID", .components = 1})
                    : NULL;
  double *a = accelerated
                  ? sve_data_add_array(context, frame, (sve_array){.name = "Acceleration", .components = 3})
                  : NULL;
  if ((table->track && !ids) || (accelerated && !a))
    return SVE_ERR_MEMORY;
  for (int64_t i = 0; i < frame->geometry.n_points; ++i) {
    if (ids)
      ids[i] = table->track->values[row_at[i]];
    for (int c = 0; a && c < 3; ++c)
      a[3 * i + c] = of[c] ? of[c]->values[row_at[i]] * table->acceleration_scales[c] : 0;
  }
  return SVE_OK;
}
