/* Holds the values of a tool's settings, and gives them out. */
#include "settings/settings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* It has every row of the record. */
static const char *const recording_tool = "StressVelocityEstimator";

static bool has_recorded(const sve_settings *settings, const char *name)
{
  const sve_entry *entry = sve_settings_entry(settings, name);
  return entry && entry->row->record != SVE_NOT_RECORDED;
}

static int count_rows(const char *tool)
{
  int count = 0;
  while (sve_tool_setting(tool, count))
    ++count;
  return count;
}

sve_status sve_settings_create(sve_context *context, const char *tool, sve_settings **settings)
{
  SVE_BEGIN(settings);
  int t = 0;
  while (sve_tool_name(t) && !(tool && strcmp(sve_tool_name(t), tool) == 0))
    ++t;
  if (!sve_tool_name(t))
    return sve_fail(context, SVE_ERR_INPUT, "There is no tool '%s'. Give a filter's or a reader's name.",
                    tool ? tool : "");
  const int n_own = count_rows(tool), n_shared = count_rows(recording_tool);
  const size_t size = sizeof(sve_settings) + (n_own + n_shared) * sizeof(sve_entry);
  sve_settings *made = calloc(1, size);
  if (!made)
    return sve_out_of_memory(context, (double)size);
  made->tool = sve_tool_name(t);
  made->n_own = made->n_entries = n_own;
  for (int k = 0; k < n_own; ++k)
    made->entries[k].row = sve_tool_setting(tool, k);
  for (int k = 0; k < n_shared; ++k) {
    const sve_setting *row = sve_tool_setting(recording_tool, k);
    if (row->record != SVE_NOT_RECORDED && !has_recorded(made, row->name))
      made->entries[made->n_entries++].row = row;
  }
  *settings = made;
  return SVE_OK;
}

sve_status sve_settings_copy(sve_context *context, const sve_settings *settings, sve_settings **copy)
{
  SVE_BEGIN(copy);
  SVE_REQUIRE(settings);
  const size_t size = sizeof(sve_settings) + settings->n_entries * sizeof(sve_entry);
  sve_settings *made = calloc(1, size);
  if (!made)
    return sve_out_of_memory(context, (double)size);
  *made = *settings;
  for (int k = 0; k < settings->n_entries; ++k)
    made->entries[k].row = settings->entries[k].row;
  sve_status status = SVE_OK;
  for (int k = 0; status == SVE_OK && k < settings->n_entries; ++k) {
    const sve_entry *entry = &settings->entries[k];
    if (entry->value)
      status = sve_entry_set(context, &made->entries[k], entry->value, entry->size, entry->location);
  }
  return SVE_DELIVER(status, made, copy, sve_settings_destroy);
}

void sve_settings_destroy(sve_settings *settings)
{
  for (int k = 0; settings && k < settings->n_entries; ++k)
    free(settings->entries[k].value);
  free(settings);
}

const char *sve_settings_tool(const sve_settings *settings)
{
  return settings ? settings->tool : NULL;
}

sve_entry *sve_settings_entry(const sve_settings *settings, const char *name)
{
  for (int k = 0; settings && name && k < settings->n_entries; ++k)
    if (*settings->entries[k].row->name == *name && strcmp(settings->entries[k].row->name, name) == 0)
      return (sve_entry *)&settings->entries[k];
  return NULL;
}

sve_status sve_entry_set(sve_context *context, sve_entry *entry, const void *value, size_t size,
                         sve_location location)
{
  void *copy = calloc(1, size + sizeof(double)); /* Never empty, so that an empty list counts as set. */
  if (!copy)
    return sve_out_of_memory(context, (double)size);
  if (size > 0)
    memcpy(copy, value, size);
  free(entry->value);
  *entry = (sve_entry){.row = entry->row, .location = location, .size = size, .value = copy};
  return SVE_OK;
}

