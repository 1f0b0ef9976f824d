/* One series over several processes. Each rank's source gives its own cells with a halo around them (see
 * sve/ranks.h), and all ranks make the same calls in the same order. What cannot be done so ends with
 * SVE_ERR_UNSUPPORTED, and a message that completes "the data must be gathered, because ...". */
#ifndef SVE_PARALLEL_H
#define SVE_PARALLEL_H

#include <sve/ranks.h>
#include <sve/series.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  sve_ranks ranks;
  /** Two numbers for each entry of this rank's frames: the rank that owns it, and its order in the whole.
   * NULL for points that have no owner, as only those of an image need one. Gets `ranks.user_data`. */
  const double *(*owners)(void *user_data, sve_location location);
  uint64_t key; /**< The same on all ranks, and different for each way to cut the data. */
} sve_partition;

/** Whether a tool with these settings can run distributed. */
sve_status sve_settings_check_distributed(sve_context *context, const sve_settings *settings);

/** Call it before sve_series_update().
 * @param[in] partition Copied. NULL makes the series one process's again. */
sve_status sve_series_distribute(sve_context *context, sve_series *series, const sve_partition *partition);

/** Ends the idle threads that the caller's earlier calls started. Call it before fork(): the child would wait
 * for them for ever. The next call that needs threads starts them again. */
void sve_release_threads(void);

#ifdef __cplusplus
}
#endif
#endif
