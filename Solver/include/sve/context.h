/* Status codes, messages and progress. Every call that can fail takes a context first.
 *
 * The library converts no units: any consistent system works. It never prints, exits or keeps global
 * state. A context, and an object that a call changes, belongs to one thread at a time. In every struct of
 * options zero is the default, and later releases only append members: start from {0}.
 *
 * A null pointer that is not allowed, or an index or enum out of range, gives SVE_ERR_INPUT. A function
 * without a status then writes nothing, and returns NaN, NULL, 0 or -1. A null context only loses the
 * messages. */
#ifndef SVE_CONTEXT_H
#define SVE_CONTEXT_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
  SVE_OK = 0,
  SVE_ERR_INPUT,
  SVE_ERR_MEMORY,
  SVE_ERR_SINGULAR,
  SVE_ERR_CONVERGENCE,
  SVE_ERR_CANCELLED,
  SVE_ERR_FILE,       /**< A file cannot be opened, read or written. */
  SVE_ERR_UNSUPPORTED /**< Sound input that this build, or a run over several ranks, cannot treat. */
} sve_status;

typedef struct sve_context sve_context;

/** Told the stage at work and how much of it is done (0 to 1), on the calling thread.
 * @return false to cancel: the call then returns SVE_ERR_CANCELLED, and its objects stay usable. */
typedef bool (*sve_progress_callback)(void *user_data, const char *stage, double fraction);

/** @param[out] context Released with sve_context_destroy(); NULL on failure. */
sve_status sve_context_create(sve_context **context);
void sve_context_destroy(sve_context *context); /**< Accepts NULL, as every destroy function does. */
void sve_context_set_progress(sve_context *context, sve_progress_callback callback, void *user_data);
/** The cause and cure of the latest failure; valid until the next call with this context. */
const char *sve_context_message(const sve_context *context);
const char *sve_status_string(sve_status status); /**< Static text; never freed. */

/** For a callback that fails: stores the message, and returns `status`. */
sve_status sve_context_fail(sve_context *context, sve_status status, const char *message);

/** A doubt about the data, which leaves the call successful. */
typedef struct {
  const char *code; /**< Its kind, such as "divergence". The codes are stable, the texts are not. */
  const char *text; /**< The cause and the cure, as found in the first frame that had it. */
  int64_t n_frames; /**< 0 if it concerns no frame in particular. */
  const int64_t *frames;
  bool by_text; /**< Warnings of this code are told apart by their text. Of other codes there is one. */
} sve_warning;

/** Warnings gather in the context until they are cleared.
 * @return NULL beyond the last; valid until the next call that takes the context and can fail. */
const sve_warning *sve_context_warning(const sve_context *context, int index);
void sve_context_clear_warnings(sve_context *context);

/** One of several jobs that change nothing in common, such as the terms of different frames. */
typedef sve_status (*sve_job)(sve_context *context, void *user_data, int64_t index);
/** Runs the jobs 0 to count - 1. If there are enough, each thread takes whole jobs with a context of its own,
 * which is faster on small meshes than sharing every loop. They then report no progress. Not for a
 * distributed mesh.
 * @param[out] n_done How many jobs lie before the first that failed; later ones may have run too.
 * @return That job's status, with its message in `context`. */
sve_status sve_context_run_jobs(sve_context *context, int64_t count, sve_job job, void *user_data,
                                int64_t *n_done);

#ifdef __cplusplus
}
#endif
#endif
