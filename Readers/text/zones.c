/* The values of Tecplot's ordered zones. The format makes them a stream in which line breaks mean nothing.
 * PIV programs write a row to a line, and may leave rows out, so such zones are read as any table is. */
#include "text/rows.h"

/* Enough to tell the packing, and few enough for the stack. */
enum { VALUES_THAT_TELL = 2000 };

typedef struct {
  sve_zone record;
  int first, end; /* The lines of its values. */
  bool by_rows;
} zone;

typedef struct {
  const sve_lines *lines;
  int line, end; /* The next line, which is also the current one's number. */
  bool decimal_commas;
  sve_span rest, value;
  double repeats; /* How often the value comes, as in 14*0.5. */
} stream;

static stream stream_of(const sve_lines *lines, const zone *z, sve_dialect rows)
{
  return (stream){lines, z->first, z->end, rows.width > 0 && strcmp(rows.separator, ",") != 0, {0}, {0}, 0};
}

static bool is_digit(char c)
{
  return c >= '0' && c <= '9';
}

static bool advance(stream *s)
{
  while ((s->rest = span_skip(s->rest, " \t,;")).n == 0 && s->line < s->end)
    s->rest = sve_line_content(s->lines->at[s->line++]);
  s->value = span_until(s->rest, sve_span_find_any(s->rest, s->decimal_commas ? " \t;" : " \t;,"));
  s->rest = span_from(s->rest, s->value.n);
  s->value = span_trim(s->value, ",");
  const int64_t star = sve_span_find_any(s->value, "*");
  s->repeats = 1;
  if (star > 0 && star + 1 < s->value.n && star <= 9 &&
      span_skip(span_until(s->value, star), "0123456789").n == 0) {
    s->repeats = sve_read_cell(span_until(s->value, star)).value;
    s->value = span_from(s->value, star + 1);
  }
  return s->value.n > 0;
}

static bool is_word(sve_span value)
{
  return !is_digit(span_char(value, value.n - 1)) && sve_read_cell(value).kind == SVE_WORD;
}

/* Up to the first word, at which the stream stays. */
static double count_values(stream *s)
{
  double count = 0;
  while (advance(s) && !is_word(s->value))
    count += s->repeats;
  return count;
}

/* Without a keyword the format means blocks, but PIV programs mean points. In a block a value is closer to
 * the next than to the one a point further on, and among points it is the other way round. */
static bool looks_like_blocks(stream s, int n_variables)
{
  double values[VALUES_THAT_TELL];
  int n = 0, for_blocks = 0, for_points = 0;
  while (n < VALUES_THAT_TELL && advance(&s))
    for (int k = 0; k < s.repeats && n < VALUES_THAT_TELL; ++k)
      values[n++] = sve_read_cell(s.value).value;
  for (int k = 0; k + n_variables < n; ++k) {
    const double next = fabs(values[k + 1] - values[k]), further = fabs(values[k + n_variables] - values[k]);
    for_blocks += next < further;
    for_points += !(next <= further);
  }
  return for_blocks >= 2 * for_points; /* Shuffled rows give as many of each. */
}

static bool starts_values(sve_span line)
{
  line = span_skip(sve_line_content(line), " \t");
  return is_digit(span_char(span_skip(line, "+-."), 0)) || span_starts(span_skip(line, "+-"), "nan");
}

static bool starts_record(sve_span line)
{
  line = span_skip(line, " \t");
  return span_char(line, 0) >= 'a' &&
         sve_span_is(span_until(line, sve_span_find_any(line, " \t=,")),
                     "zone title variables filetype text geometry customlabels datasetauxdata varauxdata");
}

/* The lines of the zone whose record starts in a line. */
static zone find_zone(const sve_lines *lines, int line)
{
  zone z = {.first = line + 1};
  while (z.first < lines->n && !starts_values(lines->at[z.first]) && !sve_starts_zone(lines->at[z.first]))
    ++z.first;
  for (z.end = z.first; z.end < lines->n && !starts_record(lines->at[z.end]);)
    ++z.end;
  return z;
}

static int next_zone(const sve_lines *lines, int line)
{
  while (line < lines->n && !(starts_record(lines->at[line]) && sve_starts_zone(lines->at[line])))
    ++line;
  return line;
}

enum { PASSIVE = -1, WRITTEN = 0 }; /* Or the number, from 1, of the zone that has a variable's values. */

