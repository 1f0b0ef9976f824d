/* The values of an image between its voxels, and a little beyond those of the fluid. */
#include "base/fit.h"
#include "prepare/points/points.h"

typedef struct {
  int count;
  int64_t voxels[SVE_FIT_MAX_SAMPLES];
  double weights[4 * SVE_FIT_MAX_SAMPLES]; /* Room for a linear fit's slopes. */
} stencil;

/* Lagrange's, through the `size` voxels round `at` along each axis, if all are fluid. */
static bool interpolate(const sve_geometry *image, const uint8_t *fluid, vec3 at, int size, stencil *s)
{
  s->count = 1;
  s->voxels[0] = 0;
  s->weights[0] = 1;
  for (int a = sve_image_dimension(image) - 1; a >= 0; s->count *= size, --a) {
    const double n = (double)image->counts[a],
                 first = fmin(fmax(floor(at.at[a]) + 1 - size / 2.0, 0), n - size);
    if (!(first >= 0 && at.at[a] >= 0 && at.at[a] <= n - 1))
      return false;
    for (int i = size - 1; i >= 0; --i) {
      double weight = 1;
      for (int j = 0; j < size; ++j)
        weight *= j == i ? 1 : (at.at[a] - first - j) / (i - j);
      for (int k = 0; k < s->count; ++k) {
        s->voxels[i * s->count + k] = s->voxels[k] * image->counts[a] + (int64_t)first + i;
        s->weights[i * s->count + k] = s->weights[k] * weight;
      }
    }
  }
  for (int k = 0; k < s->count; ++k)
    if (!fluid[s->voxels[k]])
      return false;
  return true;
}

/* A linear fit to the fluid within `radius` voxels, if there is enough of it. */
static bool extrapolate(const sve_geometry *image, const uint8_t *fluid, vec3 at, double radius, stencil *s)
{
  const int d = sve_image_dimension(image);
  const int64_t *n = image->counts;
  double offsets[3 * SVE_FIT_MAX_SAMPLES], weights[SVE_FIT_MAX_SAMPLES];
  int64_t low[3], high[3];
  for (int a = 0; a < 3; ++a) {
    low[a] = (int64_t)fmin(fmax(ceil(at.at[a] - radius), 0), (double)n[a]);
    high[a] = (int64_t)fmax(fmin(floor(at.at[a] + radius), (double)n[a] - 1), -1);
  }
  s->count = 0;
  for (int64_t k = low[2]; k <= high[2]; ++k)
    for (int64_t j = low[1]; j <= high[1]; ++j)
      for (int64_t i = low[0]; i <= high[0] && s->count < SVE_FIT_MAX_SAMPLES; ++i) {
        const vec3 step = vec3_scale(1 / radius, vec3_sub((vec3){{(double)i, (double)j, (double)k}}, at));
        const double rest = 1 - vec3_dot(step, step);
        if (rest <= 0 || !fluid[i + n[0] * (j + n[1] * k)])
          continue;
        vec3_store(d, step, offsets, s->count);
        weights[s->count] = rest * rest;
        s->voxels[s->count++] = i + n[0] * (j + n[1] * k);
      }
  return s->count >= 1 << d && sve_fit_stencil(d, 1, s->count, offsets, weights, s->weights) == 1;
}

void sve_sample_image(const sve_geometry *image, const uint8_t *fluid, int width, const double *voxels,
                      vec3 x, double reach, double *values)
{
  const double least_radius = 2.5, growth = 1.25; /* In voxels: the first holds two layers beside a wall. */
  const vec3 at = {{x.at[0] / image->spacing[0], x.at[1] / image->spacing[1], x.at[2] / image->spacing[2]}};
  stencil s;
  bool found = interpolate(image, fluid, at, 4, &s) || interpolate(image, fluid, at, 2, &s);
  for (int k = 0; !found && least_radius * (pow(growth, k) - growth) <= reach / image->spacing[0]; ++k)
    found = extrapolate(image, fluid, at, least_radius * pow(growth, k), &s);
  for (int c = 0; c < width; ++c) {
    values[c] = found ? 0 : NAN;
    for (int k = 0; found && k < s.count; ++k)
      values[c] += s.weights[k] * voxels[s.voxels[k] * width + c];
  }
}

void sve_image_laplacian(const sve_geometry *image, const uint8_t *fluid, const double *vectors,
                         double factor, double *result)
{
  const int64_t *n = image->counts;
  for (int64_t v = 0; v < n[0] * n[1] * n[2]; ++v)
    for (int64_t a = 0, stride = 1; fluid[v] && a < 3; stride *= n[a++])
      for (int k = 0; k < 3; ++k) { /* Beside a wall, the stencil moves inward. */
        const int64_t shift = (int[]){0, 1, -1}[k], at = v / stride % n[a] + shift, w = v + shift * stride;
        if (at < 1 || at + 1 >= n[a] || !fluid[w - stride] || !fluid[w] || !fluid[w + stride])
          continue;
        for (int c = 0; c < 3; ++c)
          result[3 * v + c] +=
              factor / (image->spacing[a] * image->spacing[a]) *
              (vectors[3 * (w - stride) + c] - 2 * vectors[3 * w + c] + vectors[3 * (w + stride) + c]);
        break;
      }
}
