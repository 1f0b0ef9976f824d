/* "CompareFields": the difference between an array of one frame and an array of another, and its norms. */
#ifndef SVE_COMPARE_H
#define SVE_COMPARE_H

#include <sve/settings.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  /** Of the data and of the reference, to warn if they differ. NULL if either has none. */
  const double *times;
  /** For a reference that lies elsewhere, which is refused if this is NULL: takes `values`, packed doubles on
   * the reference, to n world positions. `result` starts as NaN. Fails through sve_context_fail(). */
  sve_status (*interpolate)(sve_context *context, void *user_data, const sve_array *values, int64_t n,
                            const double *positions, double *result);
  void *user_data;
} sve_compare_options;

/** Both results start as {0}, and are released by the caller. `reference` may be `data`, and `options` NULL.
 * @param[out] difference A view of the data's geometry with Difference, and the total norms as notes.
 * @param[out] norms      A table: a row for all regions together, then one for each if there are several. */
sve_status sve_compare_data(sve_context *context, const sve_data *data, const sve_data *reference,
                            const sve_settings *settings, const sve_compare_options *options,
                            sve_data *difference, sve_data *norms);

#ifdef __cplusplus
}
#endif
#endif
