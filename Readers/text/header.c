/* What the lines above the numbers say. */
#include "text/table.h"

/* What follows `key =` or `key:`; NULL if the text has neither. */
static sve_span value_of(sve_span text, const char *key)
{
  while (text.n > 0) {
    const int64_t at = sve_span_find_word(text, key);
    text = span_skip(span_from(text, at + (int64_t)strlen(key)), " \t");
    if (is_among(span_char(text, 0), "=:"))
      return (sve_span){text.at + 1, text.n - 1};
  }
  return (sve_span){0};
}

static sve_span first_word(sve_span text)
{
  text = span_skip(text, " \t\"");
  const sve_span word = span_until(text, sve_span_find_any(text, " \t\n\";}="));
  const bool runs_on = span_char(text, word.n) == '='; /* I=3,J=4 */
  return span_trim(runs_on ? span_until(word, sve_span_find_any(word, ",")) : word, ",");
}

static double first_number(sve_span text, double otherwise)
{
  const sve_cell cell = sve_read_cell(first_word(text));
  return cell.kind == SVE_NUMBER ? cell.value : otherwise;
}

static double number_of(sve_span text, const char *key, double otherwise)
{
  return first_number(value_of(text, key), otherwise);
}

static int line_of(sve_span text, const char *place)
{
  int line = 1;
  for (const char *c = text.at; c < place; ++c)
    line += *c == '\n';
  return line;
}

/* VARIABLES = "x", "y" ..., which may go on over lines that start with a quote. */
static void read_variables(sve_span list, sve_names *names)
{
  int64_t end = sve_span_find_any(list, "\n");
  while (span_starts(span_skip(span_from(list, end), " \t\n,"), "\""))
    end += 1 + sve_span_find_any(span_from(list, end + 1), "\n");
  list = span_until(list, end);
  list = span_until(list, sve_span_find_word(list, "zone"));
  list = span_trim(span_until(list, sve_span_find_word(list, "datasetauxdata")), " \t\n,;");
  sve_cells cells = {0};
  if (sve_span_find_any(list, "\"") == list.n)
    sve_split_names(list, ",", &cells);
  else
    while ((list = span_skip(list, " \t\n,;")).n > 0 && cells.n <= SVE_MOST_COLUMNS) {
      const bool quoted = list.at[0] == '"';
      list = span_from(list, quoted);
      const int64_t length = sve_span_find_any(list, quoted ? "\"" : " \t\n,;");
      cells.at[cells.n++] = span_trim(span_until(list, length), " \t");
      list = span_from(list, length + 1);
    }
  sve_name_cells(&cells, names);
}

static sve_status read_tecplot(sve_table *table, sve_span text)
{
  const sve_span variables = value_of(text, "variables");
  if (variables.at) {
    table->program = SVE_TECPLOT;
    table->names_line = line_of(text, variables.at);
    read_variables(variables, &table->names);
  }
  table->pixel_size = 1e-6 * number_of(text, "micrometersperpixelx", 0);
  table->pulse_gap = 1e-6 * number_of(text, "microsecondsperdeltat", 0);
  const sve_span zone = span_from(text, sve_span_find_word(text, "zone"));
  table->stated.announced = number_of(zone, "i", 0) * number_of(zone, "j", 1) * number_of(zone, "k", 1);
  table->stated.time = number_of(zone, "solutiontime", NAN);
  static const char *const keys[] = {"f", "datapacking", "zonetype"};
  for (int k = 0; k < 3; ++k) {
    const sve_span value = first_word(value_of(zone, keys[k]));
    table->blocks |= sve_span_is(value, "block");
    if (span_starts(value, "fe") || sve_span_find(zone, "cellcentered") < zone.n)
      return sve_fail(
          table->context, SVE_ERR_UNSUPPORTED,
          "Line %d starts a zone of finite elements or cell values. Open it with ParaView's Tecplot reader.",
          line_of(text, zone.at));
  }
  return SVE_OK;
}

/* #DaVis 8.1.6 2D-vector 32 64 64 "position" "mm" "position" "mm" "velocity" "m/s"
 * #DaVis 10.2 2C vector field 4 545 740 "x [mm]";"y [mm]";"Vx [m/s]";"Vy [m/s]" */
static void read_davis(sve_table *table, sve_span line)
{
  table->program = SVE_DAVIS;
  const int64_t quote = sve_span_find_any(line, "\"");
  sve_cells cells;
  sve_split_cells(span_until(line, quote), " ", &cells);
  int numbers = 0; /* After the last word: the step in pixels, then the grid's sizes. */
  while (numbers < cells.n && sve_read_cell(cells.at[cells.n - 1 - numbers]).kind == SVE_NUMBER)
    ++numbers;
  table->stated.announced =
      numbers == 3 ? first_number(cells.at[cells.n - 1], 0) * first_number(cells.at[cells.n - 2], 0) : 0;
  sve_split_names(span_from(line, quote), ";", &cells);
  if (sve_read_name(cells.at[0]).unit.n > 0)
    sve_name_cells(&cells, &table->names);
  else if (cells.n >= 6) {
    table->length_unit = cells.at[1];
    table->velocity_unit = cells.at[cells.n - 1];
  }
}

