/* The force and moment that the fluid puts on each connected wall: F = -integral of sigma n, with n out of
 * the fluid. In 2D they are per unit depth. */
#ifndef SVE_LOADS_H
#define SVE_LOADS_H

#include <sve/mesh.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sve_bodies sve_bodies;

/** Three components in 2D as well, where the moment lies along the third axis. */
typedef struct {
  double force[3], moment[3];
} sve_load;

/** The connected walls, numbered from 0 by rising area. Those of stray specks of fluid are left out.
 * @param[in] patches For each boundary face, 0 if it is a wall; NULL if all are. */
sve_status sve_bodies_create(sve_context *context, const sve_mesh *mesh, const int *patches,
                             sve_bodies **bodies);
void sve_bodies_destroy(sve_bodies *bodies);

int64_t sve_bodies_count(const sve_bodies *bodies);
/** @param[out] centroid Of the body's surface; d coordinates. @return Its area. */
double sve_bodies_area(const sve_bodies *bodies, int64_t body, double *centroid);

/** Whether the fluid wraps round the body, but its wall is not closed: a shadow, a gap or a support joins it
 * to the edge of the fluid. Its load then lacks a part, and depends on the pressure's level. */
bool sve_bodies_is_cut_off(const sve_bodies *bodies, int64_t body);

/** Exact for a linear stress. The pressure is minus the mean normal stress.
 * @param[in]  stress sigma, d * d at each point or cell.
 * @param[in]  center Of the moments; d coordinates.
 * @param[out] pressure_part, viscous_part One for each body; their sum is its load. */
sve_status sve_bodies_loads(sve_context *context, const sve_bodies *bodies, sve_location location,
                            const double *stress, const double *center, sve_load *pressure_part,
                            sve_load *viscous_part);

#ifdef __cplusplus
}
#endif
#endif
