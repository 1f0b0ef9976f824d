/* Repairs of velocity that was sampled on the crossings of grid lines, as PIV and MRI give it. */
#ifndef SVE_LATTICE_H
#define SVE_LATTICE_H

#include <sve/context.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The grid lines along one axis. */
typedef struct {
  int64_t occupied; /**< Lines that hold a sample. */
  int64_t count;    /**< Those, and on an even axis the empty lines between them. */
  double origin;    /**< The first line [length]. */
  double spacing;   /**< 0 if the lines are uneven, or there is only one [length]. */
} sve_axis;

/** Finds the lines on which n coordinates lie. They may repeat, skip lines, and have been rounded to a few
 * decimal digits, so pass them in the unit in which they were written.
 * @param[in,out] coordinates In any order; on return they start with the occupied lines, ascending. */
sve_status sve_axis_fit(sve_context *context, int64_t n, double *coordinates, sve_axis *axis);

/** Sample (i, j, k) has the number i + size[0] (j + size[1] k). A velocity has three components for each,
 * and is valid where all three are finite. */
typedef struct {
  int64_t size[3];
  const double *lines[3]; /**< Ascending coordinates of an uneven axis; NULL for an even one. */
  const uint8_t *fluid;   /**< Samples with 0 here are neither read nor changed. NULL: all are fluid. */
} sve_lattice;

/** The normalised median test of Westerweel and Scarano: sets to NaN each vector whose distance from the
 * median of its neighbours exceeds threshold * (their median distance from it + noise).
 * @param noise [velocity]; 0 takes 2% of the speed that nine vectors in ten stay below. */
sve_status sve_lattice_reject_outliers(sve_context *context, const sve_lattice *lattice, double threshold,
                                       double noise, double *velocity);

/** Mends dropouts. Where the speed dips for up to three samples along the flow, the velocity is interpolated
 * across the dip. Vectors that are then exactly zero become NaN, unless nothing moves at all.
 * @param axes A unit vector along each of the lattice's axes, in the velocity's components. */
sve_status sve_lattice_mend_dropouts(sve_context *context, const sve_lattice *lattice, const double axes[9],
                                     double *velocity);

/** Fills each group of at most `largest_hole` invalid vectors that touch, also by a corner, from a
 * polynomial fit to the valid vectors around them. Larger groups are bodies or gaps, and stay. */
sve_status sve_lattice_fill_holes(sve_context *context, const sve_lattice *lattice, int largest_hole,
                                  double *velocity);

/** Undoes phase-contrast aliasing: adds to component c the multiples of 2 venc[c] that make it continuous.
 * The level is that at which most samples next to a wall, or with no wall most samples, stay as they are. */
sve_status sve_lattice_unwrap(sve_context *context, const sve_lattice *lattice, const double venc[3],
                              double *velocity);

/* In the next two, positions are in the lattice's indices: sample (i, j, k) is the centre of a unit voxel,
 * which is flat along an axis with one line. Only the lattice's size is read. */

/** The part of each voxel inside a closed surface, whichever way its triangles face.
 * @param corners 9 for each triangle. */
sve_status sve_lattice_enclosed_fraction(sve_context *context, const sve_lattice *lattice,
                                         int64_t n_triangles, const double *corners, double *fraction);

/** The mean over each voxel of values that are constant on the voxels of `source`, and 0 beyond them.
 * @param to_source The rows of the 3 x 4 affine map from the lattice's indices to those of `source`. */
sve_status sve_lattice_resample(sve_context *context, const sve_lattice *lattice, const sve_lattice *source,
                                const double to_source[12], const double *values, double *means);

#ifdef __cplusplus
}
#endif
#endif
