/* How the rows of a file are written, where they start, and the columns that they fill. */
#include "text/rows.h"

#include <limits.h>

enum { SAMPLED_LINES = 101 };

sve_span sve_line_content(sve_span line)
{
  const sve_span start = span_skip(line, " \t,;|\"");
  if (start.n == 0 || is_among(start.at[0], "%!") || span_starts(start, "//") ||
      (start.at[0] == '#' &&
       !sve_span_is(span_until(start, 4), "#n/a #div #ref"))) /* Spreadsheets' errors. */
    return span_of("");
  return memchr(line.at, '#', line.n) ? span_until(line, sve_span_find(line, " # ")) : line;
}

static int count_of(const sve_cells *cells, unsigned kind)
{
  int count = 0;
  for (int k = 0; k < cells->n; ++k)
    count += sve_read_cell(cells->at[k]).kind == kind;
  return count;
}

static int count_filled(const sve_cells *cells)
{
  int n = cells->n;
  while (n > 0 && cells->at[n - 1].n == 0)
    --n;
  return n;
}

/* A row has two coordinates and two components, and may have labels, but no number cut in pieces. */
static bool is_row(const sve_cells *cells)
{
  const int words = count_of(cells, SVE_WORD);
  return cells->n >= 4 + words && count_of(cells, SVE_NUMBER) >= 2 + words;
}

/* Under the wrong separator "16, 32, 0, 0" has numbers too: "16," reads as 16. */
static bool leaves_commas(const sve_cells *cells)
{
  for (int k = 0; k + 1 < cells->n; ++k)
    if (span_char(cells->at[k], cells->at[k].n - 1) == ',')
      return true;
  return false;
}

sve_dialect sve_find_dialect(const sve_lines *lines, int first, int end)
{
  sve_span sample[SAMPLED_LINES];
  int n = 0;
  for (int i = first; i < end && n < SAMPLED_LINES; ++i)
    if ((sample[n] = sve_line_content(lines->at[i])).n > 0) {
      ++n;
      i += end - first > 100 ? (end - first) / 100 + n % 3 : 0; /* Even steps may meet one kind of line. */
    }
  /* A tie goes to the earlier: "0,5, 1,5" is two numbers, and so is "0,5 1,5". */
  static const char *const separators[] = {";", "\t", "|", ", ", " ", ","};
  sve_dialect best = {" ", 0, 0};
  int best_score = 0;
  for (size_t s = 0; s < sizeof separators / sizeof *separators; ++s) {
    struct {
      int score, width, filled;
    } found[SVE_MOST_COLUMNS + 2] = {{0}};
    sve_cells cells;
    for (int k = 0; k < n; ++k) {
      sve_split_cells(sample[k], separators[s], &cells);
      if (!is_row(&cells) || leaves_commas(&cells))
        continue;
      found[cells.n].score += count_of(&cells, SVE_WORD) == 0 ? 3 : 2;
      found[cells.n].width = cells.total;
      if (count_filled(&cells) > found[cells.n].filled)
        found[cells.n].filled = count_filled(&cells);
    }
    for (size_t k = 0; k < sizeof found / sizeof *found; ++k)
      if (found[k].score > best_score) {
        best_score = found[k].score;
        best = (sve_dialect){separators[s], found[k].width, found[k].filled};
      }
  }
  return best;
}

/* Whether a line is meant as a row, even a damaged one, rather than as text. */
static bool is_meant_as_row(const sve_cells *cells, sve_dialect rows)
{
  const int numbers = count_of(cells, SVE_NUMBER);
  const sve_span first = cells->at[0];
  if (sve_read_cell(first).kind != SVE_WORD)
    return cells->n + 1 >= rows.filled && (is_row(cells) || (numbers >= 3 && 2 * numbers > cells->n));
  /* Between blanks, a title such as "Run 3 12 2024" looks the same as a row with a damaged first cell. */
  const bool title = rows.separator[0] == ' ' && sve_span_find_any(first, "0123456789") == first.n;
  return cells->n == rows.width && (is_row(cells) || (!title && numbers + 1 == cells->n)) &&
         sve_span_find_any(first, "=:") == first.n;
}

