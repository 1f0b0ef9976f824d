/* Which column holds what, where they have no names. */
#include "base/dense.h"
#include "base/random.h"
#include "text/table.h"

#define SET_COLUMNS "Set XColumn, YColumn, UColumn and the others to confirm or change this."

sve_summary sve_summarise(const sve_table *table, const sve_column *column)
{
  sve_summary s = {INFINITY, -INFINITY, .whole = true, .counts_rows = table->n_rows > 1};
  for (const double *value = column->values; value < column->values + table->n_rows; ++value) {
    s.counts_rows &= *value > s.most && *value == round(*value);
    s.gaps |= isnan(*value) != 0;
    s.whole &= isnan(*value) || *value == round(*value);
    s.least = fmin(s.least, *value);
    s.most = fmax(s.most, *value);
  }
  return s;
}

sve_status sve_count_distinct(sve_table *table, int n, sve_column *const *columns, int64_t *count)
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

/* Whether the values repeat, as the coordinates of a grid do. */
static sve_status has_levels(sve_table *table, sve_column *column, bool *answer)
{
  int64_t levels = 0;
  SVE_TRY(sve_count_distinct(table, 1, &column, &levels));
  *answer = 4 * levels <= table->n_rows;
  return SVE_OK;
}

/* The third column is z if it is constant, or if it is needed to tell the rows apart. */
static sve_status third_is_z(sve_table *table, sve_column *first, bool *is_z)
{
  const sve_summary z = sve_summarise(table, first + 2);
  int64_t places = 0;
  *is_z = !z.gaps && z.least == z.most;
  if (z.gaps || *is_z)
    return SVE_OK;
  SVE_TRY(sve_count_distinct(table, 2, (sve_column *[]){first, first + 1}, &places));
  return 4 * places > 3 * (int64_t)table->n_rows ? SVE_OK : has_levels(table, first + 2, is_z);
}

/* How many columns come before x: one that numbers the rows, or the indices i and j of a grid. */
static sve_status count_indices(sve_table *table, int *count)
{
  sve_column *column = table->columns;
  const sve_summary i = sve_summarise(table, column), j = sve_summarise(table, column + 1);
  *count = table->n_columns >= 5 && i.counts_rows;
  if (*count || table->n_columns < 6 || !i.whole || !j.whole ||
      (i.most - i.least + 1) * (j.most - j.least + 1) != table->n_rows ||
      sve_summarise(table, column + 5).whole)
    return SVE_OK;
  bool x = false, y = false;
  const sve_summary third = sve_summarise(table, column + 2);
  SVE_TRY(has_levels(table, column + 2, &x));
  SVE_TRY(has_levels(table, column + 3, &y));
  *count = x && y && third.least < third.most ? 2 : 0;
  return SVE_OK;
}

/* Says so where the order is a guess. */
static void check_order(sve_table *table, int n_indices, bool scattered)
{
  const sve_column *x = table->of[SVE_X], *w = table->of[SVE_W], *end = table->columns + table->n_columns;
  if (table->program != SVE_ANY_PROGRAM || sve_column_choice(table, "UColumn").n > 0)
    return;
  /* A column after w that is no flag may as well be w, after a time or a pressure. */
  const bool more = table->of[SVE_Z] && w && w + 1 < end;
  const sve_summary next = more ? sve_summarise(table, w + 1) : (sve_summary){0};
  const bool tracks =
      scattered && end - x > 4 && sve_summarise(table, x).whole && !sve_summarise(table, x + 2).whole;
  if (n_indices > 1 || tracks || (more && (!next.whole || (next.least == 0 && next.most == 0))))
    sve_doubt(
        table, "unnamed columns",
        "The columns have no names, and there are more than a position and a velocity need. Those were taken "
        "to start at %s and %s. " SET_COLUMNS,
        sve_describe_column(table, x).text, sve_describe_column(table, table->of[SVE_U]).text);
}

sve_status sve_assign_by_order(sve_table *table)
{
  sve_column *next = table->columns, *const end = next + table->n_columns;
  const bool scattered = sve_settings_number(table->settings, "ScatteredPoints") != 0;
  if (table->ends_in_velocity && table->n_columns >= 6) {
    for (int a = 0; a < 3; ++a) {
      table->of[SVE_X + a] = next + a;
      table->of[SVE_U + a] = end - 3 + a;
    }
    return SVE_OK;
  }
  int n_indices = 0;
  if (table->n_columns < 4)
    return SVE_OK;
  if (sve_column_choice(table, "XColumn").n == 0)
    SVE_TRY(count_indices(table, &n_indices));
  next += n_indices;
  bool has_z = end - next >= 6 && scattered;
  if (end - next >= 5 && !has_z)
    SVE_TRY(third_is_z(table, next, &has_z));
  for (int role = SVE_X; role <= SVE_V; ++role)
    table->of[role] = role != SVE_Z || has_z ? next++ : NULL;
  if (next < end) { /* OpenPIV's quality number is positive, and flags are whole. */
    const sve_summary after = sve_summarise(table, next);
    const bool last_flag = next + 1 == end && after.whole && after.least == 0 && after.most == 1;
    if ((table->program != SVE_ANY_PROGRAM && !after.whole) || (has_z && !last_flag))
      table->of[SVE_W] = next;
    else if (!after.whole && after.least < 0 && sve_column_choice(table, "WColumn").n == 0 &&
             sve_column_choice(table, "UColumn").n == 0) {
      table->of[SVE_W] = next;
      sve_doubt(table, "guessed w",
                "The columns have no names, and %s was taken as w. Set WColumn to its number, or to none.",
                sve_describe_column(table, next).text);
    }
  }
  check_order(table, n_indices, scattered);
  return SVE_OK;
}
