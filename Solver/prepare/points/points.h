/* From values at scattered points to an image of the fluid, and back. Lengths are in the data's unit. */
#ifndef SVE_PREPARE_POINTS_H
#define SVE_PREPARE_POINTS_H

#include "data/arrays.h"
#include "mesh/import/tree.h"

/* cloud.c */

/* Fewer cannot tell a smooth field from noise. */
enum { SVE_FEWEST_POINTS = 20 };

/* Whether there are points, and no cell with an area or a volume. */
bool sve_is_scattered(const sve_geometry *geometry);

/* An image has orthonormal axes here, and one layer along the last if the points lie in a plane. */
static inline int sve_image_dimension(const sve_geometry *image)
{
  return image->counts[2] > 1 ? 3 : 2;
}

/* Along the image's axes, from its first point; in a plane, with no third component. */
vec3 sve_image_place(const sve_geometry *image, const double *world);

/* Points in the order of their tree, at their places in an image. Their ids count the data's points. */
typedef struct {
  int dimension;
  int64_t n;
  sve_tree_point *points;
} sve_cloud;

/* Of the points for which `taken` is not 0. */
sve_status sve_cloud_create(sve_context *context, sve_pool *pool, const sve_geometry *image,
                            const sve_geometry *points, const uint8_t *taken, sve_cloud *cloud);

/* The radius that holds a point's SVE_NEIGHBOURHOOD nearest ones: the measure of the local density. */
enum { SVE_NEIGHBOURHOOD = 16 };
double sve_cloud_radius(const sve_cloud *cloud, vec3 x);

/* The points of a frame, and which of them count. */
typedef struct {
  const sve_geometry *geometry;
  const uint8_t *taken;
} sve_point_set;

/* Finds the plane or volume of some frames, and the `box` round them along the axes of `image`. */
sve_status sve_frame_points(sve_context *context, int n_sets, const sve_point_set *sets, sve_geometry *image,
                            box3 *box);
/* Fills the box with voxels of about that size. `setting` is the one that an error names. */
sve_status sve_tile_box(sve_context *context, box3 box, double size, const char *setting,
                        sve_geometry *image);
/* The size of voxels that resolve the denser parts of the first set. */
sve_status sve_choose_spacing(sve_context *context, sve_pool *pool, const sve_point_set *set,
                              const sve_geometry *image, box3 box, double *size);

/* region.c: sets `fluid` for each voxel. Solid is any empty ball that is too wide for the density around it,
 * or with `gap` above 0 any of that diameter; and where most of the nearest points of `all` are `masked`.
 * `all` may be NULL. */
sve_status sve_find_covered(sve_context *context, sve_pool *pool, const sve_geometry *image,
                            const sve_cloud *cloud, const sve_cloud *all, const uint8_t *masked, double gap,
                            uint8_t *fluid);

/* fit.c */

/* What is known of a field beforehand. The data decide how far it is believed. */
typedef enum { SVE_ANY_FIELD = 0, SVE_NO_DIVERGENCE, SVE_NO_CURL } sve_field_law;

typedef struct {
  double neighbours; /* The points in each local fit. */
  double smoothing;  /* The weight of the higher derivatives against the data, */
  double coupling;   /* and that of the law against those. */
} sve_fit_choice;

typedef struct {
  sve_fit_choice choice;
  double misfit; /* The rms error in predicting a value that is left out. */
} sve_fit_report;

/* Fits `field`, which is finite at the cloud's points, and gives as many components for each voxel: NaN
 * outside the fluid. A field with a law has three. Members of `given` that are 0 are cross-validated. */
sve_status sve_fit_points(sve_context *context, sve_pool *pool, const sve_geometry *image,
                          const uint8_t *fluid, const sve_cloud *cloud, const sve_field *field,
                          sve_field_law law, sve_fit_choice given, double *voxels, sve_fit_report *report);

/* sample.c: the voxels' values at a place in the image; NaN if no fluid is within `reach`. */
void sve_sample_image(const sve_geometry *image, const uint8_t *fluid, int width, const double *voxels,
                      vec3 x, double reach, double *values);
/* Adds `factor` times the Laplacian of vectors to `result`. */
void sve_image_laplacian(const sve_geometry *image, const uint8_t *fluid, const double *vectors,
                         double factor, double *result);

#endif
