#include "text/span.h"

#include "common/numbers.h"

#include <math.h>
#include <stdio.h>

enum { LONGEST_QUOTE = 60, LONGEST_NUMBER = 400 /* The largest double, written in full. */ };

int64_t sve_span_find(sve_span text, const char *part)
{
  int64_t k = 0;
  while (k < text.n && !span_starts(span_from(text, k), part))
    ++k;
  return k;
}

int64_t sve_span_find_any(sve_span text, const char *characters)
{
  int64_t k = 0;
  while (k < text.n && !is_among(text.at[k], characters))
    ++k;
  return k;
}

static bool is_letter(char lower)
{
  return lower >= 'a' && lower <= 'z';
}

int64_t sve_span_find_word(sve_span text, const char *word)
{
  const int64_t length = (int64_t)strlen(word);
  int64_t k = sve_span_find(text, word);
  while (k < text.n && (is_letter(span_char(text, k - 1)) || is_letter(span_char(text, k + length))))
    k += 1 + sve_span_find(span_from(text, k + 1), word);
  return k;
}

bool sve_span_same(sve_span a, sve_span b)
{
  int64_t k = 0;
  while (a.n == b.n && k < a.n && lower_case(a.at[k]) == lower_case(b.at[k]))
    ++k;
  return a.n == b.n && k == a.n;
}

bool sve_span_is(sve_span text, const char *words)
{
  for (int64_t n; (n = (int64_t)strcspn(words, " ")) > 0; words += n + (words[n] == ' '))
    if (sve_span_same(text, (sve_span){words, n}))
      return true;
  return false;
}

sve_label sve_quote(sve_span text)
{
  text = span_trim(text, " \t");
  int end = (int)span_until(text, LONGEST_QUOTE).n;
  while (end > 0 && end < text.n && (text.at[end] & 0xC0) == 0x80) /* Not inside a UTF-8 character. */
    --end;
  sve_label label;
  snprintf(label.text, sizeof label.text, "\"%.*s%s\"", end, end ? text.at : "", end < text.n ? "..." : "");
  return label;
}

static void add_cell(sve_span cell, sve_cells *cells)
{
  cell = span_trim(cell, " \t\"");
  if (cell.n > 1 && cell.at[0] == '\'' && cell.at[cell.n - 1] == '\'')
    cell = (sve_span){cell.at + 1, cell.n - 2};
  if (cells->total++ <= SVE_MOST_COLUMNS)
    cells->at[cells->n++] = cell;
}

void sve_split_cells(sve_span line, const char *separator, sve_cells *cells)
{
  const bool blanks = separator[0] == ' ';
  line = blanks ? span_trim(line, " \t") : line;
  cells->n = cells->total = 0;
  int64_t start = 0;
  bool quoted = false;
  for (int64_t i = 0; i < line.n; ++i) {
    const char c = line.at[i];
    quoted ^= c == '"';
    if ((c != separator[0] && !(blanks && c == '\t')) || quoted ||
        (separator[1] && span_char(line, i + 1) != separator[1]))
      continue;
    if (i > start || !blanks)
      add_cell((sve_span){line.at + start, i - start}, cells);
    start = i + (separator[1] ? 2 : 1);
  }
  add_cell((sve_span){line.at + start, line.n - start}, cells);
}

static bool read_number(sve_span text, sve_cell *cell)
{
  char plain[LONGEST_NUMBER + 1];
  if (text.n == 0 || text.n > LONGEST_NUMBER)
    return false;
  for (int64_t k = 0; k < text.n; ++k) {
    plain[k] = text.at[k];
    if (plain[k] == '.' || plain[k] == ',') {
      cell->decimal_mark = plain[k];
      plain[k] = '.';
    }
  }
  plain[text.n] = 0;
  const char *end = sve_scan_number(plain, &cell->value);
  if (end && !isfinite(cell->value))
    *cell = (sve_cell){SVE_MISSING, 0, NAN};
  return end == plain + text.n;
}

static bool spells_missing(sve_span text)
{
  const sve_span word = span_trim(text, "+-*?. ");
  return word.n == 0 || word.at[0] == '#' || span_starts(word, "1.#") || span_starts(word, "1,#") ||
         (span_starts(word, "nan(") && word.at[word.n - 1] == ')') ||
         sve_span_same(word, span_of("n. def")) ||
         sve_span_is(word, "na n/a n.a <na> qnan snan nanq nans null none nil missing indeterminate");
}

sve_cell sve_read_cell(sve_span text)
{
  sve_cell cell = {SVE_NUMBER, 0, 0};
  if (read_number(text, &cell))
    return cell;
  if (spells_missing(text))
    return (sve_cell){SVE_MISSING, 0, NAN};
  if (sve_span_is(text, "true yes false no"))
    return (sve_cell){SVE_VERDICT, 0, sve_span_is(text, "true yes")};
  if (sve_span_is(text, "valid ok good substituted interpolated"))
    return (sve_cell){SVE_VERDICT, 0, INFINITY};
  if (sve_span_is(text, "invalid bad rejected outside disabled masked"))
    return (sve_cell){SVE_VERDICT, 0, -INFINITY};
  return (sve_cell){SVE_WORD, 0, NAN};
}

sve_span sve_first_word(sve_span text)
{
  text = span_skip(text, " \t\"");
  const sve_span word = span_until(text, sve_span_find_any(text, " \t\n\";}="));
  const bool runs_on = span_char(text, word.n) == '='; /* I=3,J=4 */
  return span_trim(runs_on ? span_until(word, sve_span_find_any(word, ",")) : word, ",");
}

double sve_first_number(sve_span text, double otherwise)
{
  const sve_cell cell = sve_read_cell(sve_first_word(text));
  return cell.kind == SVE_NUMBER ? cell.value : otherwise;
}