/* Marks the variables of a list such as [1-3,5], which starts the text. Returns what follows it. */
static sve_span mark_variables(sve_span text, int mark, int *sources)
{
  const int64_t end = sve_span_find_any(text, "])\n");
  for (sve_span list = span_until(text, end); (list = span_skip(list, " \t,([")).n > 0;) {
    const sve_span range = span_until(list, sve_span_find_any(list, ","));
    const int64_t dash = sve_span_find_any(range, "-");
    const double low = sve_first_number(span_until(range, dash), 0),
                 high = sve_first_number(span_from(range, dash + 1), low);
    for (int v = 0; v < SVE_MOST_COLUMNS; ++v)
      sources[v] = v + 1 >= low && v + 1 <= high ? mark : sources[v];
    list = span_from(list, range.n);
  }
  return span_from(text, end + 1);
}

/* VARSHARELIST=([1-2]=1, [5]) and the older D=(1,2) take the zone before, unless they name one. Returns how
 * many variables are written. */
static int find_sources(const sve_zone *record, int number, int n_variables, int sources[SVE_MOST_COLUMNS])
{
  const int before = number > 1 ? number - 1 : number;
  memset(sources, 0, sizeof(int[SVE_MOST_COLUMNS]));
  mark_variables(record->passive, PASSIVE, sources);
  mark_variables(record->duplicated, before, sources);
  for (sve_span list = record->shared; span_starts(list = span_skip(list, " \t\n,(0123456789="), "[");) {
    const sve_span after = span_skip(span_from(list, sve_span_find_any(list, "]") + 1), " \t");
    const sve_span named = span_until(span_from(after, 1), sve_span_find_any(span_from(after, 1), ",)"));
    const double source = span_starts(after, "=") ? sve_first_number(named, number) : before;
    list = mark_variables(list, source >= 1 && source < number ? (int)source : number, sources);
  }
  int written = 0;
  for (int v = 0; v < n_variables; ++v)
    written += sources[v] == WRITTEN;
  return written;
}

/* Chooses between rows and a stream, and sees that a stream has the right number of values. */
static sve_status plan_zone(sve_table *table, const sve_lines *lines, int number, sve_dialect rows, zone *z)
{
  int sources[SVE_MOST_COLUMNS], n_lines = 0;
  const int written = find_sources(&z->record, number, table->names.n, sources);
  const double points = z->record.part.announced, wanted = points * written;
  stream s = stream_of(lines, z, rows);
  if (z->record.packing == SVE_ANY_PACKING && points > 0 && looks_like_blocks(s, written))
    z->record.packing = SVE_BLOCK_PACKING;
  z->by_rows = z->record.packing != SVE_BLOCK_PACKING && written == table->names.n && rows.width >= written;
  for (int i = z->first; z->by_rows && i < z->end; ++i) {
    const sve_span line = sve_line_content(lines->at[i]);
    const char *star = memchr(line.at, '*', line.n);
    z->by_rows = !(star && star > line.at && is_digit(star[-1]));
    n_lines += line.n > 0;
  }
  if (z->by_rows && n_lines == points)
    return SVE_OK;
  const double count = count_values(&s);
  z->by_rows &= count != wanted || count == 0;
  if (z->by_rows || (count == wanted && points > 0))
    return SVE_OK;
  if (s.value.n > 0 && count < wanted)
    return SVE_REFUSE(table, "Line %d has %s, which is no number. Mend it, or write NaN for a missing value.",
                      s.line, sve_quote(s.value).text);
  return SVE_REFUSE(table,
                    "The zone that ends at line %d has %.0f values, where %.0f points of %d variables need "
                    "%.0f: %s. Export it again.",
                    z->end, count, points, written, wanted,
                    count < wanted ? "the file is truncated" : "its I, J, K or VARIABLES are wrong");
}

