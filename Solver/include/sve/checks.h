/* Checks for the faults that leave a result plausible: swapped or negated components, aliasing, wrong
 * units and frame times, vessels too thin for their voxels, and flows that one plane or the frames at hand
 * cannot tell. They give figures and verdicts, no text. */
#ifndef SVE_CHECKS_H
#define SVE_CHECKS_H

#include <sve/flow.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sve_checker sve_checker; /**< The probes of one geometry. */

typedef struct {
  sve_location location; /**< Where the velocity's samples lie. */
  /** The world direction of each of the mesh's d axes, orthonormal. All zero: they are the world's. */
  double axes[3][3];
  /** The world direction of each of an image's own axes. All zero: the data is no image. */
  double image_axes[3][3];
  sve_symmetry_axis
      axis; /**< In 2D, if the flow is taken as axisymmetric: the divergence then includes v / r. */
} sve_checker_options;

typedef struct {
  double size;          /**< The diameter of the longest region [length]. */
  double thin_fraction; /**< On a grid, the part of the cells that lies in vessels under 3 cells across. */
  int64_t necks;        /**< On a grid, the places under 3 cells across that join wider parts. */
  bool too_thin;
  /** If the mesh is a wedge about an axis, under 3 cells thick: its angle [radians]. Otherwise 0. */
  double wedge_angle;
} sve_geometry_report;

typedef enum {
  SVE_NO_AXIS = 0,
  SVE_AXIS_FOUND,    /**< The divergence in the plane is -v / r about the axis. */
  SVE_AXIS_POSSIBLE, /**< Parallel flow between a wall and an edge with no shear: half a pipe, or a channel.
                      */
  SVE_AXIS_REFUTED   /**< The options give an axis, but the flow is plane. */
} sve_axis_verdict;

typedef struct {
  double peak_speed; /**< [length/time]. */
  double noise;      /**< The deviation of one component from a smooth field [length/time]. */
  /** Root mean squares of div u, and of the part of it that noise explains, over that of |grad u|. */
  double divergence, noise_divergence;
  bool divergent;
  /** If curable, component i should be sign[i] times the present component source[i], which leaves
   * cured_divergence. They lie along the options' image_axes, or with cure_in_world along the world's. The
   * divergence cannot tell this cure from its negative. */
  bool curable;
  int source[3], sign[3];
  double cured_divergence;
  /** Neighbouring samples between which a component leaps from near one extreme to near the other. */
  int64_t jumps;
  double jump_limit; /**< That extreme: the VENC, if this is aliasing [length/time]. */
  bool aliased;
  /** Neighbouring voxels between which a fast flow stops dead, or meets an exact zero inside the fluid. */
  int64_t stops;
  bool drops_out;
  bool cure_in_world;
  /** In 2D: whether the plane passes through the axis of a round flow, and that axis in the mesh. An axis
   * that the options give is not found again. */
  sve_axis_verdict axis;
  double axis_point[2], axis_direction[2];
} sve_velocity_report;

/** What the force f lacks, as parts of the root of the summed squares of its unsteady, convective and viscous
 * terms. Both are estimates, with the noise taken out. */
typedef struct {
  double through_plane; /**< In 2D, rho w du/dz, where w and z cross the plane. */
  double time_error;    /**< The error of rho du/dt. Under 4 frames, only unrelated ones show. */
  bool crosses_plane, too_sparse;
} sve_force_report;

/** @param[in] options NULL for the defaults. */
sve_status sve_checker_create(sve_context *context, const sve_mesh *mesh, const sve_checker_options *options,
                              sve_checker **checker);
void sve_checker_destroy(sve_checker *checker);
sve_geometry_report sve_checker_geometry(const sve_checker *checker);
/** @param[in] velocity d components for each sample, along the mesh's axes; NaN where there is none. */
sve_velocity_report sve_checker_velocity(const sve_checker *checker, const double *velocity);
/** The same for a plane with a third component.
 * @param[in] across For each sample, the component along axes[0] x axes[1]. NULL for none. */
sve_velocity_report sve_checker_stereo(const sve_checker *checker, const double *velocity,
                                       const double *across);
/** Reads the frame's window, velocities and density.
 * @param[in] viscosity A typical dynamic one.
 * @param[in] across    As above, of the current frame. */
sve_force_report sve_checker_force(const sve_checker *checker, const sve_frame *frame, double viscosity,
                                   const double *across);
/** Whether the window spans the seam of a cycle, and the last frame there repeats the first.
 * @param[in] velocity A frame for each slot of the window. */
bool sve_checker_repeats_frame(const sve_checker *checker, const sve_window *window,
                               const double *const *velocity);

/** Whether the times are consecutive whole numbers, as a file series without times has them. */
bool sve_times_only_count(int64_t n_frames, const double *times);

typedef enum {
  SVE_SCALES_PLAUSIBLE = 0,
  SVE_SCALES_TOO_LARGE,
  SVE_SCALES_TOO_SMALL,
  SVE_SCALES_TOO_FAST,
  SVE_SCALES_TOO_INVISCID
} sve_scales_verdict;

/** Whether a laboratory or a body could hold this flow. Here alone the library takes SI units. A fluid
 * unlike any real gas or thin liquid stands for some other system of units, and is always plausible. So is a
 * density of exactly 1 with a speed of the order of 1, which is a dimensionless flow. */
sve_scales_verdict sve_scales_judge(double size, double speed, double density, double viscosity);

#ifdef __cplusplus
}
#endif
#endif
