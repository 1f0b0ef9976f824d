/* How much memory a solver may take, and the work arrays that it keeps between solves. */
#ifndef SVE_LINALG_MEMORY_H
#define SVE_LINALG_MEMORY_H

#include "base/pages.h"
#include "base/pool.h"

/* SVE_ERR_MEMORY, with both sizes and `cure`, unless `bytes` are free. */
sve_status sve_require_memory(sve_context *context, double bytes, const char *job, const char *cure);

/* Start from {0}; release with sve_pool_release(&workspace.pool). */
typedef struct {
  sve_pool pool;
  int64_t capacity;
  double *data;
} sve_workspace;

/* Room for `count` numbers, whose values are left over from earlier use. */
sve_status sve_workspace_reserve(sve_context *context, sve_workspace *workspace, int64_t count);
/* After an iterative solve: gives back a workspace so large that the results may need its room. */
void sve_workspace_trim(sve_workspace *workspace);

/* Whether a multigrid should live only while it solves. A huge one for a single frame does: the other stages
 * need its room, and it is quickly made again. */
static inline bool sve_is_transient(double bytes, int64_t expected_frames)
{
  return expected_frames <= 1 && bytes > 3 << 28;
}

#endif
