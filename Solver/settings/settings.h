/* The inside of a settings object. */
#ifndef SVE_SETTINGS_SETTINGS_H
#define SVE_SETTINGS_SETTINGS_H

#include "base/pool.h"

#include <sve/settings.h>

typedef struct {
  const sve_setting *row;
  sve_location location;
  size_t size; /* Of `value`, in bytes. */
  void *value; /* Numbers or one text; NULL if not set. */
} sve_entry;

struct sve_settings {
  const char *tool;
  int n_own, n_entries; /* The tool's own rows come first, then those of the record that it lacks. */
  sve_entry entries[];
};

/* Whether it recovers a pressure field. */
bool sve_tool_is_estimator(const char *tool);

/* sve_settings_equal() for all settings but those named, up to NULL. */
bool sve_settings_equal_but(const sve_settings *a, const sve_settings *b, const char *const *names);

/* The first of that name, or NULL. */
sve_entry *sve_settings_entry(const sve_settings *settings, const char *name);

/* Sets it to a copy of `size` bytes. A failure leaves it as it was. */
sve_status sve_entry_set(sve_context *context, sve_entry *entry, const void *value, size_t size,
                         sve_location location);
const double *sve_entry_numbers(const sve_entry *entry);
int sve_entry_count(const sve_entry *entry);
const char *sve_entry_text(const sve_entry *entry);
/* In value alone: a default equals the same value that was set. */
bool sve_entries_equal(const sve_entry *a, const sve_entry *b);

/* One word of `length` bytes, whatever the locale. */
bool sve_parse_setting_number(const char *text, size_t length, double *number);

static inline bool sve_setting_is_text(const sve_setting *row)
{
  return row->type >= SVE_SETTING_TEXT;
}

#endif
