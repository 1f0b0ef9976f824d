/* The layer of samples along a wall, in the wall's own coordinates, and the fits made to it. */
#ifndef SVE_DERIVED_WALL_LAYER_H
#define SVE_DERIVED_WALL_LAYER_H

#include "base/fit.h"
#include "derived/wall/nearest.h"
#include "derived/wall/surface.h"

enum { SVE_LAYER_CAPACITY = 256, SVE_LAYER_TERMS = 10 };

/* A sample, seen from the nearest place on the wall. */
typedef struct {
  bool located;
  int64_t face;
  double corner_weights[3];
  vec3 foot, normal;
  double depth;
  double curvature;  /* The divergence of the normal. */
  double moments[4]; /* What the sample records of depth^k, under the layer's sampling and shifts. */
} sve_layer_sample;

/* The scales of the cells at a point of the wall. */
typedef struct {
  vec3 along[2]; /* Their products with an offset give the distance along the wall, in cells. */
  double height; /* Of a cell, across the wall. */
  int64_t seed;  /* A sample at the point. */
} sve_layer_point;

typedef struct {
  const sve_mesh *mesh;
  const sve_wall_options *options;
  const double *positions; /* Of the samples. */
  bool voxels;             /* The samples are the cells of a grid. */
  int n_frames;
  const double *const *frames;
  sve_surface surface;
  sve_box_tree faces;
  sve_layer_sample *samples;
  sve_layer_point *points;
  sve_sparse patches; /* The samples of each point's no-slip fit. */
  bool *taken;
  /* What the frames settle: */
  sve_sampling sampling;
  double *shifts;    /* How far each point of the wall lies outside the surface. */
  bool *moving;      /* For each sheet. */
  double unresolved; /* The root mean square change of slope from the coarse to the fine fit, noise apart. */
  double detail[2];  /* How far the slope goes from the coarse fit to the fine one, and on to the finest. */
} sve_layer;

/* Needs the members up to the surface. `seeds` is NULL for a surface made from the mesh. */
sve_status sve_layer_build(sve_context *context, sve_pool *pool, const int64_t *seeds, sve_layer *layer);
const sve_layer_sample *sve_layer_locate(const sve_layer *layer, int64_t sample);
/* To be called when the sampling or the shifts have changed. */
void sve_layer_update_moments(const sve_layer *layer);
/* Moves a binary mask's wall to where the velocity vanishes. */
sve_status sve_layer_shift_wall(sve_context *context, sve_pool *pool, const sve_layer *layer);
/* `misfits` has each point's mean square residual of the coarse no-slip fit. */
sve_status sve_layer_find_motion(sve_context *context, sve_pool *pool, const sve_layer *layer,
                                 const double *misfits);
sve_status sve_layer_calibrate(sve_context *context, sve_pool *pool, sve_layer *layer);

/* A weighted least-squares fit around one point of the wall. */
typedef struct {
  int n, m;  /* Samples and terms. */
  int exact; /* The degree up to which the samples determine it. */
  int64_t samples[SVE_LAYER_CAPACITY];
  double weights[SVE_LAYER_CAPACITY];
  double terms[SVE_LAYER_CAPACITY][SVE_LAYER_TERMS];
  double inverse[SVE_FIT_MAX_TERMS][SVE_FIT_MAX_TERMS];
} sve_layer_fit;

/* The first three trade noise for detail, in rising order. The last places a binary mask's wall. */
typedef enum { SVE_COARSE_FIT, SVE_FINE_FIT, SVE_FINEST_FIT, SVE_PLACING_FIT } sve_fit_kind;

/* No slip: u = depth * P(depth, place along the wall), with lengths in cells. */
void sve_fit_no_slip(const sve_layer *layer, int64_t point, sve_fit_kind kind, sve_layer_fit *fit);
/* Makes a fit a free one of degree 1, on the samples and weights that it has. */
void sve_fit_release_wall(const sve_layer *layer, int64_t point, sve_layer_fit *fit);
/* No condition: u = P(x - point), with x along the normal and the two tangents. `whole` leaves out the
 * voxels that the wall may cut, if enough others remain. */
void sve_fit_free(const sve_layer *layer, int64_t point, int degree, bool whole, sve_layer_fit *fit);
/* The weight of each sample in one coefficient. */
void sve_fit_row(const sve_layer_fit *fit, int term, double *row);
/* Turns a value for each of the fit's samples into its residual. Returns their weighted sum of squares. */
double sve_fit_solve(const sve_layer_fit *fit, double *values, double coefficients[SVE_LAYER_TERMS]);
double sve_fit_dot(const sve_layer_fit *fit, const double *a, const double *b); /* Weighted. */
double sve_fit_total_weight(const sve_layer_fit *fit);                          /* Never 0. */

/* A signal is one component of one of the layer's frames. */
int sve_layer_signal_count(const sve_layer *layer);
void sve_fit_read(const sve_layer *layer, const sve_layer_fit *fit, int signal, double *values);

#endif
