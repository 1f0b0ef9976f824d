/* Which column holds what. */
#include "base/dense.h"
#include "base/random.h"
#include "text/table.h"

static const char *const settings_names[] = {"XColumn", "YColumn", "ZColumn",   "UColumn",
                                             "VColumn", "WColumn", "FlagColumn"};

/* The names of the three components, in order of preference, up to a NULL. */
typedef const char *family[3];
static const family positions[] = {{"x", "y", "z"}, {"0", "1", "2"}, {NULL}};
static const family velocities[] = {
    {"u", "v", "w"},          {"vx", "vy", "vz"},
    {"ux", "uy", "uz"},       {"velx", "vely", "velz"},
    {"vel0", "vel1", "vel2"}, {"velocityx", "velocityy", "velocityz"},
    {"u1", "u2", "u3"},       {"umean meanu uavg", "vmean meanv vavg", "wmean meanw wavg"},
    {"dx", "dy", "dz"},       {NULL}};

static sve_span choice_of(const sve_table *table, int role)
{
  return span_trim(span_of(sve_settings_text(table->settings, settings_names[role])), " \t");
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

/* With a `setting`, two columns that are as good as each other are an error. */
static sve_status find_named(sve_table *table, const char *quantities, const char *setting, sve_column **best)
{
  const sve_column *rival = *best = NULL;
  SVE_EACH_COLUMN (column, table)
    if (name_is(&column->name, quantities) && column->filled && rank_of(column) >= rank_of(*best)) {
      const bool tie = *best && rank_of(column) == rank_of(*best);
      rival = tie && sve_span_same(column->name.unit, (*best)->name.unit) ? *best : NULL;
      *best = column;
    }
  if (rival && setting)
    return SVE_REFUSE(table, "Line %d is ambiguous: %s and %s name the same quantity. Choose one in %s.",
                      table->names_line, sve_describe_column(table, rival).text,
                      sve_describe_column(table, *best).text, setting);
  return SVE_OK;
}

/* Takes the family of names that has two or three columns in the best unit. */
static sve_status assign_family(sve_table *table, const family *families, int first)
{
  const family *best = NULL;
  for (double best_rank = 0; **families; ++families) {
    double ranks[3];
    for (int a = 0; a < 3; ++a) {
      sve_column *column;
      find_named(table, (*families)[a], NULL, &column);
      ranks[a] = rank_of(column);
    }
    sve_sort_ascending(3, ranks);
    best = ranks[1] > best_rank ? families : best;
    best_rank = fmax(best_rank, ranks[1]);
  }
  for (int role = first; best && role < first + 3; ++role)
    SVE_TRY(find_named(table, (*best)[role - first], choice_of(table, role).n ? NULL : settings_names[role],
                       &table->of[role]));
  return SVE_OK;
}

/* Of the values in a column that are not NaN. */
typedef struct {
  double least, most;
  bool whole, gaps;
} summary;

static summary summarise(const sve_table *table, const sve_column *column)
{
  summary s = {INFINITY, -INFINITY, true, false};
  for (const double *value = column->values; value < column->values + table->n_rows; ++value)
    s = isnan(*value) ? (summary){s.least, s.most, s.whole, true}
                      : (summary){fmin(s.least, *value), fmax(s.most, *value),
                                  s.whole && *value == round(*value), s.gaps};
  return s;
}

/* How many different rows some columns have. */
static sve_status count_distinct(sve_table *table, int n, sve_column *const *columns, int64_t *count)
{
  sve_pool pool = {0};
  double *hashes = SVE_TAKE(&pool, table->n_rows, double);
  SVE_TRY(sve_pool_check(table->context, &pool));
  for (int row = 0; row < table->n_rows; ++row) {
    uint64_t hash = 0, bits;
    for (int c = 0; c < n; ++c) {
      const double value = columns[c] ? columns[c]->values[row] + 0.0 : 0; /* -0 + 0 is +0. */
      memcpy(&bits, &value, sizeof bits);
      hash = sve_random_stream(hash, bits);
    }
    hashes[row] = (double)hash;
  }
  sve_sort_ascending(table->n_rows, hashes);
  *count = 0;
  for (int row = 0; row < table->n_rows; ++row)
    *count += row == 0 || hashes[row] != hashes[row - 1];
  sve_pool_release(&pool);
  return SVE_OK;
}

/* The third column is z if it is constant, or if it is needed to tell the rows apart. */
static sve_status third_is_z(sve_table *table, sve_column *first, bool *is_z)
{
  const summary z = summarise(table, first + 2);
  int64_t places = 0, levels = 0;
  *is_z = !z.gaps && z.least == z.most;
  if (z.gaps || *is_z)
    return SVE_OK;
  SVE_TRY(count_distinct(table, 2, (sve_column *[]){first, first + 1}, &places));
  if (4 * places > 3 * (int64_t)table->n_rows)
    return SVE_OK;
  SVE_TRY(count_distinct(table, 1, (sve_column *[]){first + 2}, &levels));
  *is_z = 4 * levels <= table->n_rows;
  return SVE_OK;
}

/* x y (z) u v (w), then perhaps a quality number and flags. */
static sve_status assign_by_order(sve_table *table)
{
  sve_column *next = table->columns, *const end = next + table->n_columns;
  bool has_z = end - next >= 6 && sve_settings_number(table->settings, "ScatteredPoints") != 0;
  if (end - next < 4)
    return SVE_OK;
  if (end - next >= 5 && !has_z)
    SVE_TRY(third_is_z(table, next, &has_z));
  for (int role = SVE_X; role <= SVE_V; ++role)
    table->of[role] = role != SVE_Z || has_z ? next++ : NULL;
  if (next == end)
    return SVE_OK;
  /* OpenPIV's quality number is positive, and flags are whole. */
  const summary after = summarise(table, next);
  const bool last_flag = next + 1 == end && after.whole && after.least == 0 && after.most == 1;
  if ((table->program != SVE_ANY_PROGRAM && !after.whole) || (has_z && !last_flag))
    table->of[SVE_W] = next;
  else if (!after.whole && after.least < 0 && !choice_of(table, SVE_W).n && !choice_of(table, SVE_U).n) {
    table->of[SVE_W] = next;
    sve_doubt(table, "unnamed columns",
              "The columns have no names, and %s was taken as w. Set WColumn to its number, or to none.",
              sve_describe_column(table, next).text);
  }
  return SVE_OK;
}

static sve_status find_chosen(sve_table *table, int role, sve_column **chosen)
{
  const sve_span choice = choice_of(table, role);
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
  SVE_TRY(find_named(table, sve_read_name(choice).quantity, settings_names[role], chosen));
  return *chosen ? SVE_OK
                 : SVE_REFUSE(table, "%s is %s, but the file has %s. Give a name or a number.",
                              settings_names[role], sve_quote(choice).text, list);
}

static int count_uses(const sve_table *table, const sve_column *column)
{
  int uses = column->is_flag;
  for (int role = SVE_X; role < SVE_FLAG; ++role)
    uses += table->of[role] == column;
  return uses;
}

static void find_flags(sve_table *table)
{
  SVE_EACH_COLUMN (column, table) {
    if (!column->filled || count_uses(table, column) > 0)
      continue;
    column->is_flag = sve_is_flag_name(&column->name);
    if (column->name.text.n == 0 && column != table->columns && !column->word_line) {
      const summary values = summarise(table, column);
      column->is_flag = values.whole && values.least > -10 && values.most < 10; /* Of one digit. */
    }
  }
}

static sve_status check_roles(sve_table *table)
{
  sve_column *const *of = table->of;
  if (!of[SVE_X] + !of[SVE_Y] + !of[SVE_Z] > 1 || !of[SVE_U] + !of[SVE_V] + !of[SVE_W] > 1) {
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
    SVE_TRY(assign_by_order(table));
  else {
    SVE_TRY(assign_family(table, positions, SVE_X));
    SVE_TRY(assign_family(table, velocities, SVE_U));
  }
  for (int role = SVE_X; role <= SVE_FLAG; ++role) {
    sve_column *chosen;
    if (choice_of(table, role).n == 0)
      continue;
    SVE_TRY(find_chosen(table, role, &chosen));
    for (int guessed = SVE_Z; guessed <= SVE_W; guessed += SVE_W - SVE_Z) /* A guess gives way to a choice. */
      if (choice_of(table, guessed).n == 0 && table->of[guessed] == chosen)
        table->of[guessed] = NULL;
    if (role < SVE_FLAG)
      table->of[role] = chosen;
    else if (chosen)
      chosen->is_flag = true;
  }
  if (choice_of(table, SVE_FLAG).n == 0)
    find_flags(table);
  return check_roles(table);
}
