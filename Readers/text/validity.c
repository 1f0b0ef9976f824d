/* Which vectors the file calls invalid. */
#include "text/table.h"

/* The values of the settings FlagMeaning and ZeroVectors. */
typedef enum { NO_RULE, ZERO_IS_VALID, NON_ZERO_IS_VALID, POSITIVE_IS_VALID } flag_rule;
enum { ZEROS_BY_PROGRAM, ZEROS_ARE_VALID, ZEROS_ARE_INVALID };

static const char one_is_valid[] =
    "isvalid valid validity enabled vectortype typevector type datatype vtkvalidpointmask",
                  one_is_invalid[] = "isnan invalid masked ismasked outlier",
                  used_either_way[] = "flag flags mask status";

bool sve_is_flag_name(const sve_name *name)
{
  return name_is(name, "chc") || name_is(name, one_is_valid) || name_is(name, one_is_invalid) ||
         name_is(name, used_either_way);
}

static bool is_zero(const double *u)
{
  return u[0] == 0 && u[1] == 0 && u[2] == 0;
}

static bool accepts(flag_rule rule, const sve_column *column, int64_t row)
{
  const double flag = column->values[row];
  if (!isfinite(flag))
    return flag > 0;
  if (rule != ZERO_IS_VALID)
    return rule == POSITIVE_IS_VALID ? flag > 0 : flag != 0;
  return flag == 0 || (flag == 16 && name_is(&column->name, "status")); /* Substituted by Dantec's program. */
}

/* How the finite vectors fall under a rule. Moving ones are not zero, so no mere placeholders. */
typedef struct {
  int accepted, rejected, moving_accepted, moving_rejected;
} tally;

static tally count_under(flag_rule rule, const sve_table *table, const sve_column *column)
{
  tally count = {0};
  for (int64_t row = 0; row < table->n_rows; ++row) {
    const double *u = &table->velocity[3 * row];
    const bool accepted = accepts(rule, column, row);
    *(accepted ? &count.accepted : &count.rejected) += !isnan(u[0]);
    *(accepted ? &count.moving_accepted : &count.moving_rejected) += !isnan(u[0]) && !is_zero(u);
  }
  return count;
}

/* For a column with no name, or an unknown one. */
static flag_rule guess_rule(sve_table *table, const sve_column *column)
{
  const tally positive = count_under(POSITIVE_IS_VALID, table, column);
  if (positive.accepted == 0 || positive.rejected == 0)
    return NO_RULE;
  if (table->program == SVE_PIVLAB || positive.moving_rejected == 0)
    return POSITIVE_IS_VALID;
  if (positive.moving_accepted == 0)
    return ZERO_IS_VALID;
  const bool most_positive = positive.accepted > positive.rejected;
  sve_doubt(
      table, "unknown flag",
      "The file does not say what %s means. It was taken as a flag, with %s for valid. Set FlagMeaning, "
      "or set FlagColumn to none.",
      sve_describe_column(table, column).text, most_positive ? "positive values" : "0");
  return most_positive ? POSITIVE_IS_VALID : ZERO_IS_VALID;
}

static flag_rule find_rule(sve_table *table, const sve_column *column)
{
  const sve_name *name = &column->name;
  if (!sve_is_flag_name(name))
    return guess_rule(table, column);
  if (name_is(name, "chc"))
    return POSITIVE_IS_VALID;
  const bool zero_is_invalid = name_is(name, one_is_valid) || name_is(name, "flag");
  const flag_rule usual = zero_is_invalid ? NON_ZERO_IS_VALID : ZERO_IS_VALID;
  const tally count = count_under(usual, table, column);
  if (!name_is(name, used_either_way) || table->program == SVE_DANTEC ||
      count.moving_rejected <= count.moving_accepted)
    return usual;
  /* Most of the data would be thrown away. If all that is left are placeholders, the meaning is plain. */
  const bool reversed = count.moving_accepted == 0 && count.accepted > 0;
  sve_doubt(table, "flag meaning",
            "In %s, 0 was taken to mean %s, %s. Set FlagMeaning to confirm or change this.",
            sve_describe_column(table, column).text, zero_is_invalid != reversed ? "invalid" : "valid",
            reversed ? "against custom, since only that leaves any flow" : "which rejects most vectors");
  return !reversed ? usual : zero_is_invalid ? ZERO_IS_VALID : NON_ZERO_IS_VALID;
}

static void reject(double *u)
{
  u[0] = u[1] = u[2] = NAN;
}

/* A legend of invalid values alone leaves all others valid. Any other legend lists all that are. */
static void apply_legend(sve_table *table, const sve_column *column, const sve_legend *legend)
{
  int n_valid = 0;
  for (int k = 0; k < legend->n; ++k)
    n_valid += legend->valid[k];
  for (int64_t row = 0; row < table->n_rows; ++row) {
    const double flag = column->values[row];
    int k = 0;
    while (k < legend->n && legend->values[k] != flag)
      ++k;
    if (k < legend->n ? legend->valid[k] : isfinite(flag) ? n_valid == 0 : flag > 0)
      continue;
    if (k == legend->n && n_valid < legend->n && isfinite(flag + table->velocity[3 * row]))
      sve_doubt(table, "flag not in legend",
                "Line %d has %g in %s, which the file's legend does not explain. Such vectors were taken as "
                "invalid. Set FlagMeaning, or set FlagColumn to none.",
                table->lines[row], flag, sve_describe_column(table, column).text);
    reject(&table->velocity[3 * row]);
  }
}

void sve_read_valid_vectors(sve_table *table)
{
  const flag_rule given = (flag_rule)sve_settings_number(table->settings, "FlagMeaning");
  const double zeros = sve_settings_number(table->settings, "ZeroVectors");
  bool zero_is_invalid = zeros == ZEROS_ARE_INVALID ||
                         (zeros == ZEROS_BY_PROGRAM && (table->program == SVE_DAVIS || table->is_myptv));
  zero_is_invalid &= table_has_velocity(table);
  SVE_EACH_COLUMN (column, table)
    zero_is_invalid &= zeros == ZEROS_ARE_INVALID || !column->is_flag;
  for (int64_t row = 0; row < table->n_rows; ++row) {
    double *u = &table->velocity[3 * row];
    for (int c = 0; c < 3; ++c)
      u[c] = table->of[SVE_U + c] ? table->of[SVE_U + c]->values[row] : 0;
    if (!isfinite(u[0] + u[1] + u[2]) || (zero_is_invalid && is_zero(u)))
      reject(u);
  }
  SVE_EACH_COLUMN (column, table) {
    sve_legend legend;
    if (column->is_flag && given == NO_RULE && sve_find_legend(table, column, &legend)) {
      apply_legend(table, column, &legend);
      continue;
    }
    const flag_rule rule = !column->is_flag ? NO_RULE : given != NO_RULE ? given : find_rule(table, column);
    for (int64_t row = 0; rule != NO_RULE && row < table->n_rows; ++row)
      if (!accepts(rule, column, row))
        reject(&table->velocity[3 * row]);
  }
}
