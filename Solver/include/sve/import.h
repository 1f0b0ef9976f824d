/* From a user's grid or cells in three-dimensional "world" space to a mesh, and values both ways.
 *
 * Planar data and data one cell thick give a 2D mesh. Cells that form a lattice give boxes; others are split
 * into simplices. Coincident points are merged. */
#ifndef SVE_IMPORT_H
#define SVE_IMPORT_H

#include <sve/mesh.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sve_import sve_import;

typedef struct {
  sve_location location;   /**< Of the velocity in the user's data. */
  const uint8_t *fluid[2]; /**< By sve_location, NULL for all. A cell needs its flag and its points'. */
  bool voxel_centers;      /**< Velocity at evenly spaced points stands for the voxels around them. */
  double scale;            /**< Mesh length over world length; 0 means 1. */
  /** For a piece of a larger mesh, which must be treated as the whole is: */
  bool never_flatten; /**< Keep what is one cell thick in 3D. */
  bool never_lattice; /**< Split cells into simplices even if they form a lattice. */
} sve_import_options;

/** Point (i, j, k) lies at origin + coordinates[0][i] axes[0] + ...; i runs fastest, in cells too. */
typedef struct {
  int64_t counts[3];            /**< Points along each axis. */
  const double *coordinates[3]; /**< Increasing or decreasing. */
  double origin[3];
  double axes[3][3]; /**< Orthonormal, in either handedness. */
} sve_import_grid;

typedef enum {
  SVE_PART_SOLID = 0, /**< A loop for each face, in either orientation. */
  SVE_PART_POLYGON,   /**< One loop. Beside solids it only receives results. */
  SVE_PART_POINTS,    /**< One list, as of a line. It only receives results. */
  SVE_PART_CENTER     /**< One list, whose first point receives the mean result of the others. */
} sve_part_kind;

/** Each cell consists of parts with straight edges (a linear cell of one), each part of loops of points.
 * Each array of starts begins with 0 and has one entry more than there are lists. */
typedef struct {
  int64_t n_points, n_cells, n_parts;
  const double *points;      /**< 3 * n_points. */
  const int64_t *part_cell;  /**< Never decreasing. */
  const uint8_t *part_kind;  /**< An sve_part_kind. */
  const int64_t *part_start; /**< Into the loops. */
  const int64_t *loop_start, *loop_points;
  /** Point n_points + b is a weighted sum of the user's points, in position and in value. */
  int64_t n_blends;
  const int64_t *blend_start, *blend_points;
  const double *blend_weights;
} sve_import_cells;

/** Nothing passed in is needed afterwards. Messages name cells by the user's index. */
sve_status sve_import_create_grid(sve_context *context, const sve_import_grid *grid,
                                  const sve_import_options *options, sve_import **import);
sve_status sve_import_create_cells(sve_context *context, const sve_import_cells *cells,
                                   const sve_import_options *options, sve_import **import);
void sve_import_destroy(sve_import *import);

/** Mesh coordinate j is scale * axes[j] . (x - origin). In 2D, axes[2] is axes[0] x axes[1]. */
typedef struct {
  double origin[3], axes[3][3], scale;
} sve_import_frame;

typedef struct {
  int64_t count, first_cell;
} sve_finding;

/** A wedge that is one cell thick gives its middle plane as a 2D mesh. */
typedef struct {
  double angle;                  /**< In radians; 0 if the data is no wedge. */
  double point[3], direction[3]; /**< Of its axis, in the world. */
} sve_wedge;

typedef struct {
  const sve_mesh *mesh;
  sve_import_frame frame;
  sve_location location;   /**< Where on the mesh the velocity's samples lie. */
  bool needs_point_values; /**< Whether sve_import_scatter() reads values at the mesh's points. */
  sve_finding degenerate;  /**< Cells without volume, which were left out. */
  sve_finding duplicate;   /**< Cells that repeat another, and count once. */
  sve_finding unjoined;    /**< Boundary faces with fluid behind them: hanging nodes or overlap. */
  bool thin;               /**< A 3D mesh that has none of the user's points inside it. */
  /** On a grid with samples at cells: the box, fluid or not, of each of the user's velocity entries, in the
   * order of sve_mesh_grid_indices(); -1 for none. */
  int64_t n_boxes;
  const int64_t *boxes;
  sve_wedge wedge;
} sve_import_info;

/** Belongs to the import, as its mesh does. */
const sve_import_info *sve_import_describe(const sve_import *import);

typedef enum { SVE_SCALARS = 0, SVE_VECTOR, SVE_TENSOR } sve_quantity;

/** In the mesh a vector has d components and a tensor d * d. In the world a vector has 3, or 2 along the
 * world axes of the plane (x and y in 3D); a tensor has 9 by rows, or 6 as XX YY ZZ XY YZ XZ. */
typedef struct {
  sve_quantity quantity;
  int components; /**< In the world. */
  double factor;  /**< Multiplies every value. */
} sve_import_format;

/** From the user's points or cells to the mesh's. A call may store its stencils. Where a vector goes from
 * cells to points, consecutive cells with the same values may count as the pieces of one. */
sve_status sve_import_gather(sve_context *context, sve_import *import, const sve_import_format *format,
                             sve_location from, const double *values, sve_location to, double *result);

typedef struct {
  const double *values[2]; /**< By sve_location. */
  /** For a tensor in 2D: normal_factor times these scalars is its out-of-plane entry. NULL for 0. */
  const double *normal[2];
  double normal_factor;
} sve_import_source;

/** From the mesh to all the user's points, or cells (as means by volume). NaN outside the fluid. */
sve_status sve_import_scatter(sve_context *context, const sve_import *import, const sve_import_format *format,
                              const sve_import_source *source, sve_location to, double *result);

#ifdef __cplusplus
}
#endif
#endif
