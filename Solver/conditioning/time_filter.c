/* With r the step from second to fourth order, du/dt takes w r. Five even frames give the least bias at w =
 * 1, and the least noise at w = -2.4, which is the slope of their least-squares line. */
#include "conditioning/filters.h"

#include "base/dense.h"
#include "conditioning/diffusion.h"
#include "mesh/halo/halo.h"

#include <string.h>

/* The range of w; tuned. At 1, du/dt overshoots at every kink of a pulse. Towards -2.4 it flattens signal
 * that hides in the noise; and at -1.5 the chance changes of w already made the error bars of Taylor-Green
 * flow disagree with the true scatter. */
static const double sharpest = 0.8, smoothest = -0.5;
/* How much each signal-to-noise ratio below counts towards keeping w sharp; tuned, with `smoothest`. */
static const double large_scale_gain = 3, pulse_gain = 0.3;
/* What noise alone reaches at two deviations, and which would else make w vary from draw to draw: of a ratio
 * of two energies, in units of 1 / sqrt(independent values); and of the square of a standard normal variable.
 */
static const double chance_ratio = 3, chance_square = 4;

/* So many steps make a Gaussian of variance v = 8 / (d + 1), which joins about (4 pi v)^(d / 2) voxels. */
enum { SMOOTHING_STEPS = 8, JOINED_PIXELS = 33, JOINED_VOXELS = 125 };

/* The signal-to-noise ratio of the large scales of r, to which the pressure answers. White noise gives them
 * the energy of the finest scales, which hold nothing else. */
static sve_status large_scale_signal(sve_context *context, sve_pool *scratch, const sve_stencils *voxels,
                                     const double *step, double *ratio)
{
  const int d = voxels->mesh->dimension;
  const int64_t size = voxels->mesh->n_cells * d;
  double *values = SVE_ROOM(scratch, size, double), *spare = SVE_ROOM(scratch, size, double);
  SVE_TRY(sve_pool_check(context, scratch));
  double energies[2], n_cells;
  for (int finest = 0; finest < 2; ++finest) {
    memcpy(values, step, (size_t)size * sizeof *values);
    sve_voxel_diffuse(voxels, d, SMOOTHING_STEPS, finest ? -1 : 1, values, spare);
    energies[finest] = sve_sum_squares(voxels->mesh, d, values, &n_cells);
  }
  const double independent = d * n_cells / (d == 2 ? JOINED_PIXELS : JOINED_VOXELS);
  *ratio = energies[1] > 0 ? fmax(energies[0] / energies[1] - 1 - chance_ratio / sqrt(independent), 0) : 0;
  return SVE_OK;
}

/* That of the part of r that has the velocity's shape. This is the pulse of a vessel, which sets its drop,
 * and would be flattened where it is too weak to show in the energy of all large scales. */
static double pulse_signal(const sve_mesh *mesh, const double *velocity, const double *step, double variance)
{
  const int d = mesh->dimension;
  double sums[2] = {0};
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    if (sve_owns(mesh, SVE_AT_CELLS, cell)) {
      sums[0] += sve_dot(d, &velocity[cell * d], &step[cell * d]);
      sums[1] += sve_dot(d, &velocity[cell * d], &velocity[cell * d]);
    }
  sve_sum_ranks(mesh, 2, sums);
  return sums[1] * variance > 0 ? fmax(sums[0] * sums[0] / (sums[1] * variance) - chance_square, 0) : 0;
}

/* The filter's strength is Wiener's 1 / (1 + signal). The noise added to a perturbed copy halves the ratio of
 * a real signal, so the copy would be smoothed more than its original. It leaves a chance ratio as it is, so
 * only the root of that loss, found / assumed, is restored. */
sve_status sve_filter_time(sve_context *context, sve_pool *scratch, const sve_stencils *voxels,
                           const double *velocity, const sve_rate_step *step, sve_noise *noise,
                           double *weight)
{
  sve_noise_model *model = &noise->model;
  if (model->strength > 0 && step->symmetric) {
    const double found = model->deviation;
    double large;
    SVE_TRY(large_scale_signal(context, scratch, voxels, step->values, &large));
    const double pulse = pulse_signal(voxels->mesh, velocity, step->values, step->gain * found * found);
    const double signal = large_scale_gain * large + pulse_gain * pulse;
    model->time_filter = model->strength * noise->assumed / (signal * found + noise->assumed);
  } else { /* Off centre the step only adds noise, whichever its sign, so noisy data take none of it. */
    model->time_filter = model->strength * sharpest / (sharpest - smoothest);
  }
  *weight = sharpest + model->time_filter * (smoothest - sharpest);
  return SVE_OK;
}
