/* What a scanner sees of a field on a mesh, its voxel means, and the way back from them. */
#ifndef SVE_MEASUREMENT_H
#define SVE_MEASUREMENT_H

#include <sve/mesh.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sve_voxels sve_voxels;         /**< The overlaps of a voxel grid with a mesh. */
typedef struct sve_projection sve_projection; /**< The factor that turns their means into a field. */

/** Voxels are numbered with the first axis fastest. In 2D only the first two entries and axes count. */
typedef struct {
  double origin[3]; /**< The low corner of the first voxel. */
  double size[3];
  int64_t counts[3];
  double axes[3][3]; /**< The grid's orthonormal directions; all zero for those of the mesh. */
} sve_voxel_grid;

/** Other names, with other numbers, for two kinds of sve_sampling. */
typedef enum {
  SVE_MEAN_OF_FLUID = 0, /**< SVE_FLUID_MEANS. */
  SVE_MEAN_OF_VOXEL      /**< SVE_VOXEL_MEANS. */
} sve_mean_kind;

/** Completes a grid of given size and axes: each count that is 0 is set to reach the farthest point.
 * @param[in] keep_origin If false, the origin moves to the points' lowest coordinates along the axes. */
sve_status sve_voxel_grid_fit(sve_context *context, int dimension, int64_t n_points, const double *points,
                              bool keep_origin, sve_voxel_grid *grid);

/** Cuts the cells at the voxels' sides. The grid may cover any part of the mesh, but must meet it.
 * @param[in] location Where fields have their values. At points they are linear on simplices and
 *                     multilinear on boxes; at cells they are constant. The means of both are exact. */
sve_status sve_voxels_create(sve_context *context, const sve_mesh *mesh, sve_location location,
                             const sve_voxel_grid *grid, sve_voxels **voxels);
void sve_voxels_destroy(sve_voxels *voxels);
int64_t sve_voxels_count(const sve_voxels *voxels);
/** The part of each voxel that lies in the mesh, 0 to 1. The array belongs to `voxels`. */
const double *sve_voxels_fractions(const sve_voxels *voxels);
/** The means of a field of `width` components; NaN in voxels without fluid. */
void sve_voxels_average(const sve_voxels *voxels, sve_mean_kind kind, int width, const double *values,
                        double *means);

typedef struct {
  sve_mean_kind kind; /**< Counts where `sampling` is not stated. */
  /** The means are noisy or come from another mesh. Patterns that the voxels can hardly see are then
   * damped; an exact fit would blow them up. */
  bool inexact;
  double length_scale;  /**< l in (grad u, grad v) + (u, v) / l^2; 0 takes each region's diameter. */
  const uint8_t *valid; /**< For each voxel: it has a mean. NULL for all. */
  /** For each boundary face: it is a wall and not an opening. NULL if not known. A whole-voxel mean at an
   * opening is taken to include fluid beyond the mesh. */
  const uint8_t *walls;
  bool no_slip;          /**< The field is zero on the walls. */
  sve_sampling sampling; /**< All but SVE_VOXEL_MEANS are fitted as means of the fluid. */
} sve_projection_options;

/** Factors the problem of the field of least H1 norm that has given means, or else fits them best. Voxels
 * with less than 1e-4 of the fullest one's fluid are left out. `voxels` must outlive the projection.
 * @param[in] options NULL for the defaults; not kept. */
sve_status sve_projection_create(sve_context *context, const sve_voxels *voxels,
                                 const sve_projection_options *options, sve_projection **projection);
void sve_projection_destroy(sve_projection *projection);
/** @param[out] values `width` components at the voxels' location; NaN where no voxel meets the region.
 *  @param[out] misfit The root mean square of (the field's means - `means`) over that of `means`, both
 *                     weighted by the voxels' fluid. */
sve_status sve_projection_solve(sve_context *context, sve_projection *projection, int width,
                                const double *means, double *values, double *misfit);

#ifdef __cplusplus
}
#endif
#endif
