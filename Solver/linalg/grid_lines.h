/* On boxes sigma_ij varies along axis j alone. Given the cells' residual r and mean pressure p, it follows on
 * each line of cells from a tridiagonal system for its values on their faces:
 *
 *   sum over the line of  h [(mean - T_ij + p delta_ij) mean of tau + (Q slope - moment_ij + r_i) tau'] = 0,
 *
 * where Q = (1 - delta_ij / d) h^2 / 12. What is left to solve is symmetric, with d + 1 unknowns a cell:
 *
 *   V (r_i / l^2 - div sigma_i) = -V f_i,        -V (tr sigma + d p) = 0.
 *
 * A block holds r, with row i of a cell as the unknown cell * d + i, and then p. */
#ifndef SVE_LINALG_GRID_LINES_H
#define SVE_LINALG_GRID_LINES_H

#include "linalg/stress_method.h"

typedef struct {
  const sve_stress_problem *problem;
  int64_t work_rows; /* Of the block that each thread needs as `work`. */
  /* The lines along an axis lie in sheets, which are swept one at a time and in the order of their cells. */
  struct sve_axis_lines {
    int64_t n_sheets, *first_step, *first_line;
    struct sve_line_step *steps;
    double (*last_pivots)[2];
  } axes[3];
} sve_grid_lines;

sve_status sve_grid_lines_create(sve_context *context, sve_pool *pool, sve_pool *scratch,
                                 const sve_stress_problem *problem, sve_grid_lines *lines);
/* y is the left-hand side at x, with T from `frames` or zero if that is NULL. With frames the means of sigma
 * go into their solutions. The width is 1, 2 or 4. */
void sve_grid_lines_apply(const sve_grid_lines *lines, int width, const sve_frames *frames, const double *x,
                          double *y, double *work);

#endif
