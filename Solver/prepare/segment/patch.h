/* A small piece of a wall, and what the data says of its place. */
#ifndef SVE_PREPARE_SEGMENT_PATCH_H
#define SVE_PREPARE_SEGMENT_PATCH_H

#include "prepare/segment/scan.h"

/* A wall is where a level changes sign; the fluid has levels from 0 up. Its rim is the known fluid beside a
 * known solid. */
typedef struct {
  const sve_scan *scan;
  const double *level;
  uint8_t *rim; /* Bit f is set if the wall crosses the way to the voxel beyond face f. */
} sve_outline;

/* Fills `rim`, and returns the number of its voxels. */
int64_t sve_find_rim(const sve_outline *outline);

/* With z along the normal and s, t along the tangents, the wall is where
 *   g = z - (form[0] s^2 + form[1] s t + form[2] t^2 + bend z^2)
 * is 0. The last term makes that exact for cylinders and spheres. */
typedef struct {
  int64_t voxel;
  vec3 foot;   /* On the wall, from the voxel's centre. */
  vec3 normal; /* Into the fluid. */
  vec3 tangents[2];
  double form[3], bend;
  double roughness; /* The root mean square distance of the outline from it. */
} sve_patch;

/* The smooth wall at a voxel of the rim; false if the rim there has no direction. */
bool sve_fit_patch(const sve_outline *outline, int64_t voxel, sve_patch *patch);

/* How far inside the wall a place lies, given from the patch's voxel. */
double sve_patch_depth(const sve_patch *patch, vec3 offset);

/* The depth of a voxel's centre less its mean depth: a 24th of the wall's curvature. */
static inline double sve_patch_sag(const sve_patch *patch)
{
  return (patch->form[0] + patch->form[2]) / 12;
}

/* Whether the flow crosses the patch, and at no less than `speed`. */
bool sve_patch_is_opening(const sve_scan *scan, const sve_patch *patch, double speed);

/* The mean of max(depth, 0)^power over a voxel whose centre has this depth below a plane wall. */
double sve_voxel_moment(vec3 normal, double depth, int power);

/* The wall is tried further out by -half ... half steps.  */
typedef struct {
  int half;
  double step;
  /* The velocity is a parabola in the depth; one that does not steepen away from the wall; or two parabolas.
   */
  enum { SVE_PLAIN, SVE_CONCAVE, SVE_LAYERED } profile;
} sve_search;

enum { SVE_MOST_TRIALS = 11 };

typedef struct {
  double cost[SVE_MOST_TRIALS]; /* -2 log(likelihood), from the least. */
  double explained;             /* The part of the data's sum of squares that the best trial accounts for. */
  double tissue;                /* Of the magnitude: that of the solid, as a part of the fluid's. */
} sve_trials;

/* By no slip, and by the step from tissue to blood. */
sve_trials sve_try_velocity(const sve_scan *scan, const sve_patch *patch, sve_search search);
sve_trials sve_try_magnitude(const sve_scan *scan, const sve_patch *patch, sve_search search);

/* Whether the step in the magnitude is clear enough to place the wall. It needs no model of the boundary
 * layer, so the velocity then gets no vote. At 0.75 it is four times the scatter; the noise tells the
 * magnitude only to an eighth, which scatters more. */
static inline bool sve_step_is_clear(const sve_scan *scan, double explained)
{
  return explained > (scan->quietness ? 0.45 : 0.75);
}

/* The shift of least cost, with the belief that the wall is within half a voxel of where it was; and the
 * deviation that is left. */
double sve_best_shift(const double *cost, sve_search search, double *deviation);

#endif
