/* The voxels of a medical image: one block of numbers in a file, and the place of their grid. */
#ifndef SVE_READERS_RASTER_H
#define SVE_READERS_RASTER_H

#include "base/vector.h"
#include "common/binary.h"

enum { SVE_FRAME_AXIS = 3, SVE_COMPONENT_AXIS, SVE_RASTER_AXES };

typedef struct {
  const char *path;
  bool gzipped, swapped;
  int64_t offset, skip; /* The bytes before the numbers: in the file, and then in what it unpacks to. */
  sve_number_type type;
  int64_t counts[SVE_RASTER_AXES], steps[SVE_RASTER_AXES]; /* Steps are in numbers. */
  double slope, intercept;
  sve_geometry grid;
  bool reversed;       /* The grid's third index runs against the file's. */
  const char *numbers; /* All of them, once they are kept in memory. */
} sve_raster;

/* Sets the grid from the steps of the file's indices and the place of its first voxel, all in m. Refuses
 * shear, a grid that is too large, and a file that is too small. */
sve_status sve_raster_place(sve_context *context, sve_raster *raster, const vec3 steps[3], vec3 origin);

/* Such a grid is better reversed: its cells would be inside out for a viewer. */
static inline bool sve_is_left_handed(const vec3 steps[3])
{
  return vec3_dot(vec3_cross(steps[0], steps[1]), steps[2]) < 0;
}

/* The unit vector in the world along which the file's index rises. */
vec3 sve_raster_axis(const sve_raster *raster, int axis);

/* Writes the components of a frame side by side, `stride` places from one voxel to the next. A file of
 * several frames that cannot be read in parts stays in `pool`. */
sve_status sve_raster_read(sve_context *context, sve_pool *pool, sve_raster *raster, int64_t frame,
                           int stride, double *values);

#endif
