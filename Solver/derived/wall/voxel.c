#include "derived/wall/voxel.h"

vec3 sve_voxel_size(const sve_mesh *mesh, int64_t cell)
{
  vec3 size = {{0}};
  sve_grid_size(mesh, cell, size.at);
  size.at[2] = mesh->dimension == 3 ? size.at[2] : 0;
  return size;
}

vec3 sve_voxel_widths(vec3 normal, vec3 size)
{
  for (int j = 0; j < 3; ++j)
    size.at[j] *= fabs(normal.at[j]);
  return size;
}

/* A mean over a width w is a difference of the antiderivative, over w. So with n widths, the mean of
 * depth^k is k! / (k + n)! times the alternating sum of depth^(k + n) at the corners, over their product.
 * A width too small for that difference is taken as none. */
static void cut_moments(double depth, vec3 widths, double reach, double moments[4])
{
  double kept[3], scale = 1;
  int n = 0;
  for (int j = 0; j < 3; ++j)
    if (widths.at[j] > 2e-3 * reach) {
      kept[n++] = widths.at[j];
      scale *= widths.at[j] * n;
    }
  for (int corner = 0; corner < 1 << n; ++corner) {
    double x = depth, term = 1 / scale;
    for (int j = 0; j < n; ++j)
      x += (corner >> j) & 1 ? -kept[j] / 2 : kept[j] / 2;
    for (int j = 0; j < n; ++j)
      term *= (corner >> j) & 1 ? -x : x;
    for (int k = 0; k < 4 && x > 0; ++k) {
      moments[k] += term;
      term *= x * (k + 1) / (k + 1 + n);
    }
  }
}

void sve_voxel_moments(double depth, vec3 widths, double moments[4])
{
  const double reach = (widths.at[0] + widths.at[1] + widths.at[2]) / 2;
  moments[0] = moments[1] = moments[2] = moments[3] = 0;
  if (depth >= reach) {
    const double variance = vec3_dot(widths, widths) / 12;
    moments[0] = 1;
    moments[1] = depth;
    moments[2] = depth * depth + variance;
    moments[3] = depth * (depth * depth + 3 * variance);
  } else if (depth > -reach) {
    cut_moments(depth, widths, reach, moments);
  }
}

double sve_voxel_depth(double fraction, vec3 widths)
{
  double depth = 0, step = (widths.at[0] + widths.at[1] + widths.at[2]) / 4, moments[4];
  for (int halving = 0; halving < 16; ++halving, step /= 2) {
    sve_voxel_moments(depth, widths, moments);
    depth += moments[0] < fraction ? step : -step;
  }
  return depth;
}