static sve_status find_first_row(sve_table *table, const sve_lines *lines, sve_dialect rows, int *first)
{
  sve_cells cells;
  for (int i = 0, seen = 0; rows.width > 0 && i < lines->n && seen < SVE_MOST_HEADER_LINES; ++i) {
    sve_split_cells(sve_line_content(lines->at[i]), rows.separator, &cells);
    *first = i;
    if (is_meant_as_row(&cells, rows))
      return rows.width <= SVE_MOST_COLUMNS
                 ? SVE_OK
                 : SVE_REFUSE(
                       table,
                       "Line %d has %d columns, more than the limit of %d. A PIV export has one vector "
                       "on each line.",
                       i + 1, rows.width, SVE_MOST_COLUMNS);
    seen += span_skip(lines->at[i], " \t").n > 0;
  }
  int last = lines->n;
  while (last > 0 && span_skip(lines->at[last - 1], " \t").n == 0)
    --last;
  const char *const cause = "The file is truncated, or is no PIV export.";
  return last == 0 ? SVE_REFUSE(table, "The file is empty: line 1 has no text. %s", cause)
                   : SVE_REFUSE(table, "No line up to line %d, %s, starts a table of numbers x, y, u, v. %s",
                                last, sve_quote(lines->at[last - 1]).text, cause);
}

sve_status sve_make_columns(sve_table *table, int n_columns, int64_t most_rows)
{
  if (n_columns > SVE_MOST_COLUMNS || most_rows > INT_MAX / 4)
    return SVE_REFUSE(table, "The lines hold %lld rows of %d columns, beyond the limit of %d rows of %d.",
                      (long long)most_rows, n_columns, INT_MAX / 4, SVE_MOST_COLUMNS);
  table->columns = SVE_TAKE(&table->pool, n_columns, sve_column);
  table->lines = SVE_TAKE(&table->pool, most_rows, int);
  double *values = SVE_TAKE(&table->pool, n_columns * most_rows, double);
  SVE_TRY(sve_pool_check(table->context, &table->pool));
  for (; table->n_columns < n_columns; values += most_rows)
    table->columns[table->n_columns++].values = values;
  return SVE_OK;
}

sve_status sve_put_cell(sve_table *table, sve_span text, int line, sve_column *column, int64_t row)
{
  const sve_cell cell = sve_read_cell(text);
  column->values[row] = cell.value;
  if (cell.kind == SVE_NUMBER)
    note_length(text, &column->lengths);
  column->filled |= text.n > 0;
  if (cell.kind == SVE_WORD && !column->word_line) {
    column->word_line = line;
    column->word = sve_quote(text);
  }
  if (!cell.decimal_mark || cell.decimal_mark == table->decimal_mark)
    return SVE_OK;
  if (table->decimal_mark)
    return SVE_REFUSE(
        table,
        "Line %d has the number %s, but line %d has the decimal mark '%c'. Save the file with one "
        "decimal mark and no thousands separators.",
        line, sve_quote(text).text, table->mark_line, table->decimal_mark);
  table->decimal_mark = cell.decimal_mark;
  table->mark_line = line;
  return SVE_OK;
}

static bool repeats_header(const sve_lines *lines, int first, sve_span line)
{
  for (int i = 0; i < first && i < 2 * SVE_MOST_HEADER_LINES; ++i)
    if (sve_span_same(lines->at[i], line))
      return true;
  return span_starts(span_skip(line, " \t"), "zone") || span_starts(span_skip(line, " \t"), "strandid");
}

