/* A chunk that holds several frames would be read and unpacked again for each of them. So a recording keeps,
 * for each array, the run of frames around the latest one. */
#ifndef SVE_READERS_RUNS_H
#define SVE_READERS_RUNS_H

#include "format.h"

typedef struct {
  int id;                       /* Of the array, in its recording. */
  int64_t inner, length, outer; /* Its values before the axis of frames, along it, and after it. */
  int64_t span;                 /* The frames in a chunk; 0 if there are no chunks. */
  /* Writes `count` frames, laid out as the array is. */
  sve_status (*load)(sve_context *context, const void *source, int64_t first, int64_t count, double *values);
  const void *source;
} sve_framed_array;

sve_status sve_read_from_run(sve_context *context, sve_recording *recording, const sve_framed_array *array,
                             int64_t index, double *values);
void sve_forget_runs(sve_recording *recording);

#endif