static sve_status read_stream(sve_table *table, stream s, const zone *z, int number)
{
  int sources[SVE_MOST_COLUMNS], written[SVE_MOST_COLUMNS], n = 0;
  const int points = (int)z->record.part.announced, first = table->n_rows;
  find_sources(&z->record, number, table->names.n, sources);
  for (int v = 0; v < table->names.n; ++v) {
    double *values = table->columns[v].values;
    if (sources[v] == WRITTEN)
      written[n++] = v;
    else if (sources[v] == PASSIVE) /* Tecplot reads it as zeros. */
      table->columns[v].filled = true;
    else if (sources[v] < number && table->parts[sources[v] - 1].count == points)
      memcpy(values + first, values + table->parts[sources[v] - 1].first, points * sizeof *values);
    else
      return SVE_REFUSE(
          table,
          "The zone before line %d shares variable %d with no earlier zone of its size. Export it again.",
          z->first + 1, v + 1);
  }
  for (int row = 0; row < points; ++row)
    table->lines[first + row] = z->first;
  const bool blocks = z->record.packing == SVE_BLOCK_PACKING;
  for (int64_t k = 0; k < (int64_t)points * n && advance(&s);)
    for (int repeat = 0; repeat < s.repeats && k < (int64_t)points * n; ++repeat, ++k) {
      const int64_t row = first + (blocks ? k % points : k / n), v = blocks ? k / points : k % n;
      SVE_TRY(sve_put_cell(table, s.value, s.line, &table->columns[written[v]], row));
      table->lines[row] = v == 0 ? s.line : table->lines[row];
    }
  table->n_rows += points;
  return SVE_OK;
}

/* Files that were joined repeat their header, which must then name the same variables. */
static sve_status check_variables(sve_table *table, sve_span text, int line)
{
  sve_names names;
  if (!sve_read_variables(text, &names))
    return SVE_OK;
  bool same = names.n == table->names.n;
  for (int v = 0; same && v < names.n; ++v)
    same = sve_span_same(names.at[v].text, table->names.at[v].text);
  return same ? SVE_OK
              : SVE_REFUSE(table,
                           "The variables after line %d differ from those of line %d. Export each zone to a "
                           "file of its own.",
                           line, table->names_line);
}

static sve_status read_zones(sve_table *table, sve_pool *scratch, const sve_lines *lines, int line)
{
  int n = 0;
  for (int i = line; i < lines->n; i = next_zone(lines, find_zone(lines, i).end))
    ++n;
  zone *zones = SVE_TAKE(scratch, n, zone);
  table->parts = SVE_TAKE(&table->pool, n, sve_part);
  SVE_TRY(sve_pool_check(table->context, scratch));
  SVE_TRY(sve_pool_check(table->context, &table->pool));
  sve_dialect rows = {0};
  int64_t most_rows = 0;
  int width = table->names.n;
  for (int k = 0, after = 0; k < n; after = zones[k++].end, line = next_zone(lines, after)) {
    zones[k] = find_zone(lines, line);
    const sve_span text = sve_join_lines(scratch, lines, after, zones[k].first);
    SVE_TRY(sve_pool_check(table->context, scratch));
    SVE_TRY(check_variables(table, text, after));
    SVE_TRY(sve_read_zone_record(table, text, after + 1, &zones[k].record));
    rows = k == 0 ? sve_find_dialect(lines, zones[k].first, zones[k].end) : rows;
    SVE_TRY(plan_zone(table, lines, k + 1, rows, &zones[k]));
    most_rows += zones[k].by_rows ? zones[k].end - zones[k].first : (int64_t)zones[k].record.part.announced;
    width = zones[k].by_rows ? rows.width : width;
  }
  SVE_TRY(sve_make_columns(table, width, most_rows));
  for (const zone *z = zones; z < zones + n; ++z) {
    sve_part *part = &table->parts[table->n_parts++];
    *part = z->record.part;
    part->first = table->n_rows;
    SVE_TRY(z->by_rows ? sve_read_rows(table, lines, z->first, z->end, rows)
                       : read_stream(table, stream_of(lines, z, rows), z, table->n_parts));
    if ((part->count = table->n_rows - part->first) == 0)
      return SVE_REFUSE(table, "The zone at line %d has no values: the file is truncated. Export it again.",
                        z->first);
  }
  return SVE_OK;
}

sve_status sve_read_zones(sve_table *table, const sve_lines *lines)
{
  int line = 0;
  for (; line < lines->n && !sve_starts_zone(lines->at[line]); ++line)
    if (starts_values(lines->at[line]) || line == SVE_MOST_HEADER_LINES)
      return SVE_OK;
  if (line == lines->n)
    return SVE_OK;
  SVE_TRY(sve_read_header(table, lines, find_zone(lines, line).first, (sve_dialect){" ", 0, 0}));
  if (table->names.n == 0 || table->names.n > SVE_MOST_COLUMNS)
    return SVE_OK;
  sve_pool scratch = {0};
  const sve_status status = read_zones(table, &scratch, lines, line);
  sve_pool_release(&scratch);
  return status;
}
