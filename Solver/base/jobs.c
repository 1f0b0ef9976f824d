/* Independent jobs, side by side. The loops within them then run on one thread each. */
#include "base/context.h"

#include <omp.h>
#include <string.h>

typedef struct {
  int64_t index;
  sve_status status;
  char message[sizeof((sve_context *)NULL)->message];
} failure;

static bool find_helpers(sve_context *context, int count)
{
  for (; count > 0; --count, context = context->helper)
    if (!context->helper && sve_context_create(&context->helper) != SVE_OK)
      return false;
  return true;
}

static void take_jobs(sve_context *context, int64_t count, sve_job job, void *user_data, failure *first)
{
  for (int k = 0; k < omp_get_thread_num(); ++k)
    context = context->helper;
#pragma omp for schedule(dynamic) nowait
  for (int64_t index = 0; index < count; ++index) {
    const sve_status status = job(context, user_data, index);
#pragma omp critical(sve_jobs)
    if (status != SVE_OK && index < first->index) {
      *first = (failure){.index = index, .status = status};
      memcpy(first->message, context->message, sizeof first->message);
    }
  }
}

sve_status sve_context_run_jobs(sve_context *context, int64_t count, sve_job job, void *user_data,
                                int64_t *n_done)
{
  if (!job || !n_done || count < 0)
    return sve_fail(context, SVE_ERR_INPUT,
                    "Running jobs needs a job, their count, and room for the count done.");
  const int n_threads = omp_get_max_threads();
  if (!context || n_threads == 1 || count < n_threads || omp_in_parallel() ||
      !find_helpers(context, n_threads - 1)) {
    for (*n_done = 0; *n_done < count; ++*n_done)
      SVE_TRY(job(context, user_data, *n_done));
    return SVE_OK;
  }
  failure first = {.index = count};
  const sve_progress_callback progress = context->progress;
  context->progress = NULL;
#pragma omp parallel num_threads(n_threads)
  take_jobs(context, count, job, user_data, &first);
  context->progress = progress;
  *n_done = first.index;
  return first.status == SVE_OK ? SVE_OK : sve_fail(context, first.status, "%s", first.message);
}
