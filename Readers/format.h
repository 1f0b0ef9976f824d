/* A file format: one file or folder of Readers/, and one row in the table of recording.c. */
#ifndef SVE_READERS_FORMAT_H
#define SVE_READERS_FORMAT_H

#include "base/pool.h"

#include <sve/readers.h>

struct sve_recording {
  sve_pool pool;
  const struct sve_format *format;
  sve_settings *settings;
  int64_t n_files; /* As they were given, until the format's open() lists those that it reads. */
  const char **files;
  int64_t n_frames;
  double *times; /* NULL if the files have none. FrameInterval overrules them. */
  void *state;   /* The format's own. */
};

typedef struct sve_format {
  const char *tool;
  bool (*recognises)(const char *path);
  /* Sets n_frames, and perhaps the files, the times and the state, in the recording's pool. */
  sve_status (*open)(sve_context *context, sve_recording *recording);
  /* Grows `frame`, which is {0}, and which the caller releases also after a failure. */
  sve_status (*read)(sve_context *context, sve_recording *recording, int64_t index, sve_data *frame);
  void (*close)(sve_recording *recording); /* For what the pool does not hold; may be NULL. */
} sve_format;

#endif
