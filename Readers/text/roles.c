/* Which column holds what. */
#include "base/dense.h"
#include "text/table.h"

static const char *const settings_names[] = {"XColumn", "YColumn", "ZColumn",   "UColumn",
                                             "VColumn", "WColumn", "FlagColumn"};

/* The quantities of a vector's components, in order of preference: each pattern with each triple of letters
 * in place of its star. Digits must start with their first, or U:1 would be taken for u1. */
typedef struct {
  const char *patterns, *letters;
} family;
static const family positions[] = {
    {"*", "xyz 012"}, {"centroid* c*", "xyz"}, {"x*", "012 123"}, {NULL, NULL}};
static const family velocities[] = {{"*", "uvw"},
                                    {"v* u* vel* vectors* velvectors*", "xyz ijk 012 123"},
                                    {"*mean mean* *avg", "uvw"},
                                    {"umean* meanu* velmean* velmeanof*", "xyz ijk 012"},
                                    {"d*", "xyz"},
                                    {"shift*", "xyz uvw 012"},
                                    {NULL, NULL}};

sve_span sve_column_choice(const sve_table *table, const char *setting)
{
  return span_trim(span_of(sve_settings_text(table->settings, setting)), " \t");
}

static bool is_chosen(const sve_table *table, int role)
{
  return sve_column_choice(table, settings_names[role]).n > 0;
}

/* Dantec gives x as an index, in pixels and in millimetres: the last is the best. */
static int rank_of(const sve_column *column)
{
  sve_unit unit;
  if (!column)
    return 0;
  sve_read_unit(column->name.unit, &unit);
  return unit.metres > 0 ? (unit.seconds > 0 ? 4 : 3) : unit.pixels ? 2 : 1;
}

/* With a `setting`, two columns that are as good as each other, and differ, are an error. */
static sve_status find_named(sve_table *table, const char *quantities, const char *setting, sve_column **best)
{
  const sve_column *rival = *best = NULL;
  SVE_EACH_COLUMN (column, table)
    if (name_is(&column->name, quantities) && column->filled && rank_of(column) >= rank_of(*best)) {
      const bool tie = *best && rank_of(column) == rank_of(*best);
      rival = tie && sve_span_same(column->name.unit, (*best)->name.unit) ? *best : NULL;
      *best = column;
    }
  if (rival && setting && memcmp(rival->values, (*best)->values, table->n_rows * sizeof *rival->values) != 0)
    return SVE_REFUSE(table, "Line %d is ambiguous: %s and %s name the same quantity. Choose one in %s.",
                      table->names_line, sve_describe_column(table, rival).text,
                      sve_describe_column(table, *best).text, setting);
  return SVE_OK;
}

typedef struct {
  char of[3][16];
} triple;

/* That of the second best of the columns. */
static double rank_triple(sve_table *table, const char *pattern, const char *letters, triple *names)
{
  double ranks[3];
  for (int a = 0; a < 3; ++a) {
    sve_column *column;
    *names->of[a] = 0;
    sve_append(names->of[a], sizeof names->of[a], "%.*s", (int)strcspn(pattern, " "), pattern);
    names->of[a][strcspn(pattern, "*")] = letters[a];
    find_named(table, names->of[a], NULL, &column);
    ranks[a] = rank_of(column);
  }
  if (ranks[0] == 0 && is_among(letters[0], "01"))
    return 0;
  sve_sort_ascending(3, ranks);
  return ranks[1];
}

static const char *next_word(const char *words)
{
  return words + strcspn(words, " ") + (strchr(words, ' ') != NULL);
}

/* Takes the names that have two or three columns in the best unit. */
static sve_status assign_family(sve_table *table, const family *families, int first)
{
  triple best, names;
  double best_rank = 0;
  for (; families->patterns; ++families)
    for (const char *pattern = families->patterns; *pattern; pattern = next_word(pattern))
      for (const char *letters = families->letters; *letters; letters = next_word(letters)) {
        const double rank = rank_triple(table, pattern, letters, &names);
        if (rank > best_rank)
          best = names;
        best_rank = fmax(best_rank, rank);
      }
  for (int role = first; best_rank > 0 && role < first + 3; ++role)
    SVE_TRY(find_named(table, best.of[role - first], is_chosen(table, role) ? NULL : settings_names[role],
                       &table->of[role]));
  return SVE_OK;
}

sve_status sve_find_chosen(sve_table *table, const char *setting, sve_column **chosen)
{
  return sve_find_column(table, setting, sve_column_choice(table, setting), chosen);
}

