/* Velocity on a grid from a file of named arrays: all that MATLAB and NetCDF have in common. */
#ifndef SVE_READERS_VARIABLES_H
#define SVE_READERS_VARIABLES_H

#include "format.h"

enum { SVE_MOST_AXES = 5, SVE_NO_AXIS = -1 };

typedef struct {
  const char *name;
  const char *unit,
      *meaning; /* "" if it has none. The latter is a standard name, or the letter of an axis. */
  int rank;
  int64_t shape[SVE_MOST_AXES];  /* The first runs fastest. */
  int dimensions[SVE_MOST_AXES]; /* The file's numbers for them, if it has `named_axes`. */
  bool framed;                   /* Its last axis is known to count frames. */
  int id;
  int64_t spans[SVE_MOST_AXES]; /* Of a chunk; 0 if it has none. */
} sve_variable;

typedef struct sve_variables {
  int count;
  sve_variable *list;
  bool named_axes;
  const char *length_unit, *speed_unit; /* For variables that state none. */
  void *file;
  /* Writes all values, or those of `count` places from `index` on along `axis`, with NaN for missing ones.
   * That count is 1 unless the variable has `spans`. */
  sve_status (*load)(sve_context *context, const struct sve_variables *file, const sve_variable *variable,
                     int axis, int64_t index, int64_t count, double *values);
} sve_variables;

/* Where the velocity lies in the variables. Axes are those of its first component. */
typedef struct {
  const sve_variables *file;
  const sve_variable *components[3], *velocity, *coordinates[3], *time;
  int component_axis, time_axis;
  int grid_axes[3]; /* For each axis of the grid. */
  int line_axes[3]; /* For each coordinate that is a plain list, in a file without named axes. */
  bool reversed[3];
  sve_recording *keeper; /* Of the runs of frames, or NULL. */
} sve_layout;

/* All but the grid's axes, and the time's axis only if the names decide it. */
sve_status sve_find_layout(sve_context *context, const sve_recording *recording, const sve_variables *file,
                           sve_layout *layout);

/* The size in SI of a coordinate's or a component's unit. Pixels without a size stay pixels, with a warning.
 */
sve_status sve_find_scale(sve_context *context, const sve_recording *recording, const sve_layout *layout,
                          const sve_variable *variable, bool speed, double *scale);

/* A format's read(), or with no frame its open(). */
sve_status sve_use_variables(sve_context *context, sve_recording *recording, const sve_variables *file,
                             int64_t index, sve_data *frame);

#endif
