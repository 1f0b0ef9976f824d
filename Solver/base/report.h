/* How the library reports failure and progress. */
#ifndef SVE_BASE_REPORT_H
#define SVE_BASE_REPORT_H

#include <stddef.h>
#include <sve/context.h>

/* Has the compiler check a format. To MinGW, plain printf is Microsoft's, which is not the one linked. */
#ifdef __MINGW32__
#define SVE_PRINTF(text, first) __attribute__((format(gnu_printf, text, first)))
#else
#define SVE_PRINTF(text, first) __attribute__((format(printf, text, first)))
#endif

/* Stores the message, which names the cause and the cure, and returns `status`. */
sve_status sve_fail(sve_context *context, sve_status status, const char *format, ...) SVE_PRINTF(3, 4);
enum { SVE_NO_FRAME = -1, SVE_MESSAGE_SIZE = 2048 };

/* Adds `frame` to the warning of that code, a static text, which the first call words. Fails only for lack of
 * memory. Not from a job of sve_context_run_jobs(). */
sve_status sve_warn(sve_context *context, const char *code, int64_t frame, const char *format, ...)
    SVE_PRINTF(4, 5);

/* The same for a code of which each text is a warning of its own. */
sve_status sve_warn_by_text(sve_context *context, const char *code, int64_t frame, const char *format, ...)
    SVE_PRINTF(4, 5);

typedef struct {
  sve_warning *items;
  int count;
} sve_warnings;

/* To keep the warnings of some work with its result: swap before and after, and repeat them at each use. */
void sve_warnings_swap(sve_context *context, sve_warnings *warnings);
sve_status sve_warnings_repeat(sve_context *context, const sve_warnings *warnings);
void sve_warnings_clear(sve_warnings *warnings);

/* Puts text before the message of a failure, and returns `status`. Success and cancelling pass as they are.
 */
sve_status sve_explain(sve_context *context, sve_status status, const char *format, ...) SVE_PRINTF(3, 4);

/* Appends to the text in a buffer of `size` bytes, as much as fits. */
void sve_append(char *text, size_t size, const char *format, ...) SVE_PRINTF(3, 4);

/* SVE_OK, or SVE_ERR_CANCELLED if the caller asks. Not from inside a parallel region. */
sve_status sve_progress(sve_context *context, const char *stage, double fraction);

/* Returns at once on failure: for functions whose caller owns all that they allocate. */
#define SVE_TRY(call)                                                                                        \
  do {                                                                                                       \
    const sve_status tried_ = (call);                                                                        \
    if (tried_ != SVE_OK)                                                                                    \
      return tried_;                                                                                         \
  } while (0)

/* Opens a public function: refuses arguments that only a fault in the calling program can give. */
#define SVE_REQUIRE(condition)                                                                               \
  SVE_TRY((condition)                                                                                        \
              ? SVE_OK                                                                                       \
              : (sve_fail(context, SVE_ERR_INPUT, "%s() needs: %s.", __func__, #condition), SVE_ERR_INPUT))
/* Opens a constructor, whose result is NULL until it succeeds. */
#define SVE_BEGIN(result)                                                                                    \
  do {                                                                                                       \
    SVE_REQUIRE(result);                                                                                     \
    *(result) = NULL;                                                                                        \
  } while (0)

static inline bool sve_all_given(int count, const double *const *arrays)
{
  for (int k = 0; arrays && k < count; ++k)
    if (!arrays[k])
      return false;
  return arrays != NULL;
}

#endif
