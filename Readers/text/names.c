/* What the name of a column says. */
#include "text/table.h"

#include <stdio.h>

enum { LONGEST_NAME = 200 };

bool sve_read_unit(sve_span text, sve_unit *unit)
{
  text = span_trim(text, " []()");
  *unit = (sve_unit){0};
  if (text.n == 0 || sve_span_is(text, "- 1 a.u. au none") || sve_parse_unit(text.at, text.n, unit))
    return true;
  *unit = (sve_unit){0};
  return false;
}

bool sve_states_unit(sve_span text)
{
  sve_unit unit;
  return sve_read_unit(text, &unit) && (unit.pixels || unit.metres > 0);
}

double sve_seconds_in(sve_span text)
{
  char unit[LONGEST_NAME];
  snprintf(unit, sizeof unit, "%.*s", (int)text.n, text.n > 0 ? text.at : "");
  return sve_unit_size(SVE_TIME, unit);
}

/* Whether brackets at this place hold a component, as in Velocity[i] or U(0), and not a unit, as in u (1). */
static bool holds_component(sve_span name, int64_t bracket)
{
  const char inside = span_char(name, bracket + 1);
  return is_among(span_char(name, bracket + 2), "])") &&
         (is_among(inside, "ijkxyz") || (is_among(inside, "0123") && span_char(name, bracket - 1) != ' '));
}

/* Takes the unit off the end of a name, in brackets or not. */
static sve_span take_unit(sve_span name, sve_span *unit)
{
  int64_t first = name.n, last = 0;
  for (int64_t k = name.n - 1; k >= 0; --k)
    if (is_among(name.at[k], "[({") && !holds_component(name, k)) {
      last = last > 0 ? last : k;
      first = k;
    }
  if (last > 0) {
    *unit = span_trim(span_from(name, last + 1), "])} ");
    return span_trim(span_until(name, first), " /,"); /* Also U/(m/s) and U, [m/s]. */
  }
  for (int64_t cut = 1; cut < name.n && cut < LONGEST_NAME; ++cut) {
    const sve_span rest = span_trim(span_from(name, cut + 1), " \t");
    if (is_among(name.at[cut], " _/,") &&
        (sve_states_unit(rest) ||
         (sve_span_is(span_until(name, cut), "t time") && sve_seconds_in(rest) > 0))) {
      *unit = rest;
      return span_until(name, cut);
    }
  }
  return name;
}

/* Takes a letter for an axis off a word such as CoordinateX or uvel, and leaves the rest if that is one of
 * `stems`. 0 otherwise. */
static char take_axis(sve_span *word, const char *stems)
{
  for (int at_end = 0; at_end < 2 && word->n > 1; ++at_end) {
    const char axis = span_char(*word, at_end ? word->n - 1 : 0);
    const sve_span stem = at_end ? span_until(*word, word->n - 1) : span_from(*word, 1);
    if (is_among(axis, "xyzuvw0123") && sve_span_is(stem, stems)) {
      *word = stem;
      return axis;
    }
  }
  return 0;
}

sve_name sve_read_name(sve_span text)
{
  sve_name name = {.text = text};
  char letters[sizeof name.quantity - 8] = "";
  size_t n = 0;
  const char *kind = "";
  for (sve_span rest = take_unit(span_trim(text, "#% "), &name.unit); rest.n > 0 && n + 2 < sizeof letters;) {
    sve_span word = span_until(rest, sve_span_find_any(rest, " \t_-:.?\"[]()"));
    rest = span_from(rest, word.n + 1);
    letters[n] = take_axis(&word, "position pos coordinate coord points velocity vel displacement");
    n += letters[n] != 0;
    if (sve_span_is(word, "velocity velocities vel displacement"))
      kind = span_starts(word, "vel") ? "vel" : "shift";
    else if (!sve_span_is(word,
                          "position pos coordinate coordinates coord coords points component comp pix in"))
      for (int64_t k = 0; k < word.n && n + 1 < sizeof letters; ++k)
        letters[n++] = lower_case(word.at[k]);
  }
  /* "Velocity u" and "Velocity Vx" name themselves; "Velocity x" and "Mean Velocity x" do not. */
  const bool needs_kind =
      n > 0 && n != 2 && is_among(letters[n - 1], kind[0] == 's' ? "xyzuvw012" : "xyzijk0123");
  snprintf(name.quantity, sizeof name.quantity, "%s%s", needs_kind ? kind : "", letters);
  return name;
}

void sve_name_cells(const sve_cells *cells, sve_names *names)
{
  for (names->n = 0; names->n < cells->n; ++names->n)
    names->at[names->n] = sve_read_name(cells->at[names->n]);
}

static bool opens(sve_span word)
{
  return is_among(span_char(word, 0), "[(");
}

static bool closes(sve_span word)
{
  return span_trim(word, "])").n < word.n;
}

/* Rejoins names that blanks both separate and hold: x [m] y [m] Vector type [-]. */
static void join_words(sve_cells *cells)
{
  const bool all_bracketed =
      cells->n >= 8 && opens(cells->at[1]) && opens(cells->at[3]) && closes(cells->at[cells->n - 1]);
  int n = 1;
  for (int k = 1; k < cells->n; ++k) {
    const sve_span word = cells->at[k];
    sve_span *last = &cells->at[n - 1];
    const bool open = !closes(*last) && (all_bracketed || sve_span_find_any(*last, "[(") < last->n);
    if (last->n > 0 && word.n > 0 && last->n < LONGEST_NAME &&
        (opens(word) || open || (sve_states_unit(word) && !sve_states_unit(*last)) ||
         sve_span_is(*last, "vector velocity position")))
      last->n = word.at + word.n - last->at;
    else
      cells->at[n++] = word;
  }
  cells->n = n;
}

void sve_split_names(sve_span line, const char *row_separator, sve_cells *cells)
{
  const char *const separators[] = {row_separator[0] == ' '   ? "\t"
                                    : row_separator[0] == ',' ? ","
                                                              : row_separator,
                                    ";", "\t", ",", " "};
  for (int k = 0; k < 5; ++k) {
    sve_split_cells(line, separators[k], cells);
    if (k < 4 && cells->n >= 4)
      return;
  }
  if (sve_span_find_any(line, "\"") == line.n)
    join_words(cells);
}
