/* Takes values in, from numbers or from text, and checks their ranges. */
#include "settings/settings.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NUMBER = 128 };

static sve_status find(sve_context *context, sve_settings *settings, const char *name, sve_entry **entry)
{
  if ((*entry = sve_settings_entry(settings, name)))
    return SVE_OK;
  if (!settings || !name)
    sve_fail(context, SVE_ERR_INPUT, "A value needs settings to go to, and a name.");
  else
    sve_fail(context, SVE_ERR_INPUT,
             "%s has no setting '%s'. Its page in the manual lists those that it has.", settings->tool, name);
  return SVE_ERR_INPUT;
}

sve_status sve_settings_set_numbers(sve_context *context, sve_settings *settings, const char *name, int count,
                                    const double *numbers)
{
  sve_entry *entry;
  SVE_TRY(find(context, settings, name, &entry));
  const sve_setting *row = entry->row;
  if (sve_setting_is_text(row))
    return sve_fail(context, SVE_ERR_INPUT, "%s takes a name, not numbers.", name);
  if (count < 0 || (count > 0 && !numbers) || (row->count > 0 && count != row->count))
    return sve_fail(context, SVE_ERR_INPUT, "%s takes %d number%s, not %d.", name, row->count,
                    row->count == 1 ? "" : "s", numbers ? count : 0);
  return sve_entry_set(context, entry, numbers, count * sizeof *numbers, SVE_AT_POINTS);
}

sve_status sve_settings_set_array(sve_context *context, sve_settings *settings, const char *name,
                                  const char *array, sve_location location)
{
  sve_entry *entry;
  SVE_TRY(find(context, settings, name, &entry));
  if (entry->row->type != SVE_SETTING_ARRAY || (location != SVE_AT_POINTS && location != SVE_AT_CELLS))
    return sve_fail(context, SVE_ERR_INPUT, "%s takes no array, or none at that location.", name);
  if (array && *array && strcmp(array, "None") != 0)
    return sve_entry_set(context, entry, array, strlen(array), location);
  sve_settings_unset(settings, name);
  return SVE_OK;
}

