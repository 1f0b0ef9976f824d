/* How the library reports failure and progress. */
#ifndef SVE_BASE_REPORT_H
#define SVE_BASE_REPORT_H

#include <sve/context.h>

/* Stores the message, which names the cause and the cure, and returns `status`. */
sve_status sve_fail(sve_context *context, sve_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* SVE_OK, or SVE_ERR_CANCELLED if the caller asks. Not from inside a parallel region. */
sve_status sve_progress(sve_context *context, const char *stage, double fraction);

/* Returns at once on failure: for functions whose caller owns all that they allocate. */
#define SVE_TRY(call)                                                                                        \
  do {                                                                                                       \
    const sve_status tried_ = (call);                                                                        \
    if (tried_ != SVE_OK)                                                                                    \
      return tried_;                                                                                         \
  } while (0)

#endif