void sve_settings_unset(sve_settings *settings, const char *name)
{
  sve_entry *entry = sve_settings_entry(settings, name);
  if (!entry)
    return;
  free(entry->value);
  *entry = (sve_entry){.row = entry->row};
}

const double *sve_entry_numbers(const sve_entry *entry)
{
  return entry->value && !sve_setting_is_text(entry->row) ? entry->value : entry->row->defaults;
}

int sve_entry_count(const sve_entry *entry)
{
  return entry->value && !sve_setting_is_text(entry->row) ? (int)(entry->size / sizeof(double))
                                                          : entry->row->count;
}

const char *sve_entry_text(const sve_entry *entry)
{
  if (sve_setting_is_text(entry->row) && entry->value)
    return entry->value;
  for (const sve_choice *choice = entry->row->choices; choice && choice->text; ++choice)
    if (choice->value == *sve_entry_numbers(entry))
      return choice->text;
  return entry->row->default_text ? entry->row->default_text : "";
}

bool sve_entries_equal(const sve_entry *a, const sve_entry *b)
{
  if (sve_setting_is_text(a->row))
    return strcmp(sve_entry_text(a), sve_entry_text(b)) == 0 && a->location == b->location;
  bool equal = sve_entry_count(a) == sve_entry_count(b);
  for (int i = 0; equal && i < sve_entry_count(a); ++i)
    equal = sve_entry_numbers(a)[i] == sve_entry_numbers(b)[i];
  return equal;
}

/* The tool's own, or else one at the default of any tool's; NaN if the name is unknown. */
static sve_entry look_up(const sve_settings *settings, const char *name)
{
  const sve_entry *entry = sve_settings_entry(settings, name);
  if (entry)
    return *entry;
  const sve_setting *row;
  for (int t = 0; name && sve_tool_name(t); ++t)
    for (int k = 0; (row = sve_tool_setting(sve_tool_name(t), k)); ++k)
      if (strcmp(row->name, name) == 0)
        return (sve_entry){.row = row};
  static const sve_setting unknown = {.defaults = {NAN, NAN, NAN}};
  return (sve_entry){.row = &unknown};
}

const sve_setting *sve_settings_describe(const sve_settings *settings, const char *name)
{
  const sve_entry *entry = sve_settings_entry(settings, name);
  return entry && entry - settings->entries < settings->n_own ? entry->row : NULL;
}

bool sve_settings_is_set(const sve_settings *settings, const char *name)
{
  const sve_entry *entry = sve_settings_entry(settings, name);
  return entry && entry->value;
}

double sve_settings_number(const sve_settings *settings, const char *name)
{
  return *sve_settings_numbers(settings, name);
}

const double *sve_settings_numbers(const sve_settings *settings, const char *name)
{
  const sve_entry entry = look_up(settings, name);
  return sve_entry_numbers(&entry);
}

int sve_settings_count(const sve_settings *settings, const char *name)
{
  const sve_entry entry = look_up(settings, name);
  return sve_entry_count(&entry);
}

const char *sve_settings_text(const sve_settings *settings, const char *name)
{
  const sve_entry entry = look_up(settings, name);
  return sve_entry_text(&entry);
}

sve_location sve_settings_location(const sve_settings *settings, const char *name)
{
  return look_up(settings, name).location;
}

bool sve_settings_equal_but(const sve_settings *a, const sve_settings *b, const char *const *names)
{
  bool equal = a && b && a->tool == b->tool;
  for (int k = 0; equal && k < a->n_entries; ++k) {
    equal = !a->entries[k].value == !b->entries[k].value && sve_entries_equal(&a->entries[k], &b->entries[k]);
    for (const char *const *name = names; !equal && *name; ++name)
      equal = strcmp(*name, a->entries[k].row->name) == 0;
  }
  return equal;
}

bool sve_settings_equal(const sve_settings *a, const sve_settings *b)
{
  return sve_settings_equal_but(a, b, (const char *const[]){NULL});
}
