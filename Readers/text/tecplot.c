/* The keywords of Tecplot's ASCII format. Those in quotes are mere text. */
#include "text/rows.h"

/* The length of the quoted text that `text` starts with, quotes included. It ends with its line at the
 * latest. \" is a quote inside it, unless that leaves the others unpaired, as after a Windows folder. */
static int64_t quoted_length(sve_span text)
{
  const sve_span line = span_until(text, sve_span_find_any(text, "\n"));
  int plain = 0;
  for (int64_t k = 1; k < line.n; ++k)
    plain += line.at[k] == line.at[0] && line.at[k - 1] != '\\';
  for (int64_t k = 1; k < line.n; ++k)
    if (line.at[k] == line.at[0] && (line.at[k - 1] != '\\' || plain % 2 == 0))
      return k + 1;
  return line.n;
}

/* The next word outside quotes, which is taken off the text. So is the name of a zone's auxiliary data. */
static sve_span take_word(sve_span *text, bool in_comments)
{
  for (char before = 0; text->n > 0;) {
    const char c = text->at[0];
    int64_t n = 1;
    if (c == '"' || (c == '\'' && is_among(before, "=,")))
      n = quoted_length(*text);
    else if (c == '#' && !in_comments)
      n = sve_span_find_any(*text, "\n");
    else if (!is_among(c, " \t\n,;=:#%()[]{}")) {
      const sve_span word = span_until(*text, sve_span_find_any(*text, " \t\n,;=:\"()[]{}"));
      *text = span_from(*text, word.n);
      if (sve_span_is(word, "auxdata"))
        *text = span_from(*text, sve_span_find_any(*text, "="));
      return word;
    }
    before = (char)(is_among(c, " \t") ? before : c);
    *text = span_from(*text, n);
  }
  return *text;
}

/* From the keyword on; empty if there is none. Only ZONE and DATASETAUXDATA have no equals sign. */
static sve_span from_keyword(sve_span text, const char *keywords, bool assigned, bool in_comments)
{
  while (text.n > 0) {
    const sve_span word = take_word(&text, in_comments);
    if (sve_span_is(word, keywords) && is_among(span_char(span_skip(text, " \t"), 0), "=:") == assigned)
      return (sve_span){word.at, word.n + text.n};
  }
  return span_of("");
}

/* Some people make comments of the whole header, so that other programs skip it. */
static bool is_commented_out(sve_span text)
{
  return from_keyword(text, "variables", true, false).n == 0 &&
         from_keyword(text, "zone", false, false).n == 0;
}

sve_span sve_tecplot_value(sve_span text, const char *keyword)
{
  const sve_span found = from_keyword(text, keyword, true, is_commented_out(text));
  return found.n > 0 ? span_from(found, sve_span_find_any(found, "=:") + 1) : (sve_span){0};
}

bool sve_starts_zone(sve_span line)
{
  line = span_skip(line, " \t");
  const sve_span zone = from_keyword(line, "zone", false, false);
  if (zone.n > 0 && zone.n == line.n) /* But not the name of a table's first column. */
    return sve_span_is(span_trim(line, " \t"), "zone") || sve_span_find_any(line, "=") < line.n;
  return sve_tecplot_value(zone, "i").at != NULL;
}

const char *sve_read_variables(sve_span text, sve_names *names)
{
  const sve_span all = sve_tecplot_value(text, "variables");
  if (!all.at)
    return NULL;
  int64_t end = sve_span_find_any(all, "\n"); /* The list goes on over lines that start with a quote. */
  while (span_starts(span_skip(span_from(all, end), " \t\n,"), "\""))
    end += 1 + sve_span_find_any(span_from(all, end + 1), "\n");
  sve_span list = span_until(all, end);
  list = span_trim(span_until(list, list.n - from_keyword(list, "zone datasetauxdata", false, true).n),
                   " \t\n,;");
  sve_cells cells = {0};
  if (sve_span_find_any(list, "\"") == list.n)
    sve_split_names(list, ",", &cells);
  else
    while ((list = span_skip(list, " \t\n,;")).n > 0 && cells.n <= SVE_MOST_COLUMNS) {
      const int64_t length = list.at[0] == '"' ? quoted_length(list) : sve_span_find_any(list, " \t\n,;");
      cells.at[cells.n++] = span_trim(span_until(list, length), " \t\"");
      list = span_from(list, length);
    }
  sve_name_cells(&cells, names);
  return all.at;
}

sve_status sve_read_zone_record(sve_table *table, sve_span text, int line, sve_zone *zone)
{
  const bool in_comments = is_commented_out(text);
  sve_span record = span_of("");
  for (sve_span next = text; (next = from_keyword(next, "zone", false, in_comments)).n > 0;
       next = span_from(next, (int64_t)strlen("zone")))
    record = next;
  for (int64_t k = 0; k < text.n - record.n; ++k)
    line += text.at[k] == '\n';
  if (in_comments)
    record = span_until(record, sve_span_find_any(record, "\n"));
  *zone = (sve_zone){
      .part = {.announced = 1, .time = sve_first_number(sve_tecplot_value(record, "solutiontime"), NAN)},
      .shared = sve_tecplot_value(record, "varsharelist"),
      .duplicated = sve_tecplot_value(record, "d"),
      .passive = sve_tecplot_value(record, "passivevarlist")};
  for (int a = 0; a < 3; ++a) {
    const double size =
        sve_first_number(sve_tecplot_value(record, (const char *[]){"i imax", "j jmax", "k kmax"}[a]), a > 0);
    zone->part.announced *= floor(fmax(size, 0));
    zone->part.size[a] = (int)fmin(fmax(size, 0), SVE_MOST_VECTORS);
  }
  const sve_span packing = sve_first_word(sve_tecplot_value(record, "f datapacking"));
  zone->packing = sve_span_is(packing, "block")   ? SVE_BLOCK_PACKING
                  : sve_span_is(packing, "point") ? SVE_POINT_PACKING
                                                  : SVE_ANY_PACKING;
  if (span_starts(packing, "fe") ||
      span_starts(sve_first_word(sve_tecplot_value(record, "zonetype")), "fe") ||
      from_keyword(record, "cellcentered", false, false).n > 0)
    return sve_fail(
        table->context, SVE_ERR_UNSUPPORTED,
        "Line %d starts a zone of finite elements or cell values. Open it with ParaView's Tecplot reader.",
        line);
  if (!(zone->part.announced <= SVE_MOST_VECTORS))
    return SVE_REFUSE(table,
                      "Line %d announces %g vectors, more than the limit of %d. Export a part of the field.",
                      line, zone->part.announced, SVE_MOST_VECTORS);
  return SVE_OK;
}
