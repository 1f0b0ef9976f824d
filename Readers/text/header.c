/* What the lines above the numbers say. */
#include "text/rows.h"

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

static double number_of(sve_span text, const char *key, double otherwise)
{
  return sve_first_number(value_of(text, key), otherwise);
}

static sve_status read_tecplot(sve_table *table, sve_span text)
{
  const char *variables = sve_read_variables(text, &table->names);
  table->program = variables ? SVE_TECPLOT : SVE_ANY_PROGRAM;
  for (const char *c = text.at; variables && c < variables; ++c)
    table->names_line += *c == '\n';
  const double pixel = sve_first_number(sve_tecplot_value(text, "micrometersperpixelx"), 0);
  table->pixel_size[0] = table->pixel_size[2] = 1e-6 * pixel;
  const double height = sve_first_number(sve_tecplot_value(text, "micrometersperpixely"), 0);
  table->pixel_size[1] = 1e-6 * (height > 0 && pixel > 0 ? height : pixel);
  table->pulse_gap = 1e-6 * sve_first_number(sve_tecplot_value(text, "microsecondsperdeltat"), 0);
  sve_zone zone;
  SVE_TRY(sve_read_zone_record(table, text, 1, &zone));
  table->stated = zone.part;
  table->blocks = zone.packing == SVE_BLOCK_PACKING;
  return SVE_OK;
}

/* PIVview: # var 3: 'u' - velocity component X in [m/s] */
static void read_description(sve_table *table, sve_span line)
{
  const int64_t colon = sve_span_find_any(line, ":");
  const double number = sve_first_number(span_from(span_until(line, colon), (int64_t)strlen("var")), 0);
  const sve_span description = span_from(line, colon + 1);
  if (!(number >= 1 && number <= table->names.n + 1 && number <= SVE_MOST_COLUMNS))
    return;
  sve_name *name = &table->names.at[(int)number - 1];
  if (name == table->names.at + table->names.n) {
    *name = sve_read_name(span_trim(sve_first_word(description), "'"));
    ++table->names.n;
  }
  name->description = description;
  const sve_span unit = span_from(description, sve_span_find_any(description, "[") + 1);
  if (name->unit.n == 0)
    name->unit = span_until(unit, sve_span_find_any(unit, "]"));
}

/* OpenFOAM: # U POINT_DATA 154 */
static void read_openfoam(sve_table *table, sve_span line)
{
  sve_cells words;
  sve_split_cells(line, " ", &words);
  if (words.n == 3 && sve_span_is(words.at[1], "point_data face_data"))
    table->stated.announced = sve_first_number(words.at[2], 0);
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
      numbers == 3 ? sve_first_number(cells.at[cells.n - 1], 0) * sve_first_number(cells.at[cells.n - 2], 0)
                   : 0;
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
  const sve_span unit = sve_first_word(span_from(stamp, sve_first_word(stamp).n));
  table->stated.time = sve_first_number(stamp, NAN) * (sve_span_is(unit, "ms")   ? 1e-3
                                                       : sve_span_is(unit, "us") ? 1e-6
                                                                                 : 1);
}

/* conversion factor xy (px -> m): 0.5, conversion factor uv (px/frame -> m/s): 2
 * Their ratio is the pulse gap. Before it knew of m/frame, PIVlab wrote m/s for shifts, and a gap of 1 s. */
static void read_pivlab(sve_table *table, sve_span text)
{
  static const char *const leads[] = {"(px -> ", "(px/frame -> "};
  sve_span units[2];
  double factors[2];
  for (int k = 0; k < 2; ++k) {
    const sve_span rest = span_from(text, sve_span_find(text, leads[k]) + (int64_t)strlen(leads[k]));
    const int64_t end = sve_span_find(rest, "):");
    units[k] = span_until(rest, end < rest.n ? end : 0);
    factors[k] = fabs(sve_first_number(span_from(rest, end + 2), NAN));
  }
  const bool calibrated = factors[0] != 1 || factors[1] != 1;
  table->program = SVE_PIVLAB;
  table->length_unit = calibrated ? units[0] : span_of("px");
  table->velocity_unit = calibrated ? units[1] : span_of("px/frame");
  table->lacks_pulse_gap = factors[0] == factors[1];
}

