/* The record: notes that tell the tools downstream how the data was understood. */
#include "settings/settings.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_NAME = 64 };

static const char *note_name(const sve_setting *row, char name[LONGEST_NAME])
{
  snprintf(name, LONGEST_NAME, "SVE_%s", row->name);
  return name;
}

sve_status sve_settings_record(sve_context *context, const sve_settings *settings, sve_data *data)
{
  SVE_TRY(sve_settings_check(context, settings));
  for (const sve_entry *entry = settings->entries; entry < settings->entries + settings->n_entries; ++entry) {
    char name[LONGEST_NAME];
    const char *text = sve_entry_text(entry);
    const char *const array[] = {entry->location == SVE_AT_CELLS ? "CELLS" : "POINTS", *text ? text : "None"};
    sve_note note = {.name = note_name(entry->row, name), .count = sve_entry_count(entry)};
    if (entry->row->type == SVE_SETTING_ARRAY) {
      note.count = 2;
      note.texts = array;
    } else if (entry->row->choices)
      note.texts = &text;
    else
      note.numbers = sve_entry_numbers(entry);
    if (entry->row->record != SVE_NOT_RECORDED)
      SVE_TRY(sve_data_add_note(context, data, note));
  }
  return SVE_OK;
}

static const char *note_text(const sve_note *note, int index)
{
  return note && note->texts && index < note->count && note->texts[index] ? note->texts[index] : "";
}

/* A note that another program has mangled gives NaN, which sve_settings_check() refuses. */
static sve_status take_note(sve_context *context, sve_entry *entry, const sve_note *note)
{
  const sve_setting *row = entry->row;
  if (row->type == SVE_SETTING_ARRAY) {
    const char *array = note_text(note, 1);
    const sve_location location = strcmp(note_text(note, 0), "CELLS") == 0 ? SVE_AT_CELLS : SVE_AT_POINTS;
    return *array && strcmp(array, "None") != 0
               ? sve_entry_set(context, entry, array, strlen(array), location)
               : SVE_OK;
  }
  double numbers[] = {NAN, NAN, NAN};
  for (int i = 0; !row->choices && note->numbers && i < note->count && i < row->count; ++i)
    numbers[i] = note->numbers[i];
  for (const sve_choice *choice = row->choices; choice && choice->text; ++choice)
    if (strcmp(choice->text, note_text(note, 0)) == 0)
      numbers[0] = choice->value;
  return sve_entry_set(context, entry, numbers, row->count * sizeof *numbers, SVE_AT_POINTS);
}

static bool is_named(const sve_setting *row, const char *name)
{
  return strcmp(row->name, name) == 0;
}

sve_status sve_settings_inherit(sve_context *context, sve_settings *settings, const sve_data *data)
{
  SVE_REQUIRE(settings && data);
  if (!sve_data_note(data, "SVE_Velocity"))
    return SVE_OK;
  /* The recorded threshold and polarity say nothing about another mask. And a user's viscosity is meant to be
   * used, which a recorded law would prevent. */
  const bool own_mask = sve_settings_is_set(settings, "Mask");
  const bool own_viscosity = sve_settings_is_set(settings, "Viscosity") ||
                             sve_settings_is_set(settings, "ViscosityArray") ||
                             (sve_settings_is_set(settings, "ViscosityModel") &&
                              strcmp(sve_settings_text(settings, "ViscosityModel"),
                                     note_text(sve_data_note(data, "SVE_ViscosityModel"), 0)) != 0);
  for (sve_entry *entry = settings->entries; entry < settings->entries + settings->n_entries; ++entry) {
    char name[LONGEST_NAME];
    const sve_setting *row = entry->row;
    const sve_note *note = sve_data_note(data, note_name(row, name));
    const bool overruled = (own_mask && (is_named(row, "MaskThreshold") || is_named(row, "InvertMask"))) ||
                           (own_viscosity && strncmp(row->name, "Viscosity", strlen("Viscosity")) == 0);
    if (note && row->record >= SVE_INHERITED && !entry->value && !overruled)
      SVE_TRY(take_note(context, entry, note));
  }
  return SVE_OK;
}

/* Means of the fluid and point samples are NaN in the solid, so they do without their FluidFraction. */
static bool needs_no_mask(const sve_settings *recorded, const sve_data *data)
{
  const sve_note *whole = sve_data_note(data, "SVE_WholeVoxelMeans");
  return strcmp(sve_settings_text(recorded, "Mask"), "FluidFraction") == 0 && whole && whole->count == 1 &&
         whole->numbers && whole->numbers[0] == 0;
}

sve_status sve_settings_warn_of_record(sve_context *context, const sve_settings *settings,
                                       const sve_data *data)
{
  sve_settings *recorded;
  SVE_TRY(sve_settings_copy(context, settings, &recorded));
  const sve_status status = sve_settings_inherit(context, recorded, data);
  char list[SVE_MESSAGE_SIZE] = "";
  for (int k = 0; k < settings->n_entries; ++k) {
    const sve_setting *row = settings->entries[k].row;
    if (row->record == SVE_INHERITED && !sve_entries_equal(&settings->entries[k], &recorded->entries[k]) &&
        !(is_named(row, "Mask") && needs_no_mask(recorded, data)))
      sve_append(list, sizeof list, "%s%s", *list ? ", " : "", row->name);
  }
  sve_settings_destroy(recorded);
  if (status != SVE_OK || !*list)
    return status;
  return sve_warn(context, "record", SVE_NO_FRAME,
                  "The input was made with other settings than the defaults that are used here: %s. Set "
                  "them, or turn on UseRecordedSettings to take them from the input.",
                  list);
}
