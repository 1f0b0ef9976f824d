/* The Taylor-Hood unknowns of a mesh.
 *
 * The pair is stable where each cell has a point inside the fluid. Every other cell (a branch one voxel
 * wide, a tetrahedron on an edge of the domain) also gets the basis's bubbles, which makes it stable on any
 * mesh. Cells that touch only at a point or along an edge share no unknown there. */
#ifndef SVE_TAYLOR_HOOD_SPACE_H
#define SVE_TAYLOR_HOOD_SPACE_H

#include "estimators/taylor_hood/basis.h"

typedef struct {
  int64_t count;
  int per_cell;
  int64_t *of_cell; /* per_cell for each cell; -1 for bubbles that it does not have. */
} sve_th_unknowns;

typedef struct {
  const sve_mesh *mesh;
  sve_th_basis basis;
  sve_th_unknowns pressure;
  sve_th_unknowns velocity; /* Of one component. */
  int64_t n_free;           /* The first velocity unknowns; the rest lie on the boundary. */
  int64_t *pressure_region;
  double *inverse_jacobian; /* d * d for each cell: the derivative of reference axis k along x_j. */
} sve_th_space;

/* `space` must be all zero; its arrays go to `pool`. */
sve_status sve_th_space_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                               sve_th_space *space);

static inline const int64_t *sve_th_cell_unknowns(const sve_th_unknowns *unknowns, int64_t cell)
{
  return &unknowns->of_cell[cell * unknowns->per_cell];
}

/* How many velocity shapes a cell has. */
static inline int sve_th_shape_count(const sve_th_space *space, int64_t cell)
{
  const bool bubbles = sve_th_cell_unknowns(&space->velocity, cell)[space->basis.n_nodes] >= 0;
  return bubbles ? space->basis.n_shapes : space->basis.n_nodes;
}

/* Whether a pressure is the first of its region. */
static inline bool sve_th_starts_region(const sve_th_space *space, int64_t pressure)
{
  return pressure == 0 || space->pressure_region[pressure] != space->pressure_region[pressure - 1];
}

/* Which face of its first cell a face is. */
static inline int sve_th_local_face(const sve_mesh *mesh, int64_t face)
{
  int local = 0;
  while (mesh->cell_faces[mesh->face_cells[2 * face] * mesh->faces_per_cell + local] != face)
    ++local;
  return local;
}

/* The free velocities of `components` each and then, if wanted, the pressures, in the order of elimination
 * that follows from one of the faces. An unknown goes with the last of its faces, so the cuts are one node
 * thick. A pressure comes after the velocities on its edges, which keeps each leading block of the saddle
 * point matrix regular. */
sve_status sve_th_order(sve_context *context, sve_pool *pool, const sve_th_space *space, const int64_t *faces,
                        int components, bool pressures, int64_t **order);

/* Gives each free velocity its new number. */
void sve_th_renumber(sve_th_space *space, const int64_t *number);

/* The integrals of grad a . grad b over a cell, from `count` entries of one of the stiffness tables. */
void sve_th_cell_stiffness(const sve_th_space *space, int64_t cell, int count, const double (*reference)[9],
                           double *integrals);
/* The integrals of psi_q d_j phi_a over a cell, at [q][d a + j]. */
void sve_th_cell_divergence(const sve_th_space *space, int64_t cell,
                            double divergence[SVE_TH_CORNERS][3 * SVE_TH_SHAPES]);

#endif