static bool names_a_position(const sve_cells *cells)
{
  int axes = 0;
  for (int k = 0; k < cells->n; ++k) {
    const sve_name name = sve_read_name(cells->at[k]);
    axes += name_is(&name, "x y z") || (name_is(&name, "0 1 2") && name.text.n > 1);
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

/* Whether words are symbols, such as r, u_z or x/D, rather than those of a title. */
static bool are_symbols(const sve_cells *words)
{
  int symbols = 0, known = 0;
  for (int k = 0; k < words->n; ++k) {
    const sve_name name = sve_read_name(words->at[k]);
    const bool is_known = name_is(&name, "x y z u v w ux uy uz vx vy vz velx vely velz vel0 vel1 id time");
    known += is_known;
    symbols += span_char(name.text, 0) >= 'a' && (is_known || name.text.n <= 2 || sve_is_flag_name(&name) ||
                                                  sve_span_find_any(name.text, "/_[(") < name.text.n);
  }
  return known >= 2 || symbols == words->n;
}

/* The last line that names coordinates, with a line of units below it if there is one. Failing that, a last
 * line that is separated as the rows are, or has a symbol for each column. */
static void find_names(sve_table *table, const sve_lines *header, sve_dialect rows)
{
  const char *separator = rows.separator;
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
    }
    sve_split_names(line, separator, &cells);
    if (last_line && cells.n == rows.filled && !are_units(&cells) && are_symbols(&cells))
      filled = cells.n;
    table->names_line = filled > 0 ? i + 1 : table->names_line;
    last_line = false;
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

sve_span sve_join_lines(sve_pool *pool, const sve_lines *lines, int first, int end)
{
  int64_t n = 0;
  for (int i = first; i < end; ++i)
    n += lines->at[i].n + 1;
  char *text = SVE_TAKE(pool, n, char), *to = text;
  for (int i = first; text && i < end; ++i) {
    memcpy(to, lines->at[i].at, lines->at[i].n);
    to += lines->at[i].n;
    *to++ = '\n';
  }
  return (sve_span){text, n};
}

sve_status sve_read_header(sve_table *table, const sve_lines *lines, int end, sve_dialect rows)
{
  /* Names point into a copy, which outlives the file's text. */
  const sve_span text = table->header = sve_join_lines(&table->pool, lines, 0, end);
  const sve_lines header = {.n = end, .at = SVE_TAKE(&table->pool, end, sve_span)};
  SVE_TRY(sve_pool_check(table->context, &table->pool));
  for (int64_t i = 0, start = 0; i < end; start += lines->at[i++].n + 1)
    header.at[i] = (sve_span){text.at + start, lines->at[i].n};
  table->names.n = 0;
  table->names_line = 1;
  SVE_TRY(read_tecplot(table, text));
  for (int i = 0; i < end; ++i) {
    const sve_span line = span_trim(header.at[i], " \t"), comment = span_skip(line, "# \t");
    if (span_starts(line, "#davis") && table->names.n == 0) {
      read_davis(table, line);
      table->names_line = i + 1;
    } else if (comment.n < line.n && span_starts(comment, "var "))
      read_description(table, comment);
    else if (comment.n < line.n)
      read_openfoam(table, comment);
  }
  if (sve_span_find(text, ">>*header*<<") < text.n)
    read_dantec(table, text);
  if (sve_span_find(text, "conversion factor xy") < text.n)
    read_pivlab(table, text);
  if (table->names.n == 0)
    find_names(table, &header, rows);
  const sve_span hidden = span_skip(value_of(text, "variables"), " ");
  if (table->names.n == 0 && span_starts(hidden, "\""))
    return SVE_REFUSE(table, "In lines 1 to %d, VARIABLES stands inside quotes. Pair the quotes before it.",
                      end);
  if (table->stated.announced > SVE_MOST_VECTORS)
    return SVE_REFUSE(
        table,
        "The header, in lines 1 to %d, announces %g vectors, more than the limit of %d. Export a "
        "part of the field.",
        end, table->stated.announced, SVE_MOST_VECTORS);
  return SVE_OK;
}
