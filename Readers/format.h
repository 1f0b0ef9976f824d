/* A file format: one folder of Readers/, and one row in the table of recording.c. */
#ifndef SVE_READERS_FORMAT_H
#define SVE_READERS_FORMAT_H

#include "base/pool.h"

#include <sve/readers.h>

/* Enough of a geometry to tell it from another. */
typedef struct {
  sve_geometry_kind kind;
  int64_t n_points, counts[3]; /* The counts are 0 unless it is a grid. */
  double corners[4][3], first_step;
} sve_outline;

sve_outline sve_outline_of(const sve_geometry *geometry);
/* Whether they have as many points, and their corners in the same places. */
bool sve_same_outline(const sve_outline *a, const sve_outline *b);
bool sve_same_grid(const sve_geometry *a, const sve_geometry *b);

struct sve_recording {
  sve_pool pool;
  const struct sve_format *format;
  sve_settings *settings;
  int64_t n_files; /* As they were given, until the format's open() lists those that it reads. */
  const char **files;
  int64_t n_frames;
  double *times;            /* NULL if the files have none. FrameInterval overrules them. */
  const char **frame_files; /* The file of each frame; NULL if all lie in the first. */
  bool in_si[3];       /* By sve_dimension: the unit of the latest frame was known, and has been converted. */
  void *state;         /* The format's own. */
  sve_outline outline; /* Of the frame that was read first. */
  int64_t outline_frame;
  struct sve_frame_run *runs; /* See common/runs.h. */
};

/* A message that names none of the recording's files gets the frame's file put before it. */
typedef struct sve_format {
  /* Looks into a file that has one of the row's suffixes. NULL if the suffix is enough. */
  bool (*recognises)(const char *path);
  /* Finds the files that belong together, such as components, and lists them in order, `width` for each
   * open(). May be NULL. */
  sve_status (*group)(sve_context *context, sve_recording *recording, int *width);
  /* Sets n_frames, and perhaps the files, the times and the state, in the recording's pool. */
  sve_status (*open)(sve_context *context, sve_recording *recording);
  /* Grows `frame`, which is {0}, and which the caller releases also after a failure. */
  sve_status (*read)(sve_context *context, sve_recording *recording, int64_t index, sve_data *frame);
  void (*close)(sve_recording *recording); /* For what the pool does not hold; may be NULL. */
  /* open() takes one file or group. Of several, each is opened by itself, and their frames are joined. */
  bool one_file;
  bool zero_is_no_time; /* Its files have no other way to state none. */
} sve_format;

sve_status sve_open_joined(sve_context *context, sve_recording *recording, int width);
/* Puts `path` before the message of a failure that names none of the recording's files. */
sve_status sve_name_file(sve_context *context, sve_status status, const sve_recording *recording,
                         const char *path);

/* Of one file, so that a damaged header cannot ask for a vast list of times. */
enum { SVE_MOST_FRAMES = 1000000 };

/* Adds zeros at the points. NULL, with the message set, if there is no memory. */
double *sve_add_doubles(sve_context *context, sve_data *frame, const char *name, int components,
                        sve_role role);

#endif
