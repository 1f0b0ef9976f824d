/* The hybrid form of elements/rt0_hybrid.h, assembled. The pressure's slopes S w become unknowns beside its
 * cell means, so that one scalar matrix serves all rows of w:
 *
 *   K w + B^T q = b,      B w - C q = c,      B = [G; S],  C = [0, 0; 0, I].
 *
 * In a block, row i of w on a face is the unknown index * d + i. The first n_cells of q are the means. */
#ifndef SVE_LINALG_HYBRID_SYSTEM_H
#define SVE_LINALG_HYBRID_SYSTEM_H

#include "linalg/face_space.h"
#include "linalg/pressure_schur.h"

typedef struct {
  const sve_stress_problem *problem;
  sve_face_space space;               /* May be renumbered until the system is completed. */
  double *face_volumes;               /* Each face's share of its cells: the load of a uniform force of 1. */
  sve_sparse constraints, transposed; /* B and B^T. */
  sve_pressure_schur schur;
} sve_hybrid_system;

/* Numbers the faces, and assembles K into `matrix_pool`. `face_volumes` lies in `scratch`. */
sve_status sve_hybrid_system_start(sve_context *context, sve_pool *pool, sve_pool *scratch,
                                   const sve_stress_problem *problem, sve_hybrid_system *system,
                                   sve_pool *matrix_pool, sve_sparse *stiffness);
/* Makes the rest. `permeability` is about K^-1 face_volumes, by the faces' indices. */
sve_status sve_hybrid_system_complete(sve_context *context, sve_pool *pool, sve_pool *scratch,
                                      const double *permeability, sve_hybrid_system *system);

/* A face's entry in Darcy's operator, while `face_volumes` lasts. */
double sve_hybrid_system_conductance(const sve_hybrid_system *system, const double *permeability,
                                     int64_t face, double area_squared);

/* Adds b to `w`, and writes the cells' part of c unless `c` is NULL. */
void sve_hybrid_system_load(const sve_hybrid_system *system, const sve_frames *frames, double *w, double *c);
void sve_hybrid_system_recover(const sve_hybrid_system *system, const sve_frames *frames, const double *w,
                               const double *q);
/* y += sign C q. */
void sve_hybrid_system_add_slopes(const sve_hybrid_system *system, int width, double sign, const double *q,
                                  double *y);
/* `scale` times an approximate inverse of B K^-1 B^T + C, with `work` as for a cycle of schur.darcy. */
void sve_hybrid_system_precondition(const sve_hybrid_system *system, double scale, int width,
                                    const double *residual, double *z, double *work);
/* The entries of B, and its rows, on a fine mesh. */
double sve_hybrid_system_entries(const sve_mesh *mesh);
double sve_hybrid_system_rows(const sve_mesh *mesh);

#endif
