/* The fluid as cells of one shape, in d = 2 or 3 dimensions. Positions and vectors have d components,
 * tensors d * d by rows, and arrays hold them entry after entry. A mesh never changes once made, and must
 * outlive the objects made from it. */
#ifndef SVE_MESH_H
#define SVE_MESH_H

#include <sve/context.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sve_mesh sve_mesh;
typedef enum { SVE_AT_POINTS = 0, SVE_AT_CELLS } sve_location;

/** What the value of a pixel or voxel stands for. */
typedef enum {
  SVE_SAMPLING_FOUND = 0, /**< Not stated: each struct of options says what it takes then. */
  SVE_POINT_SAMPLES,      /**< The value at its centre. */
  SVE_VOXEL_MEANS,        /**< The mean over all of it, with zero in the solid, as MRI records it. */
  SVE_FLUID_MEANS         /**< The mean over the part of it that is fluid. */
} sve_sampling;

/** The ids of boundary patches. Outlets follow by falling flow, so SVE_OUTLET is the main one. */
enum { SVE_WALL = 0, SVE_INLET = 1, SVE_OUTLET = 2 };

/** Triangles or tetrahedra, in either orientation. Both arrays are copied and keep their numbering;
 * unused points are allowed. Flat, duplicate and non-manifold cells are refused by their index.
 * @param[in] points d * n_points coordinates [length].
 * @param[in] cells  (d + 1) * n_cells zero-based point indices. */
sve_status sve_mesh_create_simplices(sve_context *context, int dimension, int64_t n_points,
                                     const double *points, int64_t n_cells, const int64_t *cells,
                                     sve_mesh **mesh);

/** Pixels or voxels: the fluid boxes of an axis-aligned grid. The mesh's cells are those boxes and its
 * points their corners, both in the grid's order (x fastest) with the unused ones left out.
 * @param[in] counts Boxes along each of the d axes.
 * @param[in] edges  For each axis, counts[axis] + 1 increasing coordinates [length].
 * @param[in] fluid  Non-zero for each box that is fluid; NULL for all. */
sve_status sve_mesh_create_grid(sve_context *context, int dimension, const int64_t *counts,
                                const double *const *edges, const uint8_t *fluid, sve_mesh **mesh);
void sve_mesh_destroy(sve_mesh *mesh);

int sve_mesh_dimension(const sve_mesh *mesh);
bool sve_mesh_is_grid(const sve_mesh *mesh);
int64_t sve_mesh_count(const sve_mesh *mesh, sve_location location);
/** The points, or the cells' centroids. This and the arrays below belong to the mesh. */
const double *sve_mesh_positions(const sve_mesh *mesh, sve_location location);
/** Each cell's or point's index in the full grid of boxes or corners; NULL on simplices. */
const int64_t *sve_mesh_grid_indices(const sve_mesh *mesh, sve_location location);
const double *sve_mesh_volumes(const sve_mesh *mesh);
/** The points of a cell; on a box x runs fastest, as in VTK_PIXEL and VTK_VOXEL. @return How many. */
int sve_mesh_cell_points(const sve_mesh *mesh, int64_t cell, int64_t points[8]);

/** Regions are sets of cells joined through faces, numbered by their first cell. */
int64_t sve_mesh_region_count(const sve_mesh *mesh);
/** A point where regions touch counts to the first of them; an unused point has -1. */
const int64_t *sve_mesh_regions(const sve_mesh *mesh, sve_location location);

typedef struct {
  int64_t cell; /**< The cell that the normal leaves. */
  int n_points;
  int64_t points[4]; /**< In order around the face, counter-clockwise about the normal. */
  double area;       /**< A length in 2D. */
  double normal[3];  /**< Unit length. */
  double center[3];
} sve_face;

/** The boundary's faces are 0 .. count - 1. */
int64_t sve_mesh_boundary_face_count(const sve_mesh *mesh);
sve_face sve_mesh_face(const sve_mesh *mesh, int64_t face);

#ifdef __cplusplus
}
#endif
#endif
