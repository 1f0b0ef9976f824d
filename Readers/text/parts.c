/* Which rows make a frame, in a file with several zones or with a column of times. */
#include "text/table.h"

#include <stdlib.h>

/* The corners of one cell. */
enum { FEWEST_ROWS = 4 };

static const char times[] = "time solutiontime physicaltime flowtime timevalue timestamp",
                  numbers[] = "frame frameid framenumber frameno frameindex timestep step snapshot";

typedef struct {
  double key;
  int row, zone;
} keyed_row;

static int compare_rows(const void *first, const void *second)
{
  const keyed_row *a = first, *b = second;
  return a->key < b->key ? -1 : a->key > b->key ? 1 : a->row - b->row;
}

/* The seconds in a column's unit; 0 if it counts frames. */
static double seconds_in(const sve_name *name)
{
  return name_is(name, numbers) ? 0 : span_trim(name->unit, "- ").n == 0 ? 1 : sve_seconds_in(name->unit);
}

static sve_column *find_column(const sve_table *table, const char *quantities)
{
  SVE_EACH_COLUMN (column, table)
    if (name_is(&column->name, quantities) && column->filled && table_role(table, column) == SVE_FLAG &&
        (!name_is(&column->name, "t") || seconds_in(&column->name) > 0))
      return column;
  return NULL;
}

/* NULL if no column gives the time. A bare T may be a temperature, and each row may have a time of its own,
 * as a probe records them; so a column must be named plainly, or be needed to tell the rows apart. */
static sve_status find_time_column(sve_table *table, sve_column **found)
{
  if (sve_column_choice(table, "TimeColumn").n > 0)
    return sve_find_chosen(table, "TimeColumn", found);
  sve_column *column = *found = NULL;
  for (int k = 0; !column && k < 3; ++k)
    column = find_column(table, (const char *[]){times, "t", numbers}[k]);
  if (!column)
    return SVE_OK;
  sve_column *const columns[] = {column, table->of[SVE_X], table->of[SVE_Y], table->of[SVE_Z]};
  int64_t n_times, places = 0, events = 0;
  SVE_TRY(sve_count_distinct(table, 1, columns, &n_times));
  const bool scattered = table->scattered,
             plain = !name_is(&column->name, "t") || column->name.unit.n > 0 ||
                     (column->name.text.at[0] == 't' && (scattered || n_times == 1)),
             few = FEWEST_ROWS * n_times <= table->n_rows;
  if ((few && !plain) || column->word_line) {
    SVE_TRY(sve_count_distinct(table, 3, columns + 1, &places));
    SVE_TRY(sve_count_distinct(table, 4, columns, &events));
  }
  if (column->word_line)
    return plain && (scattered || places < table->n_rows)
               ? SVE_REFUSE(table,
                            "Line %d has %s in %s, which is no number. Give times as numbers, or set "
                            "TimeColumn to none.",
                            column->word_line, column->word.text, sve_describe_column(table, column).text)
               : SVE_OK;
  *found = few && (plain || events > places) ? column : NULL;
  if (!few && plain && scattered)
    sve_doubt(
        table, "merged times",
        "The rows were taken as one frame, though %s has %lld different values. Round those to the times of "
        "frames, or set TimeColumn to none.",
        sve_describe_column(table, column).text, (long long)n_times);
  return SVE_OK;
}

static bool same_place(const sve_table *table, const sve_part *a, const sve_part *b)
{
  for (int k = 0; k < 6; ++k)
    if (table_position(table, k / 2, a->first + k % 2 * (a->count - 1)) !=
        table_position(table, k / 2, b->first + k % 2 * (b->count - 1)))
      return false;
  return true;
}

/* Zones side by side make one frame. Without times, a zone in the place of an earlier one starts the next. */
static int count_earlier(const sve_table *table, int zone, const keyed_row *rows)
{
  for (int k = zone - 1; k >= 0; --k)
    if (same_place(table, &table->parts[k], &table->parts[zone]))
      return (int)rows[table->parts[k].first].key + 1;
  return 0;
}

