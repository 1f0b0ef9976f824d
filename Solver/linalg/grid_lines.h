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

/* A cell's matrix is h [diagonal, coupling; coupling, diagonal], and the two add up to 1/2. */
static inline double sve_line_coupling(int d, bool own_row)
{
  return (own_row ? 2 + 1.0 / d : 2) / 12;
}

/* A cell on its line, for the product in single precision. Pivots are inverted, zero on essential faces, and
 * kept for the rows i != j and i = j. */
typedef struct {
  uint32_t cell, line; /* Multigrid takes no more. */
  float length, area;
  float pivots[2]; /* Of the low face. */
} sve_line_step;

typedef struct {
  uint32_t first_cell; /* n_cells if its low face is essential. */
  float last_pivots[2];
} sve_line_ends;

typedef struct {
  const sve_stress_problem *problem;
  int64_t work_rows; /* Of the block that each thread needs for a sheet. */
  /* The lines along an axis lie in sheets, which are swept one at a time and in the order of their cells. */
  struct sve_axis_lines {
    int64_t n_sheets, *first_step, *first_line;
    sve_line_step *steps;
    sve_line_ends *ends;
  } axes[3];
  float *reactions; /* V / l^2. */
  uint8_t *closed;  /* For each cell, a bit for each of its faces that is essential. */
} sve_grid_lines;

/* What is in single precision has `unit` as its length. */
sve_status sve_grid_lines_create(sve_context *context, sve_pool *pool, sve_pool *scratch,
                                 const sve_stress_problem *problem, double unit, sve_grid_lines *lines);
/* The numbers that all threads together need as `work`. */
int64_t sve_grid_lines_work(const sve_grid_lines *lines, int width);
/* The right-hand side less the left at x, in double precision. Writes the frames' solutions, if they have
 * any; these may lie in place of the loads. */
void sve_grid_lines_balance(const sve_grid_lines *lines, const sve_frames *frames, const double *x,
                            double *residual, double *work);

#endif
