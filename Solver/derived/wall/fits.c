#include "derived/samples.h"
#include "derived/wall/layer.h"
#include "derived/wall/voxel.h"

/* The degree of P, and the widths of the Gaussian weights along and across the wall, in cells. */
static const struct {
  int degree;
  double along, across;
} FITS[] = {[SVE_COARSE_FIT] = {1, 1.5, 1.5},
            [SVE_FINE_FIT] = {2, 1.5, 1.1},
            [SVE_FINEST_FIT] = {2, 1.5, 0.6},
            [SVE_PLACING_FIT] = {2, 1.3, 1.5}};

/* A slope's variance over that of the samples: about 10 with enough layers of them. With too few, the fit
 * tells its terms apart only by the wall's roughness and returns noise, so its degree is lowered. */
static const double GREATEST_GAIN = 100;

static void invert(int d, int degree, sve_layer_fit *fit)
{
  double gram[SVE_FIT_MAX_TERMS][SVE_FIT_MAX_TERMS];
  fit->m = sve_fit_term_count(d, degree);
  for (int i = 0; i < fit->m; ++i)
    for (int j = 0; j <= i; ++j) {
      double sum = 0;
      for (int k = 0; k < fit->n; ++k)
        sum += fit->weights[k] * fit->terms[k][i] * fit->terms[k][j];
      gram[i][j] = gram[j][i] = sum;
    }
  fit->exact = sve_fit_invert(d, degree, gram, fit->inverse);
}

/* The variance of a coefficient, for samples of variance 1. */
static double noise_gain(const sve_layer_fit *fit, int term)
{
  double row[SVE_LAYER_CAPACITY];
  sve_fit_row(fit, term, row);
  return sve_dot(fit->n, row, row);
}

void sve_fit_no_slip(const sve_layer *layer, int64_t p, sve_fit_kind kind, sve_layer_fit *fit)
{
  /* The power of the depth in each of P's terms. */
  static const int POWERS[2][SVE_LAYER_TERMS] = {{0, 1, 0, 2, 1, 0}, {0, 1, 0, 0, 2, 1, 1, 0, 0, 0}};
  const int degree = FITS[kind].degree;
  const int d = layer->surface.dimension, m = sve_fit_term_count(d, degree);
  const sve_layer_point *point = &layer->points[p];
  const double h = point->height, scales[3] = {1 / h, 1 / (h * h), 1 / (h * h * h)};
  fit->n = (int)(layer->patches.start[p + 1] - layer->patches.start[p]);
  for (int k = 0; k < fit->n; ++k) {
    fit->samples[k] = layer->patches.column[layer->patches.start[p] + k];
    const sve_layer_sample *sample = &layer->samples[fit->samples[k]];
    const vec3 gap = vec3_sub(sample->foot, layer->surface.points[p]);
    const double x[3] = {1, vec3_dot(gap, point->along[0]), vec3_dot(gap, point->along[1])};
    const double along = (x[1] * x[1] + x[2] * x[2]) / (FITS[kind].along * FITS[kind].along);
    const double across = sample->depth / (h * FITS[kind].across);
    fit->weights[k] = exp(-(along + across * across) / 2);
    sve_fit_terms(d, degree, x, fit->terms[k]);
    /* A sample on the wall says nothing of the slope, and would get a huge weight from its tiny depth. */
    const bool on_wall = sample->moments[1] < 1e-4 * h;
    for (int i = 0; i < m; ++i)
      fit->terms[k][i] *= on_wall ? 0 : sample->moments[1 + POWERS[d - 2][i]] * scales[POWERS[d - 2][i]];
  }
  invert(d, degree, fit);
  for (int lower = degree - 1; lower >= 0 && noise_gain(fit, 0) > GREATEST_GAIN; --lower)
    invert(d, lower, fit);
  if (fit->m == 1 && noise_gain(fit, 0) > GREATEST_GAIN)
    fit->exact = -1;
}

static bool in_fluid(void *layer, int64_t sample)
{
  return sve_layer_locate(layer, sample)->depth >= 0;
}

/* A cut voxel is slower than the flow in it, and would bend a fit that does not model the cut. Without
 * fractions the wall is known only to a part of a voxel, hence the margin (tuned), unless it follows the
 * grid. */
static bool is_whole(const sve_layer *layer, int64_t index)
{
  if (layer->options->fluid_fraction)
    return layer->options->fluid_fraction[layer->mesh->grid.cell_index[index]] > 0.9999;
  const sve_layer_sample *sample = sve_layer_locate(layer, index);
  const vec3 widths = sve_voxel_widths(sample->normal, sve_voxel_size(layer->mesh, index));
  const double reach = (widths.at[0] + widths.at[1] + widths.at[2]) / 2;
  const bool aligned = vec3_norm(widths) > 1.9999 * reach;
  return sample->depth > (aligned ? 0.999 : 1.4) * reach;
}

