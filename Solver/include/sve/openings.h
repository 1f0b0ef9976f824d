/* The openings of a flow: which boundary faces are inlet, outlets and walls. Add every frame, then label. */
#ifndef SVE_OPENINGS_H
#define SVE_OPENINGS_H

#include <sve/mesh.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sve_openings sve_openings;

typedef struct {
  /** The user's own division of the boundary, any number for each face, or NULL. Each label becomes wall or
   * one opening as a whole; negative labels are always wall. */
  const int64_t *labels;
  bool labels_are_openings; /**< Every label that is not negative, whatever its flow. */
  /** The inlet is the opening nearest this point (d coordinates). NULL: the one with the greatest inflow. */
  const double *inlet_point;
} sve_patch_options;

/** @param[in] location Where the velocity's samples lie. */
sve_status sve_openings_create(sve_context *context, const sve_mesh *mesh, sve_location location,
                               sve_openings **openings);
void sve_openings_destroy(sve_openings *openings);

/** Keeps what it needs of the velocity near the boundary. Samples that are not finite count as at rest. */
sve_status sve_openings_add_frame(sve_context *context, sve_openings *openings, const double *velocity);

/** @param[in]  options    NULL for the defaults.
 * @param[out] patches    The patch id of each boundary face.
 * @param[out] n_openings The ids run from 0 to this; it is 0 for a closed flow. */
sve_status sve_openings_label(sve_context *context, const sve_openings *openings,
                              const sve_patch_options *options, int *patches, int *n_openings);

#ifdef __cplusplus
}
#endif
#endif
