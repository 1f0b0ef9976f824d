/* The hybrid form of the stress system in one cell. A multiplier w on each face (it is mu z) breaks the
 * continuity of sigma n, the cell's mean pressure p stays an unknown, and sigma is eliminated:
 *
 *   (K + S^T S) w + G^T p = b     summed over the cells, on each interior or essential face; elsewhere w = 0,
 *               G w       = c     in each cell.
 *
 * K is one scalar Laplacian, the same for every row of sigma. G is minus the divergence. S has up to d rows,
 * for the slopes of the pressure within the cell. A traction g adds (area) g to b. Unknown a * d + i is row i
 * on face a. */
#ifndef SVE_ELEMENTS_RT0_HYBRID_H
#define SVE_ELEMENTS_RT0_HYBRID_H

#include "elements/rt0.h"

typedef struct {
  sve_rt0 element;
  double areas[SVE_RT0_MAX_UNKNOWNS]; /* Area times outward normal, which is -G. */
  int n_slopes;                       /* 0 on a simplex much smaller than l, where S is negligible. */
  /* With w_m the mean of w on the faces of mode m and t_m the mean of T . mode, a row's slopes are
   * compliance (w + t) + pull f, before the trace couples the rows. */
  double compliance[3][3], pull[3], mode_mass[3];
  struct {
    double direction[3], weight[3], response[3]; /* By row, and twice by mode. */
  } slopes[3];
} sve_hybrid;

void sve_hybrid_cell(const sve_mesh *mesh, int64_t cell, double length_squared, sve_hybrid *hybrid);
/* K, by rows. */
void sve_hybrid_stiffness(const sve_hybrid *hybrid, double *matrix);
/* Row s of S. */
void sve_hybrid_slope_row(const sve_hybrid *hybrid, int s, double *row);

/* One cell's f, T and moment of T (or NULL), as in sve_stress_load. */
typedef struct {
  const double *force, *stress, *moment;
} sve_cell_load;

/* Writes b, and returns c. */
double sve_hybrid_load(const sve_hybrid *hybrid, sve_cell_load load, double *b);
/* The mean of sigma, and l^2 (div sigma - f). */
void sve_hybrid_recover(const sve_hybrid *hybrid, sve_cell_load load, const double *w, double p,
                        double *stress, double *residual);

#endif
