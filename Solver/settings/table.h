/* The table of settings. A new setting is one row in a file *_rows.c; a new tool is one row in tools.c. */
#ifndef SVE_SETTINGS_TABLE_H
#define SVE_SETTINGS_TABLE_H

#include <float.h>
#include <math.h>
#include <sve/settings.h>

/* A row gives its heading, its name, its default, its range or choices, its help, and then any other members.
 */
#define ROW(kind, size, heading, title, ...)                                                                 \
  {                                                                                                          \
    .group = heading, .name = title, .type = kind, .count = size, __VA_ARGS__                                \
  }
#define VALUES(...)                                                                                          \
  {                                                                                                          \
    __VA_ARGS__                                                                                              \
  }
#define NUMBER(heading, title, value, range, ...)                                                            \
  ROW(SVE_SETTING_NUMBER, 1, heading, title, .defaults = {value}, range, .help = __VA_ARGS__)
#define NUMBERS(heading, title, size, values, range, ...)                                                    \
  ROW(SVE_SETTING_NUMBER, size, heading, title, .defaults = VALUES values, range, .help = __VA_ARGS__)
#define INTEGER(heading, title, value, range, ...)                                                           \
  ROW(SVE_SETTING_INTEGER, 1, heading, title, .defaults = {value}, range, .help = __VA_ARGS__)
#define INTEGERS(heading, title, size, values, range, ...)                                                   \
  ROW(SVE_SETTING_INTEGER, size, heading, title, .defaults = VALUES values, range, .help = __VA_ARGS__)
#define SWITCH(heading, title, value, ...)                                                                   \
  ROW(SVE_SETTING_SWITCH, 1, heading, title, .defaults = {value}, BETWEEN(0, 1), .help = __VA_ARGS__)
#define CHOICE(heading, title, value, list, ...)                                                             \
  ROW(SVE_SETTING_CHOICE, 1, heading, title, .defaults = {value}, ANY, .choices = list, .help = __VA_ARGS__)
#define CHOICES(heading, title, list, ...)                                                                   \
  ROW(SVE_SETTING_CHOICE, 0, heading, title, ANY, .choices = list, .help = __VA_ARGS__)
#define TEXT(heading, title, ...) ROW(SVE_SETTING_TEXT, 1, heading, title, ANY, .help = __VA_ARGS__)
#define PATH(heading, title, ...) ROW(SVE_SETTING_FILE, 1, heading, title, ANY, .help = __VA_ARGS__)
#define ARRAY(heading, title, kind, ...)                                                                     \
  ROW(SVE_SETTING_ARRAY, 1, heading, title, ANY, .array = kind, .help = __VA_ARGS__)

#define BETWEEN(low, high) .minimum = (low), .maximum = (high)
#define AT_LEAST(low) BETWEEN(low, INFINITY)
#define POSITIVE AT_LEAST(DBL_MIN)
#define ANY AT_LEAST(-INFINITY)

/* Saved states hold a choice's number, so it never changes. */
#define LIST(...) ((const sve_choice[]){__VA_ARGS__, {0}})
#define LENGTH_UNITS LIST({"m", 0}, {"cm", 1}, {"mm", 2}, {"um", 3})
#define SPEED_UNITS LIST({"m/s", 0}, {"cm/s", 1}, {"mm/s", 2})

#define LENGTH_UNIT "the length unit"
#define VELOCITY_UNIT "the velocity unit"
#define PRESSURE_UNIT "the pressure unit"
#define WHEN(setting, text) .when = {setting, text, false}
#define UNLESS(setting, text) .when = {setting, text, true}
#define ADVANCED .advanced = true
#define INHERITED .record = SVE_INHERITED
#define FREE_CHOICE .record = SVE_FREE_CHOICE

/* Each ends in a row without a name. */
extern const sve_setting sve_data_rows[], sve_inheriting_rows[], sve_standalone_rows[], sve_cache_rows[],
    sve_fluid_rows[], sve_symmetry_rows[], sve_dynamics_rows[], sve_estimator_rows[], sve_stress_rows[],
    sve_poisson_rows[], sve_opening_rows[], sve_drop_rows[], sve_load_rows[], sve_wall_rows[],
    sve_comparison_rows[], sve_preparation_rows[], sve_hole_rows[], sve_dropout_rows[], sve_outlier_rows[],
    sve_mask_rows[], sve_snapshot_rows[], sve_measurement_rows[], sve_reference_flow_rows[], sve_piv_rows[],
    sve_calibration_rows[], sve_flip_rows[], sve_column_rows[], sve_nifti_rows[], sve_scan_rows[],
    sve_nrrd_rows[], sve_matlab_rows[], sve_variable_rows[], sve_hdf5_rows[], sve_interval_rows[];
extern const sve_setting sve_control_volume_rows[];
extern const sve_setting sve_pressure_result_rows[], sve_stress_result_rows[], sve_output_rows[];
extern const sve_setting sve_denoise_rows[], sve_median_off_rows[], sve_median_on_rows[];
extern const sve_setting sve_segment_rows[];
extern const sve_setting sve_dicom_rows[];
extern const sve_setting sve_section_rows[];
extern const sve_setting sve_acceleration_rows[], sve_point_rows[], sve_bin_rows[], sve_track_rows[],
    sve_track_window_rows[];

#endif
