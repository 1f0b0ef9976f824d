#include "linalg/memory.h"

#include <math.h>

sve_status sve_require_memory(sve_context *context, double bytes, const char *job, const char *cure)
{
  const double gib = 1 << 30, trifle = 1 << 24;
  const double available = bytes < trifle ? INFINITY : sve_free_memory();
  if (bytes <= available)
    return SVE_OK;
  return sve_fail(context, SVE_ERR_MEMORY, "%s needs about %.3g GiB of memory, and %.3g GiB are free. %s",
                  job, bytes / gib, available / gib, cure);
}

sve_status sve_workspace_reserve(sve_context *context, sve_workspace *workspace, int64_t count)
{
  if (workspace->data && count <= workspace->capacity)
    return SVE_OK;
  sve_pool_release(&workspace->pool);
  workspace->data = NULL;
  SVE_TRY(sve_require_memory(context, (double)count * sizeof(double), "Solving",
                             "Crop, mask or coarsen the data."));
  workspace->data = SVE_TAKE(&workspace->pool, count, double);
  workspace->capacity = count;
  return sve_pool_check(context, &workspace->pool);
}

void sve_workspace_trim(sve_workspace *workspace)
{
  const int64_t most_kept = 16 << 20;
  if (workspace->capacity <= most_kept)
    return;
  sve_pool_release(&workspace->pool);
  *workspace = (sve_workspace){0};
}
