#include "conditioning/hats.h"

#include "mesh/halo/halo.h"

#include <math.h>

/* In voxels. A hat then holds some forty independent values of a plane with 75% overlap, which give its
 * energy to a quarter, and is still narrow enough to tell a wake or a jet from the quiet flow beside it. */
static const double hat_spacing = 8;

sve_hats sve_hats_lay(const sve_stencils *voxels)
{
  const sve_mesh *mesh = voxels->mesh;
  const int d = mesh->dimension;
  double bounds[6] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY}, sums[4] = {0};
  for (const sve_voxel_run *run = voxels->runs; run < voxels->runs + voxels->n_runs; ++run)
    if (run->owned) {
      const double count = (double)(run->end - run->first);
      for (int j = 0; j < d; ++j) {
        bounds[j] = fmax(bounds[j], mesh->centers[(run->end - 1) * d + j]);
        bounds[3 + j] = fmax(bounds[3 + j], -mesh->centers[run->first * d + j]);
        sums[j] += count * run->size[j];
      }
      sums[3] += count;
    }
  sve_max_ranks(mesh, 6, bounds);
  sve_sum_ranks(mesh, 4, sums);
  sve_hats hats = {.mesh = mesh, .n_nodes = 1};
  for (int j = 0; j < d; ++j) {
    /* From the outer faces, so that every node has weight. A third is never a tie, which rounding decides. */
    const double size = sums[j] / sums[3], extent = bounds[j] + bounds[3 + j] + size;
    const double steps = fmax(floor(extent / (hat_spacing * size) + 1.0 / 3), 1);
    hats.origin[j] = -bounds[3 + j] - size / 2;
    hats.per_length[j] = steps / extent;
    hats.n_nodes *= hats.counts[j] = (int64_t)steps + 1;
  }
  return hats;
}
