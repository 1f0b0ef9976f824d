/* One array of an image over time, for medical viewers. A format is one file, and one row in image.c. */
#ifndef SVE_READERS_WRITERS_IMAGE_H
#define SVE_READERS_WRITERS_IMAGE_H

#include "base/pool.h"

#include <sve/data.h>

typedef struct {
  const char *name, *unit; /* The unit may be empty. */
  int64_t counts[3], n_frames;
  int components;
  double steps[3][3], origin[3]; /* In mm. The origin is the first voxel's centre. */
  bool lps;                      /* Otherwise the world is taken as RAS. */
  const double *seconds;
  bool compressed;
} sve_volume;

/* The values follow the header as float32 in this machine's byte order, and the first index runs fastest. */
typedef struct {
  sve_status (*header)(sve_context *context, sve_pool *pool, const sve_volume *volume, const void **bytes,
                       int64_t *size);
  /* Each component is a series of its own, in LPS, and the header is compressed too. Otherwise a voxel's
   * components lie together. */
  bool like_nifti;
} sve_volume_format;

#endif
