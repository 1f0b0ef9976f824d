/* The matrices and loads of the Taylor-Hood space. `width` fields are stored side by side: pressures as
 * [unknown * width + field], velocities and loads as [(unknown * d + component) * width + field]. */
#ifndef SVE_TAYLOR_HOOD_OPERATORS_H
#define SVE_TAYLOR_HOOD_OPERATORS_H

#include "estimators/taylor_hood/space.h"
#include "flow/terms.h"

enum { SVE_TH_MAX_WIDTH = 8 };

/* Entry (a, b) of a cell's matrix. */
typedef double (*sve_th_entry)(const sve_th_space *space, int64_t cell, int a, int b);

/* The matrix of the first n unknowns, with each cell's part times its weight (NULL for 1). It is built row
 * by row: a list of entries would take 30 kB for each voxel. */
sve_status sve_th_assemble(sve_context *context, sve_pool *pool, const sve_th_space *space,
                           const sve_th_unknowns *unknowns, int64_t n, sve_th_entry entry,
                           const double *weights, sve_sparse *matrix);

/* divergence = B velocity, with B = (psi, div phi). */
void sve_th_divergence(const sve_th_space *space, int width, const double *velocity, double *divergence);
/* load = B^T pressure, and zero on the boundary. */
void sve_th_gradient(const sve_th_space *space, int width, const double *pressure, double *load);

/* Adds (f - div S, phi), integrated by parts, to one field of `load`: it is -(grad p, phi) for the true p.
 * S = tau_v - mu (div u) I - rho R, which for constant mu has the divergence of mu grad u - rho R. */
void sve_th_add_momentum(const sve_th_space *space, const sve_terms *terms, int width, double *load);

#endif
