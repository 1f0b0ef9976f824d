#include "derived/samples.h"

static int cell_neighbours(const sve_mesh *mesh, int64_t cell, int64_t *neighbours)
{
  int count = 0;
  for (int face = 0; face < mesh->faces_per_cell; ++face) {
    neighbours[count] = sve_mesh_neighbour(mesh, cell, face);
    count += neighbours[count] >= 0;
  }
  return count;
}

static int point_neighbours(const sve_mesh *mesh, int64_t point, const bool *skipped, int64_t *neighbours)
{
  int count = 0;
  for (int64_t k = mesh->point_start[point]; k < mesh->point_start[point + 1]; ++k)
    for (int a = 0; a < mesh->points_per_cell && count < SVE_MAX_NEIGHBOURS; ++a) {
      const int64_t other = mesh->cell_points[mesh->point_cells[k] * mesh->points_per_cell + a];
      bool known = other == point || (skipped && skipped[other]);
      for (int i = 0; i < count && !known; ++i)
        known = neighbours[i] == other;
      if (!known)
        neighbours[count++] = other;
    }
  return count;
}

int sve_sample_neighbours(const sve_mesh *mesh, sve_location location, int64_t sample,
                          int64_t neighbours[SVE_MAX_NEIGHBOURS])
{
  return location == SVE_AT_CELLS ? cell_neighbours(mesh, sample, neighbours)
                                  : point_neighbours(mesh, sample, NULL, neighbours);
}

int sve_sample_patch(const sve_patch_rule *rule, int count, int64_t *patch)
{
  for (int i = 0; i < count; ++i)
    rule->taken[patch[i]] = true;
  for (int next = 0; next < count && count < rule->wanted;)
    for (const int ring_end = count; next < ring_end; ++next) {
      int64_t neighbours[SVE_MAX_NEIGHBOURS];
      const int n = rule->location == SVE_AT_CELLS
                        ? cell_neighbours(rule->mesh, patch[next], neighbours)
                        : point_neighbours(rule->mesh, patch[next], rule->taken, neighbours);
      for (int i = 0; i < n && count < rule->capacity; ++i)
        if (!rule->taken[neighbours[i]] && (!rule->admits || rule->admits(rule->data, neighbours[i]))) {
          rule->taken[neighbours[i]] = true;
          patch[count++] = neighbours[i];
        }
    }
  for (int i = 0; i < count; ++i)
    rule->taken[patch[i]] = false;
  return count;
}
