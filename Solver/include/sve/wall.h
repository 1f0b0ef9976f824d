/* Wall shear stress: the tangential pull of the fluid on its walls, from the velocity near them. */
#ifndef SVE_WALL_H
#define SVE_WALL_H

#include <sve/fluid.h>
#include <sve/mesh.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sve_wall sve_wall; /**< A smooth wall, with the stencils of its velocity gradient. */

/** Segments in 2D, triangles in 3D. */
typedef struct {
  int64_t n_points, n_faces;
  const double *points; /**< d * n_points coordinates [length]. */
  const int64_t *faces; /**< d * n_faces point indices. */
} sve_wall_surface;

/** Found: a wall is at rest, unless the velocity runs on smoothly to it without vanishing. */
typedef enum { SVE_WALL_MOTION_FOUND = 0, SVE_WALL_AT_REST, SVE_WALL_MOVING } sve_wall_motion;

typedef struct {
  sve_location location; /**< Where the samples of every field lie. */
  /** Of cell samples on a grid; not SVE_FLUID_MEANS. Found: voxel means if there is a fluid fraction, else
   * what fits better. */
  sve_sampling sampling;
  sve_wall_motion motion;
  /** For each boundary face of the mesh, 0 if it is wall (see sve_openings_label()); NULL for all. */
  const int *patches;
  /** For cell samples on a grid, the fluid's part of every box of the grid, in the mesh or not; or NULL. */
  const double *fluid_fraction;
  /** The wall, in place of the mesh's boundary, with faces in any orientation; or NULL. Its parts far from
   * all samples are left out, and so are its caps, which the flow crosses. */
  const sve_wall_surface *surface;
} sve_wall_options;

typedef struct {
  /** It has no faces if the fluid has no wall. Points on a crease are doubled, and faces run
   * counter-clockwise about their normal. */
  sve_wall_surface surface;
  const double *normals; /**< d for each point, out of the fluid. */
  const uint8_t *moving; /**< For each point, whether the wall was taken to move. */
  sve_sampling sampling;
  /** How far the shear from a quadratic profile is from that of a cubic one, noise apart, as a part of the
   * latter. It grows as the boundary layer gets thin for the samples. */
  double unresolved;
  double shift; /**< How far the velocity has moved a binary mask's wall outwards, in voxels: the mean. */
} sve_wall_layout;

/** A few frames of velocity, best spread over the series, settle the wall's place within a binary mask's
 * voxels, its motion, and how far the fit smooths noise. After that the gradient is linear in the velocity.
 * No pointer into the options or the frames is kept.
 * @param[in] options NULL for the defaults. */
sve_status sve_wall_create(sve_context *context, const sve_mesh *mesh, const sve_wall_options *options,
                           int n_frames, const double *const *velocity, sve_wall **wall);
void sve_wall_destroy(sve_wall *wall);
/** Its arrays belong to the wall. */
sve_wall_layout sve_wall_get_layout(const sve_wall *wall);

/** The tangential part of -mu (grad u + grad u^T) n.
 * @param[in]  viscosity At each sample, for SVE_VISCOSITY_FIELD.
 * @param[out] shear     d components for each point of the wall [pressure]. */
sve_status sve_wall_shear(sve_context *context, const sve_wall *wall, const sve_fluid *fluid,
                          const double *velocity, const double *viscosity, double *shear);
/** The tangential part of -sigma n, from a stress with d * d components at each sample. */
void sve_wall_traction(const sve_wall *wall, const double *stress, double *shear);

/** The share of a series' duration that each frame stands for, by the trapezoidal rule. They sum to 1.
 * @param[in] periodic The first frame follows the last, after the mean step. */
sve_status sve_time_shares(sve_context *context, int64_t n_frames, const double *times, bool periodic,
                           double *weights);

/** The caller's arrays, zeroed at first, with an entry for each point of a wall. */
typedef struct {
  int dimension;
  int64_t n_points;
  double *mean;      /**< Of the shear, d components. */
  double *magnitude; /**< The mean of its magnitude: TAWSS. */
} sve_shear_means;

void sve_shear_means_add(const sve_shear_means *means, double weight, const double *shear);
/** OSI = (1 - |mean| / TAWSS) / 2, RRT = 1 / |mean| and ECAP = OSI / TAWSS. All are finite: a divisor is at
 * least a millionth of the greatest TAWSS and at least 1e-30, and OSI is 0 where TAWSS is under that. */
void sve_shear_indices(const sve_shear_means *means, double *osi, double *rrt, double *ecap);

#ifdef __cplusplus
}
#endif
#endif
