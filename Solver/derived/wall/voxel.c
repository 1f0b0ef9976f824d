#include "derived/wall/voxel.h"

sve_vector sve_voxel_size(const sve_mesh *mesh, int64_t cell)
{
  sve_vector size = {{0}};
  sve_grid_size(mesh, cell, size.c);
  size.c[2] = mesh->dimension == 3 ? size.c[2] : 0;
  return size;
}

sve_vector sve_voxel_widths(sve_vector normal, sve_vector size)
{
  for (int j = 0; j < 3; ++j)
    size.c[j] *= fabs(normal.c[j]);
  return size;
}

/* A mean over a width w is a difference of the antiderivative, over w. So with n widths, the mean of
 * depth^k is k! / (k + n)! times the alternating sum of depth^(k + n) at the corners, over their product.
 * A width too small for that difference is taken as none. */
static void cut_moments(double depth, sve_vector widths, double reach, double moments[4])
{
  double kept[3], scale = 1;
  int n = 0;
  for (int j = 0; j < 3; ++j)
    if (widths.c[j] > 2e-3 * reach) {
      kept[n++] = widths.c[j];
      scale *= widths.c[j] * n;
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

void sve_voxel_moments(double depth, sve_vector widths, double moments[4])
{
  const double reach = (widths.c[0] + widths.c[1] + widths.c[2]) / 2;
  moments[0] = moments[1] = moments[2] = moments[3] = 0;
  if (depth >= reach) {
    const double variance = vector_dot(widths, widths) / 12;
    moments[0] = 1;
    moments[1] = depth;
    moments[2] = depth * depth + variance;
    moments[3] = depth * (depth * depth + 3 * variance);
  } else if (depth > -reach) {
    cut_moments(depth, widths, reach, moments);
  }
}

double sve_voxel_depth(double fraction, sve_vector widths)
{
  double depth = 0, step = (widths.c[0] + widths.c[1] + widths.c[2]) / 4, moments[4];
  for (int halving = 0; halving < 16; ++halving, step /= 2) {
    sve_voxel_moments(depth, widths, moments);
    depth += moments[0] < fraction ? step : -step;
  }
  return depth;
}
