/* The context as the base stage sees it. */
#ifndef SVE_BASE_CONTEXT_H
#define SVE_BASE_CONTEXT_H

#include "base/pool.h"

struct sve_context {
  sve_progress_callback progress;
  void *user_data;
  sve_pool spare;             /* Blocks of scratch, kept for the next frame. */
  struct sve_context *helper; /* For the next thread of sve_context_run_jobs(), or NULL. */
  sve_warnings warnings;
  char message[SVE_MESSAGE_SIZE];
};

#endif
