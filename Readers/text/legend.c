/* What a file says that its flags mean, as in "0=Disabled, 1=NoResult, 2=Outlier, 3=ValidData". */
#include "text/table.h"

static bool has_any(sve_span text, const char *stems)
{
  for (int64_t n; (n = (int64_t)strcspn(stems, " ")) > 0; stems += n + (stems[n] == ' '))
    for (int64_t k = 0; k + n <= text.n; ++k)
      if (sve_span_same((sve_span){text.at + k, n}, (sve_span){stems, n}))
        return true;
  return false;
}

/* 1 for valid, -1 for invalid, 0 if the words are unknown. */
static int meaning_of(sve_span words)
{
  const bool negated = sve_span_find_word(words, "not") < words.n ||
                       sve_span_find_word(words, "no") < words.n || span_starts(words, "un") ||
                       span_starts(words, "non") || has_any(words, "noresult nodata");
  const int meaning =
      has_any(words, "interpolat replac substitut filled") ? 1
      : has_any(words, "invalid disabled outlier bad reject mask outside spurious missing solid fail")
          ? -1
          : has_any(words, "valid good accept peak fluid measured result data vector") ||
                sve_span_is(words, "ok");
  return negated ? -meaning : meaning;
}

static int read_entries(sve_span text, char sign, sve_legend *legend)
{
  legend->n = 0;
  for (int64_t k = 0; k < text.n && legend->n < SVE_LONGEST_LEGEND; ++k) {
    if (text.at[k] != sign)
      continue;
    const sve_span before = span_trim(span_until(text, k), " "), after = span_from(text, k + 1);
    int64_t start = before.n;
    while (start > 0 && !is_among(before.at[start - 1], " \t\n,;:([{#\""))
      --start;
    const sve_cell number = sve_read_cell(span_from(before, start));
    const int meaning =
        meaning_of(span_trim(span_until(after, sve_span_find_any(after, "\n,;)]}=:0123456789")), " \t'\""));
    if (number.kind == SVE_NUMBER && meaning != 0) {
      legend->values[legend->n] = number.value;
      legend->valid[legend->n++] = meaning > 0;
    }
  }
  return legend->n;
}

/* Entries with a colon must be two, since a title such as "Run 3: good seeding" has one. */
static bool read_legend(sve_span text, sve_legend *legend)
{
  return read_entries(text, '=', legend) > 0 || read_entries(text, ':', legend) > 1;
}

/* A part of the header up to the end of a line, and the lines after it that start with a number. */
static sve_span with_continuation(const sve_table *table, sve_span text)
{
  for (sve_span rest; text.n > 0; text.n = rest.at + sve_span_find_any(rest, "\n") - text.at) {
    rest = span_skip(span_from(table->header, text.at + text.n - table->header.at), " \t\n#%-");
    if (!is_among(span_char(rest, 0), "0123456789"))
      break;
  }
  return text;
}

bool sve_find_legend(const sve_table *table, const sve_column *column, sve_legend *legend)
{
  if (read_legend(column->name.text, legend) ||
      read_legend(with_continuation(table, column->name.description), legend))
    return true;
  int n_flags = 0;
  SVE_EACH_COLUMN (other, table)
    n_flags += other->is_flag;
  /* A line of the header that names the column; for the only flag, any line. */
  const char *name = column->name.quantity;
  for (int pass = 0; column->is_flag && pass < 1 + (n_flags == 1); ++pass)
    for (sve_span rest = table->header; rest.n > 0;) {
      const sve_span line = span_until(rest, sve_span_find_any(rest, "\n"));
      rest = span_from(rest, line.n + 1);
      const sve_span lead = span_until(line, sve_span_find_any(line, "="));
      if ((pass == 1 || (*name && sve_span_find_word(lead, name) < lead.n)) &&
          read_legend(with_continuation(table, line), legend))
        return true;
    }
  return false;
}
