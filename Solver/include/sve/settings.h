/* The one table of settings, from which the panels, Python's keywords, the command's flags and the reference
 * pages come. A tool is a reader or a filter, by the name that it has in the manual: "PressureDrop". */
#ifndef SVE_SETTINGS_H
#define SVE_SETTINGS_H

#include <sve/data.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
  SVE_SETTING_NUMBER = 0,
  SVE_SETTING_INTEGER,
  SVE_SETTING_SWITCH,
  SVE_SETTING_CHOICE,
  SVE_SETTING_TEXT,
  SVE_SETTING_FILE,
  SVE_SETTING_ARRAY /**< The name of one of the data's arrays. */
} sve_setting_type;

typedef struct {
  const char *text;
  int value;
} sve_choice;

typedef enum { SVE_ANY_ARRAY = 0, SVE_SCALAR_ARRAY, SVE_VECTOR_ARRAY, SVE_TENSOR_ARRAY } sve_array_kind;

/** A setting's part in the record, which tells the tools downstream how the data was understood. */
typedef enum {
  SVE_NOT_RECORDED = 0,
  SVE_RECORDED,   /**< For people only. */
  SVE_INHERITED,  /**< A tool that does not have it set takes it from there. */
  SVE_FREE_CHOICE /**< Inherited too, but another value is as right. */
} sve_record_part;

/** A row of the table; static. */
typedef struct {
  const char *name;
  sve_setting_type type;
  int count; /**< Of its numbers, choices or texts; 0 for a list of any length. */
  double defaults[6];
  const char *default_text;  /**< NULL if it is empty. */
  const char *unit;          /**< For people: "Pa s", "the length unit"; NULL for none. */
  double minimum, maximum;   /**< Both are allowed. DBL_MIN stands for "above 0". */
  const sve_choice *choices; /**< Up to one whose text is NULL. */
  const char *group;         /**< The heading that it stands under. */
  const char *help;
  const char *cure; /**< What to give in place of a value out of range; NULL if the range says it. */
  /** It is in use only while another setting has this choice, or is "on"; or only `unless` it has. */
  struct {
    const char *setting, *value;
    bool unless;
  } when;
  bool advanced;
  sve_array_kind array;
  sve_record_part record;
} sve_setting;

/** NULL beyond the last. */
const char *sve_tool_name(int index);
const sve_setting *sve_tool_setting(const char *tool, int index);

/** The values of one tool's settings. Each is either set, or not set and then at its default. */
typedef struct sve_settings sve_settings;

sve_status sve_settings_create(sve_context *context, const char *tool, sve_settings **settings);
sve_status sve_settings_copy(sve_context *context, const sve_settings *settings, sve_settings **copy);
void sve_settings_destroy(sve_settings *settings);
const char *sve_settings_tool(const sve_settings *settings);

/** From text, as on a command line: "1060", "0,0,-9.81", "on", "mmHg", a file's or an array's name, or
 * a list of choices such as "RecoveredPressure,Divergence". */
sve_status sve_settings_set(sve_context *context, sve_settings *settings, const char *name, const char *text);
/** A switch is 0 or 1, and a choice its value. The range is left to sve_settings_check(). */
sve_status sve_settings_set_numbers(sve_context *context, sve_settings *settings, const char *name, int count,
                                    const double *numbers);
/** `location` only decides where points and cells both have the name. "" and "None" unset the setting. */
sve_status sve_settings_set_array(sve_context *context, sve_settings *settings, const char *name,
                                  const char *array, sve_location location);
void sve_settings_unset(sve_settings *settings, const char *name);

/** Refuses a value that is in use and out of its range. Whatever takes settings calls this. */
sve_status sve_settings_check(sve_context *context, const sve_settings *settings);

/** NULL if the tool has no such setting. */
const sve_setting *sve_settings_describe(const sve_settings *settings, const char *name);
bool sve_settings_is_set(const sve_settings *settings, const char *name);

/* The getters also answer for a setting that only other tools have, with the default of the first row of
 * that name. Pointers hold until the setting changes. */
double sve_settings_number(const sve_settings *settings, const char *name); /**< The first; NaN if unknown. */
const double *sve_settings_numbers(const sve_settings *settings, const char *name);
int sve_settings_count(const sve_settings *settings, const char *name);
/** A text, a file's or an array's name, or a choice's text; "" if there is none. */
const char *sve_settings_text(const sve_settings *settings, const char *name);
sve_location sve_settings_location(const sve_settings *settings, const char *name);

/** Whether they are of one tool, and have the same settings set to the same values. */
bool sve_settings_equal(const sve_settings *a, const sve_settings *b);

/** Gives the settings that are not set the values of the Preset. A series does this itself. */
sve_status sve_settings_apply_preset(sve_context *context, sve_settings *settings);

/** The record: adds a note "SVE_<name>" for each setting that describes the data and the fluid, also for
 * those that the tool lacks and has only inherited. */
sve_status sve_settings_record(sve_context *context, const sve_settings *settings, sve_data *data);

/** Settings that are not set are set to the values in the record of `data`, if it has one. So are those that
 * the tool lacks, which sve_settings_set() and its kin accept too if they belong to the record. */
sve_status sve_settings_inherit(sve_context *context, sve_settings *settings, const sve_data *data);

/** Warns if the record of `data` differs from a default that is in use, and that makes a pressure right or
 * wrong. */
sve_status sve_settings_warn_of_record(sve_context *context, const sve_settings *settings,
                                       const sve_data *data);

#ifdef __cplusplus
}
#endif
#endif