sve_status sve_read_rows(sve_table *table, const sve_lines *lines, int first, int end, sve_dialect rows)
{
  sve_cells cells;
  int text_line = 0; /* Text may follow the rows, but not stand among them. */
  for (int i = first; i < end; ++i) {
    const sve_span line = sve_line_content(lines->at[i]);
    if (line.n == 0)
      continue;
    sve_split_cells(line, rows.separator, &cells);
    if (sve_read_cell(cells.at[0]).kind == SVE_WORD && !is_meant_as_row(&cells, rows)) {
      if (repeats_header(lines, first, line))
        continue;
      text_line = text_line ? text_line : i + 1;
      if (cells.n < rows.filled || cells.n < 2 || sve_read_cell(cells.at[1]).kind != SVE_NUMBER)
        continue;
    }
    if (text_line)
      return SVE_REFUSE(table,
                        "Line %d, %s, stands among the vectors but is none. Mend it, or start it with # if "
                        "it is a comment.",
                        text_line, sve_quote(lines->at[text_line - 1]).text);
    if (cells.n < rows.filled || count_filled(&cells) > rows.width)
      return SVE_REFUSE(table,
                        "Line %d, %s, has %d columns where the others have %d: the file is truncated or "
                        "damaged%s. Export it again.",
                        i + 1, sve_quote(line).text, cells.total, rows.filled,
                        strcmp(rows.separator, ",") == 0 ? ", or has commas both in numbers and between them"
                                                         : "");
    for (int c = 0; c < rows.width; ++c)
      SVE_TRY(sve_put_cell(table, c < cells.n ? cells.at[c] : span_of(""), i + 1, &table->columns[c],
                           table->n_rows));
    table->lines[table->n_rows++] = i + 1;
  }
  return SVE_OK;
}

/* Gives the columns their names, and drops those that only padding has made. */
static sve_status name_columns(sve_table *table)
{
  sve_names *names = &table->names;
  int kept = 0;
  for (int c = 0; c < names->n; ++c)
    if (names->at[c].text.n > 0 || names->n == table->n_columns)
      names->at[kept++] = names->at[c];
  names->n = kept;
  kept = 0;
  for (int c = 0; c < table->n_columns; ++c)
    if (table->columns[c].filled || names->n >= table->n_columns)
      table->columns[kept++] = table->columns[c];
  table->n_columns = kept;
  /* R leaves the numbers of its rows unnamed, and PIVlab its fifth column. Otherwise the names cannot be
   * matched to the columns. */
  const int skipped =
      names->n > 0 && names->n + 1 == kept && sve_summarise(table, table->columns).counts_rows;
  const bool one_unnamed = skipped || (names->n + 1 == kept && name_is(&names->at[0], "x"));
  if (names->n > 0 && names->n != kept && !one_unnamed)
    return SVE_REFUSE(
        table,
        "Line %d names %d columns, but line %d has %d. Mend the names; if the numbers have decimal "
        "commas, separate them by tabs or semicolons.",
        table->names_line, names->n, table->lines[0], kept);
  for (int c = 0; c < names->n; ++c)
    table->columns[skipped + c].name = names->at[c];
  return SVE_OK;
}

sve_status sve_read_columns(sve_table *table, const sve_lines *lines)
{
  SVE_TRY(sve_read_zones(table, lines));
  if (table->n_parts > 0)
    return name_columns(table);
  const sve_dialect rows = sve_find_dialect(lines, 0, lines->n);
  int first = 0;
  SVE_TRY(find_first_row(table, lines, rows, &first));
  SVE_TRY(sve_read_header(table, lines, first, rows));
  if (table->blocks)
    return SVE_REFUSE(table, "Line %d starts values in blocks, which need VARIABLES and a ZONE above them.",
                      first + 1);
  SVE_TRY(sve_make_columns(table, rows.width, lines->n - first));
  SVE_TRY(sve_read_rows(table, lines, first, lines->n, rows));
  table->stated.count = table->n_rows;
  table->parts = &table->stated;
  table->n_parts = 1;
  return name_columns(table);
}
