/* Which sheets of the wall move? No slip would invent shear on them. */
#include "derived/wall/layer.h"

/* Whether the point is on the edge of an image's mask, which is nearly always a wall at rest, and not on
 * an end of the image, which is often just the edge of the view. */
static bool on_mask(const sve_layer *layer, int64_t p)
{
  if (!layer->voxels)
    return false;
  int64_t place[3];
  sve_grid_place(layer->mesh, layer->points[p].seed, place);
  for (int j = 0; j < layer->surface.dimension; ++j) {
    const double outwards = layer->surface.normals[p].at[j];
    if (fabs(outwards) > 0.9999 && place[j] == (outwards > 0 ? layer->mesh->grid.counts[j] - 1 : 0))
      return false;
  }
  return true;
}

/* Whether a linear field that slips explains the samples far better than one that vanishes at the wall. Cell
 * samples leave room for a boundary layer thinner than half a cell, which also looks like slip, and taking
 * that for motion would lose its shear. So unless the flow speeds up towards the wall, the linear field must
 * be next to exact, most of all on a mask. The factors are tuned. */
static bool runs_on(const sve_layer *layer, int64_t p, double no_slip_misfit)
{
  sve_layer_fit fit;
  double values[SVE_LAYER_CAPACITY], coefficients[SVE_LAYER_TERMS], misfit = 0, energy = 0;
  double slip = 0, growth = 0;
  sve_fit_no_slip(layer, p, SVE_COARSE_FIT, &fit);
  sve_fit_release_wall(layer, p, &fit);
  for (int signal = 0; signal < sve_layer_signal_count(layer); ++signal) {
    sve_fit_read(layer, &fit, signal, values);
    energy += sve_fit_dot(&fit, values, values) / sve_fit_total_weight(&fit);
    misfit += sve_fit_solve(&fit, values, coefficients) / sve_fit_total_weight(&fit);
    slip += coefficients[0] * coefficients[0];
    growth += coefficients[0] * coefficients[1] * layer->points[p].height;
  }
  const bool clear = layer->options->location == SVE_AT_POINTS || growth > 0.1 * slip;
  return fit.exact == 1 && no_slip_misfit > fmax(misfit * (clear               ? 8
                                                           : on_mask(layer, p) ? 1e6
                                                                               : 500),
                                                 1e-4 * energy);
}

/* Fluid that turns with its container has no shear, but no slip would give it that of a boundary layer. Only
 * whole voxels count, since cut ones look like such a layer. The ratio below is 2 in simple shear. */
static bool turns_rigidly(const sve_layer *layer, int64_t p)
{
  const int d = layer->surface.dimension;
  sve_layer_fit fit;
  vec3 axes[3] = {layer->surface.normals[p]};
  vec3_tangents(axes[0], &axes[1]);
  sve_fit_free(layer, p, 1, layer->voxels, &fit);
  double values[SVE_LAYER_CAPACITY], coefficients[SVE_LAYER_TERMS], strain = 0, whole = 0;
  for (int frame = 0; frame < layer->n_frames; ++frame) {
    double gradient[3][3] = {{0}};
    for (int c = 0; c < d; ++c) {
      sve_fit_read(layer, &fit, frame * d + c, values);
      sve_fit_solve(&fit, values, coefficients);
      for (int k = 0; k < d * d; ++k)
        gradient[k / d][k % d] += axes[k / d].at[c] * coefficients[1 + k % d];
    }
    for (int k = 0; k < d * d; ++k) {
      strain += pow(gradient[k / d][k % d] + gradient[k % d][k / d], 2);
      whole += pow(gradient[k / d][k % d], 2);
    }
  }
  return strain < 0.4 * whole;
}

/* By a majority of each sheet's points, so that a thin boundary layer here and there changes nothing. */
sve_status sve_layer_find_motion(sve_context *context, sve_pool *pool, const sve_layer *layer,
                                 const double *misfits)
{
  const sve_surface *surface = &layer->surface;
  const sve_wall_motion motion = layer->options->motion;
  int64_t *votes = SVE_TAKE(pool, surface->n_sheets, int64_t);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t p = 0; p < surface->n_points && motion == SVE_WALL_MOTION_FOUND; ++p) {
    const bool moves = runs_on(layer, p, misfits[p]) || turns_rigidly(layer, p);
    votes[surface->sheet[p]] += moves ? 1 : -1;
  }
  for (int64_t sheet = 0; sheet < surface->n_sheets; ++sheet)
    layer->moving[sheet] = motion == SVE_WALL_MOVING || votes[sheet] > 0;
  return SVE_OK;
}
