/* The mesh as the later stages see it. */
#ifndef SVE_MESH_MESH_H
#define SVE_MESH_MESH_H

#include "base/pool.h"
#include "mesh/shape.h"

/* A face's normal leaves face_cells[2 f]. Boundary faces come first, and have face_cells[2 f + 1] = -1. */
struct sve_mesh {
  sve_pool pool;
  int dimension;
  const sve_cell_shape *cell_shape;
  int points_per_cell, faces_per_cell; /* The shape's, at hand for the inner loops. */
  int64_t n_points, n_cells, n_faces, n_boundary_faces, n_regions;
  int64_t n_added_points; /* The last points, if they split cells and take the means of their samples. */
  double *points, *centers, *volumes;
  int64_t *cell_points, *cell_faces, *face_cells;
  int64_t *point_start, *point_cells; /* The cells at point p: point_start[p] .. point_start[p + 1] - 1. */
  int64_t *cell_region, *point_region;
  double *region_volume;
  double *region_diameter; /* Twice the greatest distance of a point from the centroid. */
  double *region_aspect;   /* The geometric mean of its cells' aspects, by volume; 1 for regular simplices. */
  /* 1 for an ordinary cell. Towards 0 for one so much thinner than the rest of its region that derivatives
   * across it are mostly amplified error. See trust.c. */
  double *trust;
  struct {
    int64_t counts[3];                 /* 1 along a missing axis. */
    double *edges[3];                  /* NULL along a missing axis. */
    int64_t *cell_index, *point_index; /* From the mesh to the grid. */
    int64_t *cell_at;                  /* From the grid to the mesh; -1 outside the fluid. */
  } grid;                              /* All zero unless the cells are the boxes of a grid. */
  struct sve_halo *halo;               /* NULL unless the mesh is one rank's part of a larger one. */
};

/* Calls a kernel whose first argument is the dimension with a constant, so that its loops unroll. */
#define SVE_KERNEL static inline __attribute__((always_inline))
#define SVE_IN_DIMENSION(d, kernel, ...) ((d) == 2 ? kernel(2, __VA_ARGS__) : kernel(3, __VA_ARGS__))

/* The cell across a local face, or -1. */
static inline int64_t sve_mesh_neighbour(const sve_mesh *mesh, int64_t cell, int local_face)
{
  const int64_t *pair = &mesh->face_cells[2 * mesh->cell_faces[cell * mesh->faces_per_cell + local_face]];
  return pair[0] == cell ? pair[1] : pair[0];
}

/* On a grid: a cell's place in the grid, and its edge lengths. */
void sve_grid_place(const sve_mesh *mesh, int64_t cell, int64_t place[3]);
void sve_grid_size(const sve_mesh *mesh, int64_t cell, double size[3]);

#endif
