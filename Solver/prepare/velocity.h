/* The steps of PrepareVelocity on one frame, for those that need the whole series too. */
#ifndef SVE_PREPARE_VELOCITY_H
#define SVE_PREPARE_VELOCITY_H

#include "prepare/tool.h"

#include <sve/lattice.h>

/* A frame's velocity along the axes of encoding, where phases wrap and signs go wrong. */
typedef struct {
  sve_location location;
  int64_t count;
  sve_lattice lattice;
  double venc[3], *components;
} sve_encoded;

sve_status sve_read_encoded(sve_context *context, sve_pool *pool, const sve_data *frame,
                            const sve_settings *settings, sve_encoded *encoded);

/* What the series tells about a frame, in the same components. Each array may be NULL. */
typedef struct {
  const double *offset;
  const int8_t *turns; /* Of 2 VENC, to add. NULL leaves UndoAliasing to the frame alone. */
  sve_location location;
  int64_t count;
} sve_phase_fix;

/* Adds PreparedVelocity, VectorStatus, and with an offset BackgroundOffset, to data on the frame's geometry.
 */
sve_status sve_prepare_frame(sve_context *context, const sve_data *frame, const sve_settings *settings,
                             sve_phase_fix fix, sve_data *result);

#endif
