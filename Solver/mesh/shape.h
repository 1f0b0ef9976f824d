/* The table of cell shapes: all that the stages need to know of a cell. Each shape is one file of
 * mesh/shapes/. Whether the cells also form a grid is a property of the mesh: sve_mesh_is_grid(). */
#ifndef SVE_MESH_SHAPE_H
#define SVE_MESH_SHAPE_H

#include "base/jet.h"

#include <sve/mesh.h>

/* Calls function(d, faces of a cell, modes of a cell, ...) with these three constant. Face a then belongs to
 * mode a * modes / faces. */
#define SVE_WITH_SHAPE(d, n_faces, function, ...)                                                            \
  ((n_faces) == 3   ? function(2, 3, 1, __VA_ARGS__)                                                         \
   : (d) == 2       ? function(2, 4, 2, __VA_ARGS__)                                                         \
   : (n_faces) == 4 ? function(3, 4, 1, __VA_ARGS__)                                                         \
                    : function(3, 6, 3, __VA_ARGS__))

enum { SVE_RT0_MAX_FACES = 6 };

/* A cell as the Raviart-Thomas element of elements/rt0.h sees it. */
typedef struct {
  int dimension, n_faces, n_modes;
  int face_mode[SVE_RT0_MAX_FACES];
  double volume;
  double arm[SVE_RT0_MAX_FACES][3]; /* From the centroid to the face's centre. */
  double mode[3][3];
  double spread[3][3]; /* The mean of (x - x_K) (x - x_K)^T. */
} sve_rt0;

/* From u and du/dt at the points, the exact means over each cell of u, grad u, div u and du/dt + u . grad u.
 */
typedef struct {
  const double *point_velocity, *point_rate;
  const double *hat_gradients; /* Of linear cells: those of each cell's points 1 to d. */
  double *velocity, *gradient, *dilation, *acceleration;
} sve_cell_kinematics;

/* A point's hat function N_a is 1 there and 0 at the cell's other points. */
typedef struct {
  int n_points, n_faces;
  uint8_t face_points[SVE_RT0_MAX_FACES]; /* Bit a is set if the face has point a. */
  uint8_t corners[8];                     /* Bit j is the point's coordinate j in the reference cell. */
  int n_pieces, pieces[6][4];             /* Simplices of equal volume that fill the cell. */
  bool linear; /* The hats' gradients are constant, so the edges' bubbles complete a quadratic. */

  double height; /* The cell's height over a face, in units of its volume over the face's area. */
  double spread; /* Scales sum_a (x_a - x_K)^2 along an axis to about h^2, in a cube of side h or a piece of
                    one. */
  int fit_neighbours;         /* Cells, with its own, that give a well-posed slope. */
  int n_modes, n_constraints; /* Of RT0, and the rows of its hybrid form. */
  int n_bubbles;              /* Of the quadratic velocity, beyond its nodes. */
  int stokes_entries;         /* In the quadratic Laplacian, for each cell of a large mesh. */

  /* Area times outward normal of each face, d numbers a face. */
  void (*areas)(const sve_mesh *mesh, int64_t cell, double areas[18]);
  /* N_a at x. Returns how far x lies outside the cell, in widths of the cell. */
  double (*hats)(const sve_mesh *mesh, int64_t cell, const double *x, double values[8]);
  /* The cell means of grad N_a, d numbers a point. */
  void (*gradients)(const sve_mesh *mesh, int64_t cell, double gradients[24]);
  /* The exact (grad N_a, grad N_b) and (N_a, N_b), at [a * n_points + b]. */
  void (*matrices)(const sve_mesh *mesh, int64_t cell, double stiffness[64], double mass[64]);
  void (*rt0)(const sve_mesh *mesh, int64_t cell, sve_rt0 *element);
  void (*kinematics)(const sve_mesh *mesh, const sve_cell_kinematics *fields);

  /* The rest is on the reference cell. Adds `weight` times N_a at xi. */
  void (*add_hats)(int d, const double xi[3], double weight, double *sums);
  /* Maps xi from the unit cube onto the cell. Returns the Jacobian over the cell's volume. */
  double (*from_cube)(int d, double xi[3]);
  /* The hats psi, and the quadratics phi: of nodes midway between two points, then the bubbles. */
  void (*quadratics)(int d, int n_nodes, int (*ends)[2], const double xi[3], sve_jet *psi, sve_jet *phi);
} sve_cell_shape;

/* The rows, for 2 and for 3 dimensions. */
typedef enum { SVE_SIMPLEX, SVE_BOX } sve_shape;
extern const sve_cell_shape sve_simplex_shapes[2], sve_box_shapes[2];
static const sve_cell_shape *const sve_shapes[] = {
    [SVE_SIMPLEX] = sve_simplex_shapes, [SVE_BOX] = sve_box_shapes};

/* Whether two different points end an edge: one face has both in 2D, and two faces in 3D. */
static inline bool sve_shape_has_edge(const sve_cell_shape *shape, int d, int a, int b)
{
  int faces = 0;
  for (int face = 0; face < shape->n_faces; ++face)
    faces += shape->face_points[face] >> a & shape->face_points[face] >> b & 1;
  return faces == d - 1;
}

#endif