static int plain_letter(char letter)
{
  return letter == '-' || letter == '_' ? ' ' : letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

/* "power-law" is "Power Law". */
static bool same_words(const char *a, const char *b, size_t length)
{
  for (; *a && length > 0 && plain_letter(*a) == plain_letter(*b); ++a, --length)
    ++b;
  return !*a && length == 0;
}

static sve_status find_choice(sve_context *context, const sve_setting *row, const char *text, size_t length,
                              double *value)
{
  static const sve_choice switches[] = {{"on", 1}, {"off", 0}, {"true", 1}, {"false", 0},
                                        {"1", 1},  {"0", 0},   {0}};
  char list[SVE_MESSAGE_SIZE] = "";
  for (const sve_choice *choice = row->choices ? row->choices : switches; choice->text; ++choice) {
    *value = choice->value;
    if (same_words(choice->text, text, length))
      return SVE_OK;
    sve_append(list, sizeof list, "%s%s", *list ? ", " : "", choice->text);
  }
  return sve_fail(context, SVE_ERR_INPUT, "%s cannot be '%.*s'. Give %s of: %s.", row->name,
                  (int)(length < SVE_MESSAGE_SIZE ? length : SVE_MESSAGE_SIZE), text,
                  row->count ? "one" : "some", list);
}

static sve_status choose(sve_context *context, sve_entry *entry, const char *text)
{
  double value;
  SVE_TRY(find_choice(context, entry->row, text, strlen(text), &value));
  return sve_entry_set(context, entry, &value, sizeof value, SVE_AT_POINTS);
}

/* strtod() takes its decimal point from the locale, so it is given none: 1.25e3 becomes 125e1. */
bool sve_parse_setting_number(const char *text, size_t length, double *number)
{
  char plain[LONGEST_NUMBER + 32], *end;
  const size_t mantissa = strspn(text, "+-.0123456789"), whole = strspn(text, "+-0123456789");
  if (length > LONGEST_NUMBER)
    return false;
  long exponent = 0;
  if (mantissa < length) {
    if (plain_letter(text[mantissa]) != 'e' || mantissa + 1 == length)
      return false;
    exponent = strtol(text + mantissa + 1, &end, 10);
    if (end != text + length || exponent < INT_MIN / 2 || exponent > INT_MAX / 2)
      return false;
  }
  const int decimals = whole < mantissa ? (int)(mantissa - whole - 1) : 0;
  snprintf(plain, sizeof plain, "%.*s%.*se%ld", (int)whole, text, decimals, text + whole + 1,
           exponent - decimals);
  *number = strtod(plain, &end);
  return !*end && strspn(plain + whole, "0123456789") == (size_t)decimals;
}

/* Of numbers, or of choices. */
static sve_status parse_list(sve_context *context, sve_settings *settings, const sve_setting *row,
                             const char *text)
{
  static const char between[] = ", \t";
  double *numbers = calloc(strlen(text) + 1, sizeof *numbers);
  if (!numbers)
    return sve_out_of_memory(context, (double)strlen(text) * sizeof *numbers);
  int count = 0;
  sve_status status = SVE_OK;
  for (const char *word = text + strspn(text, between); status == SVE_OK && *word;
       word += strspn(word, between)) {
    const size_t length = strcspn(word, between);
    if (row->choices)
      status = find_choice(context, row, word, length, &numbers[count++]);
    else if (!sve_parse_setting_number(word, length, &numbers[count++]))
      status = sve_fail(context, SVE_ERR_INPUT, "%s is '%s', which is not a finite number. Give one.",
                        row->name, text);
    word += length;
  }
  if (status == SVE_OK)
    status = sve_settings_set_numbers(context, settings, row->name, count, numbers);
  free(numbers);
  return status;
}

sve_status sve_settings_set(sve_context *context, sve_settings *settings, const char *name, const char *text)
{
  sve_entry *entry;
  SVE_TRY(find(context, settings, name, &entry));
  if (!text)
    return sve_fail(context, SVE_ERR_INPUT, "%s is given no value.", name);
  switch (entry->row->type) {
  case SVE_SETTING_NUMBER:
  case SVE_SETTING_INTEGER:
    return parse_list(context, settings, entry->row, text);
  case SVE_SETTING_SWITCH:
  case SVE_SETTING_CHOICE:
    return entry->row->count ? choose(context, entry, text) : parse_list(context, settings, entry->row, text);
  case SVE_SETTING_ARRAY:
    return sve_settings_set_array(context, settings, name, text, SVE_AT_POINTS);
  default:
    return sve_entry_set(context, entry, text, strlen(text), SVE_AT_POINTS);
  }
}

static bool is_in_use(const sve_settings *settings, const sve_setting *row)
{
  const sve_entry *other = sve_settings_entry(settings, row->when.setting);
  if (!other)
    return true;
  const char *value = other->row->choices              ? sve_entry_text(other)
                      : *sve_entry_numbers(other) != 0 ? "on"
                                                       : "off";
  return (strcmp(value, row->when.value) == 0) != row->when.unless;
}

static bool is_choice(const sve_setting *row, double value)
{
  const sve_choice *choice = row->choices;
  while (choice->text && choice->value != value)
    ++choice;
  return choice->text != NULL;
}

static sve_status refuse_range(sve_context *context, const sve_setting *row, double value)
{
  char range[SVE_MESSAGE_SIZE] = "";
  if (row->cure)
    sve_append(range, sizeof range, "%s", row->cure);
  else if (row->minimum == DBL_MIN)
    sve_append(range, sizeof range, "a value above 0");
  else if (isinf(row->maximum))
    sve_append(range, sizeof range, "%.15g or more", row->minimum);
  else
    sve_append(range, sizeof range, "%.15g to %.15g", row->minimum, row->maximum);
  return sve_fail(context, SVE_ERR_INPUT, "%s is %.10g. Give %s.", row->name, value, range);
}

sve_status sve_settings_check(sve_context *context, const sve_settings *settings)
{
  if (!settings)
    return sve_fail(context, SVE_ERR_INPUT, "There are no settings. Create those of a tool.");
  for (const sve_entry *entry = settings->entries; entry < settings->entries + settings->n_entries; ++entry) {
    const sve_setting *row = entry->row;
    for (int i = 0; !sve_setting_is_text(row) && i < sve_entry_count(entry); ++i) {
      const double value = sve_entry_numbers(entry)[i];
      if (row->choices && !is_choice(row, value))
        return sve_fail(context, SVE_ERR_INPUT, "%s is none of its choices. Pick one from the list.",
                        row->name);
      if (!isfinite(value))
        return sve_fail(context, SVE_ERR_INPUT, "%s is not a finite number. Give one.", row->name);
      if (row->type != SVE_SETTING_NUMBER && (value != floor(value) || value < INT_MIN || value > INT_MAX))
        return sve_fail(context, SVE_ERR_INPUT, "%s is %.10g. Give a whole number of at most nine digits.",
                        row->name, value);
      if ((value < row->minimum || value > row->maximum) && is_in_use(settings, row))
        return refuse_range(context, row, value);
    }
  }
  return SVE_OK;
}