static void make_free(const sve_layer *layer, int64_t p, int degree, sve_layer_fit *fit)
{
  const int d = layer->surface.dimension;
  vec3 axes[3] = {layer->surface.normals[p]};
  vec3_tangents(axes[0], &axes[1]);
  for (int k = 0; k < fit->n; ++k) {
    const vec3 gap = vec3_sub(vec3_load(d, layer->positions, fit->samples[k]), layer->surface.points[p]);
    const double x[3] = {vec3_dot(gap, axes[0]), vec3_dot(gap, axes[1]), vec3_dot(gap, axes[2])};
    sve_fit_terms(d, degree, x, fit->terms[k]);
  }
  invert(d, degree, fit);
}

void sve_fit_release_wall(const sve_layer *layer, int64_t point, sve_layer_fit *fit)
{
  make_free(layer, point, 1, fit);
}

void sve_fit_free(const sve_layer *layer, int64_t p, int degree, bool whole, sve_layer_fit *fit)
{
  const int d = layer->surface.dimension;
  const sve_layer_point *point = &layer->points[p];
  const sve_patch_rule rule = {.mesh = layer->mesh,
                               .location = layer->options->location,
                               .wanted = (d + 1 + whole) * sve_fit_term_count(d, degree),
                               .capacity = SVE_LAYER_CAPACITY,
                               .taken = layer->taken,
                               .admits = layer->options->surface ? in_fluid : NULL,
                               .data = (void *)layer};
  fit->samples[0] = point->seed;
  fit->n = sve_sample_patch(&rule, 1, fit->samples);
  for (int k = 0; k < fit->n; ++k) {
    const int64_t sample = fit->samples[k];
    const vec3 gap = vec3_sub(vec3_load(d, layer->positions, sample), layer->surface.points[p]);
    const double cells[3] = {vec3_dot(gap, layer->surface.normals[p]) / point->height,
                             vec3_dot(gap, point->along[0]), vec3_dot(gap, point->along[1])};
    const bool used = (!rule.admits || in_fluid(rule.data, sample)) && (!whole || is_whole(layer, sample));
    fit->weights[k] = used ? pow(1 + sve_dot(3, cells, cells) / 4, -4) : 0;
  }
  make_free(layer, p, degree, fit);
  if (whole && fit->exact < 1)
    sve_fit_free(layer, p, degree, false, fit);
  else if (degree > 1 && noise_gain(fit, 1) * point->height * point->height > GREATEST_GAIN)
    invert(d, 1, fit);
}

void sve_fit_row(const sve_layer_fit *fit, int term, double *row)
{
  for (int k = 0; k < fit->n; ++k)
    row[k] = fit->weights[k] * sve_dot(fit->m, fit->inverse[term], fit->terms[k]);
}

double sve_fit_solve(const sve_layer_fit *fit, double *values, double coefficients[SVE_LAYER_TERMS])
{
  double right[SVE_LAYER_TERMS] = {0}, misfit = 0;
  for (int k = 0; k < fit->n; ++k)
    for (int i = 0; i < fit->m; ++i)
      right[i] += fit->weights[k] * values[k] * fit->terms[k][i];
  for (int i = 0; i < fit->m; ++i)
    coefficients[i] = sve_dot(fit->m, fit->inverse[i], right);
  for (int k = 0; k < fit->n; ++k) {
    values[k] -= sve_dot(fit->m, coefficients, fit->terms[k]);
    misfit += fit->weights[k] * values[k] * values[k];
  }
  return misfit;
}

int sve_layer_signal_count(const sve_layer *layer)
{
  return layer->n_frames * layer->surface.dimension;
}

void sve_fit_read(const sve_layer *layer, const sve_layer_fit *fit, int signal, double *values)
{
  const int d = layer->surface.dimension;
  for (int k = 0; k < fit->n; ++k)
    values[k] = layer->frames[signal / d][fit->samples[k] * d + signal % d];
}

double sve_fit_dot(const sve_layer_fit *fit, const double *a, const double *b)
{
  double sum = 0;
  for (int k = 0; k < fit->n; ++k)
    sum += fit->weights[k] * a[k] * b[k];
  return sum;
}

double sve_fit_total_weight(const sve_layer_fit *fit)
{
  double sum = 1e-300;
  for (int k = 0; k < fit->n; ++k)
    sum += fit->weights[k];
  return sum;
}
