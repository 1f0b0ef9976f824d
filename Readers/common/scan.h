/* Velocity, or a scalar image, from the files of a medical format: all that NIfTI and NRRD have in common. */
#ifndef SVE_READERS_SCAN_H
#define SVE_READERS_SCAN_H

#include "common/raster.h"
#include "format.h"

typedef struct {
  const char *name;
  int layer;
  double label; /* 0 for any. */
} sve_segment;

typedef struct {
  const char *path;
  sve_raster raster;
  const char *world;  /* "RAS" or "LPS"; NULL if the file does not say. */
  vec3 components[3]; /* Where the stored components point, unless the user chooses. */
  const char *doubt;  /* Of these; may be NULL. */
  double speed;       /* The size of their unit; 0 if the file states none. */
  double *times;      /* NULL if it has none. */
  int n_segments;     /* If not 0, the components are layers of overlapping segments. */
  const sve_segment *segments;
} sve_scan_file;

/* Fills `file`, which has its path, with memory from the recording's pool. */
typedef sve_status (*sve_scan_opener)(sve_context *context, sve_recording *recording, sve_scan_file *file);

/* For the members of sve_format. */
sve_status sve_group_scan(sve_context *context, sve_recording *recording, sve_scan_opener open, int *width);
sve_status sve_open_scan(sve_context *context, sve_recording *recording, sve_scan_opener open);
sve_status sve_read_scan(sve_context *context, sve_recording *recording, int64_t index, sve_data *frame);

/* The size of the length unit: LengthUnit, or else the one that is `stated`, or else mm with a warning. */
sve_status sve_scan_metres(sve_context *context, const sve_recording *recording, const char *path,
                           double stated, double *metres);

/* The directions for a choice of ComponentAxes, in a file whose grid and world are set. */
void sve_scan_axes(const sve_scan_file *file, const char *choice, vec3 axes[3]);

#endif