/* Puts the rows in the order of their keys, and makes a part of each run. */
static sve_status regroup(sve_table *table, sve_pool *scratch, keyed_row *rows, double seconds)
{
  const int n = table->n_rows;
  qsort(rows, n, sizeof *rows, compare_rows);
  int n_parts = 0;
  for (int i = 0; i < n; ++i)
    n_parts += i == 0 || rows[i].key != rows[i - 1].key;
  double *old = SVE_TAKE(scratch, n, double);
  sve_part *parts = SVE_TAKE(&table->pool, n_parts, sve_part), *part = parts;
  int *lines = SVE_TAKE(&table->pool, n, int);
  SVE_TRY(sve_pool_check(table->context, scratch));
  SVE_TRY(sve_pool_check(table->context, &table->pool));
  SVE_EACH_COLUMN (column, table) {
    memcpy(old, column->values, n * sizeof *old);
    for (int i = 0; i < n; ++i)
      column->values[i] = old[rows[i].row];
  }
  for (int i = 0; i < n; ++i) {
    part += i > 0 && rows[i].key != rows[i - 1].key;
    const sve_part *zone = &table->parts[rows[i].zone];
    if (part->count == 0) {
      /* What a zone announces holds unless a column has cut it into frames. */
      *part = n_parts <= table->n_parts ? *zone : (sve_part){0};
      part->first = i;
      part->time = seconds > 0 ? seconds * rows[i].key : NAN;
    } else if (rows[i].zone != rows[i - 1].zone) {
      part->announced += zone->announced;
      part->joins_zones = true;
    }
    part->count = i + 1 - part->first;
    lines[i] = table->lines[rows[i].row];
  }
  table->lines = lines;
  table->parts = parts;
  table->n_parts = n_parts;
  return SVE_OK;
}

static void check_numbers(sve_table *table, const sve_column *column)
{
  const sve_part *parts = table->parts;
  const double *number = column->values;
  for (int k = 2; k < table->n_parts; ++k)
    if (number[parts[k].first] - number[parts[k - 1].first] != number[parts[1].first] - number[0])
      sve_doubt(table, "missing frame",
                "A frame is missing: %s goes %g, %g, %g, but the frames are taken as evenly spaced. Give the "
                "rows a "
                "column of times.",
                sve_describe_column(table, column).text, number[parts[k - 2].first],
                number[parts[k - 1].first], number[parts[k].first]);
}

static sve_status find_parts(sve_table *table, sve_pool *scratch)
{
  bool timed = false; /* Whether the zones differ in their times. */
  for (int z = 1; z < table->n_parts; ++z)
    timed |= table->parts[z].time != table->parts[0].time &&
             !(isnan(table->parts[z].time) && isnan(table->parts[0].time));
  sve_column *column = NULL;
  if (!timed || sve_column_choice(table, "TimeColumn").n > 0)
    SVE_TRY(find_time_column(table, &column));
  if (!column && table->n_parts == 1)
    return SVE_OK;
  keyed_row *rows = SVE_TAKE(scratch, table->n_rows, keyed_row);
  SVE_TRY(sve_pool_check(table->context, scratch));
  const double stated = table->parts[0].time, seconds = column ? seconds_in(&column->name) : timed;
  for (int z = 0; z < table->n_parts; ++z) {
    const sve_part *zone = &table->parts[z];
    const double key = column ? 0 : timed ? zone->time : count_earlier(table, z, rows);
    for (int row = zone->first; row < zone->first + zone->count; ++row) {
      rows[row] = (keyed_row){column ? column->values[row] : key, row, z};
      if (!isfinite(rows[row].key))
        return SVE_REFUSE(table,
                          "Line %d has no time, but others have. Give each row or zone one, or delete it.",
                          table->lines[row]);
    }
  }
  SVE_TRY(regroup(table, scratch, rows, seconds));
  if (table->n_parts == 1 && !isnan(stated))
    table->parts[0].time = stated;
  if (column && seconds == 0)
    check_numbers(table, column);
  if (!column && !timed && table->n_parts > 1 && sve_settings_number(table->settings, "FrameInterval") == 0)
    sve_doubt(table, "zones as frames",
              "The zones have no times of their own, and were taken as %d frames in their order. Set "
              "FrameInterval.",
              table->n_parts);
  return SVE_OK;
}

sve_status sve_find_parts(sve_table *table)
{
  sve_pool scratch = {0};
  const sve_status status = find_parts(table, &scratch);
  sve_pool_release(&scratch);
  return status;
}