sve_status sve_find_column(sve_table *table, const char *setting, sve_span choice, sve_column **chosen)
{
  char list[SVE_MESSAGE_SIZE / 2] = "";
  SVE_EACH_COLUMN (column, table) {
    *chosen = column;
    if (sve_span_same(choice, column->name.text) ||
        sve_read_cell(choice).value == (double)(column - table->columns + 1))
      return SVE_OK;
    sve_append(list, sizeof list, "%s%s", *list ? ", " : "", sve_describe_column(table, column).text);
  }
  *chosen = NULL;
  if (sve_span_is(choice, "none"))
    return SVE_OK;
  SVE_TRY(find_named(table, sve_read_name(choice).quantity, setting, chosen));
  return *chosen ? SVE_OK
                 : SVE_REFUSE(table, "%s is %s, but the file has %s. Give a name or a number.", setting,
                              sve_quote(choice).text, list);
}

static int count_uses(const sve_table *table, const sve_column *column)
{
  int uses = column->is_flag + (column == table->track);
  for (int role = SVE_X; role < SVE_FLAG; ++role)
    uses += table->of[role] == column;
  return uses;
}

static void find_flags(sve_table *table)
{
  SVE_EACH_COLUMN (column, table) {
    if (!column->filled || table->is_myptv || count_uses(table, column) > 0)
      continue;
    sve_legend legend;
    column->is_flag = sve_is_flag_name(&column->name) || sve_find_legend(table, column, &legend);
    if (column->name.text.n == 0 && column > (table->of[SVE_X] ? table->of[SVE_X] : table->columns) &&
        !column->word_line) {
      const sve_summary values = sve_summarise(table, column);
      column->is_flag = values.whole && values.least > -10 && values.most < 10; /* Of one digit. */
    }
  }
}

static bool is_momentum(const sve_column *column)
{
  const sve_span quantity = span_of(column->name.quantity);
  return sve_span_find(quantity, "momentum") < quantity.n ||
         name_is(&column->name, "rhou rhov rhow rhoux rhou0");
}

static sve_status check_roles(sve_table *table)
{
  sve_column *const *of = table->of;
  const bool no_velocity =
      !of[SVE_U] + !of[SVE_V] + !of[SVE_W] > 1 && (table_has_velocity(table) || !table->track);
  SVE_EACH_COLUMN (column, table)
    if (is_momentum(column) && (no_velocity || table_role(table, column) < SVE_FLAG)) {
      const char *cure = "is momentum, not velocity. Divide it by the density, or export the velocity.";
      if (no_velocity)
        return SVE_REFUSE(table, "In line %d, %s %s", table->names_line,
                          sve_describe_column(table, column).text, cure);
      sve_doubt(table, "momentum", "By its name, %s %s", sve_describe_column(table, column).text, cure);
    }
  if (!of[SVE_X] + !of[SVE_Y] + !of[SVE_Z] > 1 || no_velocity) {
    char names[sizeof(sve_label)] = "";
    for (int c = 0; c < table->names.n; ++c)
      sve_append(names, sizeof names, "%s%.*s", *names ? ", " : "", (int)table->names.at[c].text.n,
                 table->names.at[c].text.at);
    return SVE_REFUSE(
        table,
        "Line %d, %s, does not name two coordinates and two velocity components. If this is PIV "
        "data, set XColumn, YColumn, UColumn and VColumn.",
        table->names_line, sve_quote(span_of(names)).text);
  }
  SVE_EACH_COLUMN (column, table) {
    if (count_uses(table, column) > 1)
      return SVE_REFUSE(
          table, "The choice of columns uses %s twice. Choose the others as well, or set them to none.",
          sve_describe_column(table, column).text);
    if (count_uses(table, column) > 0 && column->word_line)
      return SVE_REFUSE(
          table, "Line %d has %s in %s, which is no number. Mend it, or write NaN for a missing value.",
          column->word_line, column->word.text, sve_describe_column(table, column).text);
  }
  return SVE_OK;
}

sve_status sve_find_roles(sve_table *table)
{
  if (table->names.n == 0)
    SVE_TRY(sve_assign_by_order(table));
  else {
    SVE_TRY(assign_family(table, positions, SVE_X));
    SVE_TRY(assign_family(table, velocities, SVE_U));
  }
  for (int role = SVE_X; role <= SVE_FLAG; ++role) {
    sve_column *chosen;
    if (!is_chosen(table, role))
      continue;
    SVE_TRY(sve_find_chosen(table, settings_names[role], &chosen));
    for (int guessed = SVE_Z; guessed <= SVE_W; guessed += SVE_W - SVE_Z) /* A guess gives way to a choice. */
      if (!is_chosen(table, guessed) && table->of[guessed] == chosen)
        table->of[guessed] = NULL;
    if (role < SVE_FLAG)
      table->of[role] = chosen;
    else if (chosen)
      chosen->is_flag = true;
  }
  SVE_TRY(sve_find_track_column(table));
  if (!is_chosen(table, SVE_FLAG))
    find_flags(table);
  return check_roles(table);
}
