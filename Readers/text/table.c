/* From a file to its vectors, row by row. */
#include "text/table.h"

#include "common/files.h"

#include <stdarg.h>
#include <stdio.h>

/* More than the longest line, in any encoding. */
enum { START_BYTES = 4 * SVE_LONGEST_LINE + 16 };

/* Some programs write a huge number for a value that they lack. */
static const double LARGEST_VALUE = 1e100;

void sve_doubt(sve_table *table, const char *code, const char *format, ...)
{
  for (int k = 0; k < table->n_doubts; ++k)
    if (strcmp(table->doubts[k].code, code) == 0 || k + 1 == sizeof table->doubts / sizeof *table->doubts)
      return;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(table->doubts[table->n_doubts].text, sizeof table->doubts->text, format, arguments);
  va_end(arguments);
  table->doubts[table->n_doubts++].code = code;
}

sve_label sve_describe_column(const sve_table *table, const sve_column *column)
{
  sve_label label = {""};
  sve_append(label.text, sizeof label.text, "column %d", (int)(column - table->columns) + 1);
  if (column->name.text.n > 0)
    sve_append(label.text, sizeof label.text, " (%s)", sve_quote(column->name.text).text);
  return label;
}

static bool are_known(const sve_table *table, int first_role, int row)
{
  for (int role = first_role; role < first_role + 3; ++role)
    if (table->of[role] && !(fabs(table->of[role]->values[row]) < LARGEST_VALUE))
      return false;
  return true;
}

/* Some programs blank the position of an invalid vector too. Those rows are as good as missing. */
static sve_status drop_rows_without_position(sve_table *table)
{
  int kept = 0;
  for (sve_part *part = table->parts; part < table->parts + table->n_parts; ++part) {
    const int first = kept, end = part->first + part->count;
    for (int row = part->first; row < end; ++row)
      if (are_known(table, SVE_X, row)) {
        for (int c = 0; kept < row && c < table->n_columns; ++c)
          table->columns[c].values[kept] = table->columns[c].values[row];
        table->lines[kept++] = table->lines[row];
      } else if ((table_has_velocity(table) && are_known(table, SVE_U, row)) ||
                 (kept == first && row + 1 == end))
        return SVE_REFUSE(table, "Line %d has a vector but no position. Mend or delete it.",
                          table->lines[row]);
    part->announced -= part->count - (kept - first);
    part->first = first;
    part->count = kept - first;
  }
  table->n_rows = kept;
  return SVE_OK;
}

static sve_status read_vectors(sve_table *table, sve_pool *scratch, const char *path, bool start_only)
{
  sve_lines lines;
  SVE_TRY(
      sve_load_lines(table->context, scratch, path, START_BYTES, &lines)); /* Refuses a foreign file soon. */
  if (!start_only && lines.is_partial)
    SVE_TRY(sve_load_lines(table->context, scratch, path, INT64_MAX, &lines));
  table->ends_in_line_break = lines.ends_in_line_break;
  table->ends_in_velocity = sve_has_suffix(path, "_u.xy"); /* OpenFOAM lists the fields there. */
  SVE_TRY(sve_read_columns(table, &lines));
  sve_pool_release(scratch);
  sve_name_myptv_columns(table, path);
  SVE_TRY(sve_find_roles(table));
  const sve_column *last = &table->columns[table->n_columns - 1];
  if (!table->ends_in_line_break && table_role(table, last) < SVE_FLAG && looks_cut(last->lengths))
    sve_doubt(table, "cut number", SVE_CUT_NUMBER);
  SVE_TRY(drop_rows_without_position(table));
  SVE_TRY(sve_find_parts(table));
  SVE_TRY(sve_find_scales(table));
  SVE_TRY(sve_read_uncertainty(table));
  SVE_TRY(sve_scale_tracks(table));
  table->velocity = SVE_TAKE(&table->pool, 3 * (int64_t)table->n_rows, double);
  SVE_TRY(sve_pool_check(table->context, &table->pool));
  sve_read_valid_vectors(table);
  bool any_valid = false;
  for (int64_t row = 0; row < table->n_rows; ++row) {
    for (int c = 0; c < 3; ++c)
      table->velocity[3 * row + c] *= table->scales[SVE_U + c];
    any_valid |= !isnan(table->velocity[3 * row]);
  }
  if (!any_valid)
    sve_doubt(table, "no valid vector", "No vector is valid. Check FlagColumn, FlagMeaning and ZeroVectors.");
  return SVE_OK;
}

sve_status sve_table_read(sve_context *context, const char *path, const sve_settings *settings,
                          bool start_only, sve_table **table)
{
  sve_table *built = sve_object_create(context, sizeof *built);
  sve_status status = SVE_ERR_MEMORY;
  if (built) {
    built->context = context;
    built->settings = settings;
    sve_pool scratch = {0};
    status = read_vectors(built, &scratch, path, start_only);
    sve_pool_release(&scratch);
  }
  return SVE_DELIVER(status, built, table, sve_table_destroy);
}

void sve_table_destroy(sve_table *table)
{
  if (table)
    sve_pool_release(&table->pool);
}