/* GridSize:{Width=73, Height=59}, and TimeStamp:#12, 0.11 s or a bare number. */
static void read_dantec(sve_table *table, sve_span text)
{
  table->program = SVE_DANTEC;
  sve_span grid = value_of(text, "gridsize"), stamp = value_of(text, "timestamp");
  grid = span_until(grid, sve_span_find_any(grid, "\n"));
  table->stated.announced =
      number_of(grid, "width", 0) * number_of(grid, "height", 0) * number_of(grid, "depth", 1);
  stamp = span_skip(stamp, " \t\"");
  if (span_starts(stamp, "#"))
    stamp = span_skip(span_from(stamp, sve_span_find_any(stamp, " ")), " \t\"");
  const sve_span unit = first_word(span_from(stamp, first_word(stamp).n));
  table->stated.time = first_number(stamp, NAN) * (sve_span_is(unit, "ms")   ? 1e-3
                                                   : sve_span_is(unit, "us") ? 1e-6
                                                                             : 1);
}

/* "conversion factor xy (px -> m): 0.5" names the unit of the rows; a factor of 1 means no calibration. */
static sve_span converted_unit(sve_span text, const char *lead, const char *uncalibrated)
{
  text = span_from(text, sve_span_find(text, lead) + (int64_t)strlen(lead));
  const int64_t end = sve_span_find(text, "):");
  return first_number(span_from(text, end + 2), 0) == 1 ? span_of(uncalibrated)
                                                        : span_until(text, end < text.n ? end : 0);
}

static bool names_a_position(const sve_cells *cells)
{
  int axes = 0;
  for (int k = 0; k < cells->n; ++k) {
    const sve_name name = sve_read_name(cells->at[k]);
    axes += name_is(&name, "x y z");
  }
  return cells->n >= 4 && axes >= 2;
}

static bool are_units(const sve_cells *cells)
{
  int units = 0;
  for (int k = 0; k < cells->n; ++k)
    units += sve_states_unit(cells->at[k]);
  return units >= 4;
}

/* The last line that names coordinates, with a line of units below it if there is one. Failing that, a last
 * line that is separated as the rows are. */
static void find_names(sve_table *table, const sve_lines *header, const char *separator)
{
  sve_cells cells, units = {0};
  bool last_line = true;
  for (int i = header->n - 1; i >= 0; --i) {
    const sve_span line = span_skip(header->at[i], "#%!/ ");
    if (span_skip(line, " \t,;\"-=").n == 0)
      continue;
    int filled = 0;
    if (separator[0] != ' ' && last_line && line.n == header->at[i].n) {
      sve_split_cells(line, separator, &cells);
      for (int k = 0; k < cells.n; ++k)
        filled += cells.at[k].n > 0;
      table->names_line = i + 1;
    }
    last_line = false;
    sve_split_names(line, separator, &cells);
    const bool found = names_a_position(&cells);
    if (found || (filled >= 4 && table->program != SVE_PIVLAB))
      sve_name_cells(&cells, &table->names);
    if (found) {
      for (int c = 0; c < cells.n && c < units.n; ++c)
        table->names.at[c].unit = units.at[c];
      table->names_line = i + 1;
      return;
    }
    if (!are_units(&cells))
      sve_split_cells(line, " ", &cells);
    if (are_units(&cells))
      units = cells;
  }
}

/* Copies the first lines into the table, which outlives the file's text, with a line feed after each. */
static sve_status keep_header(sve_table *table, const sve_lines *lines, sve_lines *header, sve_span *text)
{
  for (int i = 0; i < header->n; ++i)
    text->n += lines->at[i].n + 1;
  char *to = SVE_TAKE(&table->pool, text->n, char);
  header->at = SVE_TAKE(&table->pool, header->n, sve_span);
  SVE_TRY(sve_pool_check(table->context, &table->pool));
  text->at = to;
  for (int i = 0; i < header->n; ++i) {
    header->at[i] = (sve_span){memcpy(to, lines->at[i].at, lines->at[i].n), lines->at[i].n};
    to += lines->at[i].n;
    *to++ = '\n';
  }
  return SVE_OK;
}

sve_status sve_read_header(sve_table *table, const sve_lines *lines, int n_lines, const char *row_separator)
{
  sve_lines header = {.n = n_lines};
  sve_span text = {0};
  SVE_TRY(keep_header(table, lines, &header, &text));
  table->names.n = 0;
  table->names_line = 1;
  SVE_TRY(read_tecplot(table, text));
  for (int i = 0; i < header.n && table->names.n == 0; ++i)
    if (span_starts(span_skip(header.at[i], " \t"), "#davis")) {
      read_davis(table, span_trim(header.at[i], " \t"));
      table->names_line = i + 1;
    }
  if (sve_span_find(text, ">>*header*<<") < text.n)
    read_dantec(table, text);
  if (sve_span_find(text, "conversion factor xy") < text.n) {
    table->program = SVE_PIVLAB;
    table->length_unit = converted_unit(text, "(px -> ", "px");
    table->velocity_unit = converted_unit(text, "(px/frame -> ", "px/frame");
  }
  if (table->names.n == 0)
    find_names(table, &header, row_separator);
  if (table->stated.announced > SVE_MOST_VECTORS)
    return SVE_REFUSE(
        table,
        "The header, in lines 1 to %d, announces %g vectors, more than the limit of %d. Export a "
        "part of the field.",
        n_lines, table->stated.announced, SVE_MOST_VECTORS);
  return SVE_OK;
}
