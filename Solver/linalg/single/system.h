/* The Stokes-like form of the stress system, iterated in single precision and refined in double:
 *
 *   K w + G^T p = b,       G w - C p = c.
 *
 * K is, or is like, one scalar Laplacian for each of the d rows of w. BiCGStab solves for a correction, with
 * the triangular preconditioner [K G^T; 0 -S]: a cycle for K, and pressure_schur.h's V^-1 + D^-1 for S^-1.
 * Only the residual in double precision decides whether a frame is solved.
 *
 * A block holds w, with row i at unknown * d + i, then p, then one zero that stands for any value outside the
 * fluid. All that is in single precision has `unit` as its length, so that it stays within range. */
#ifndef SVE_LINALG_SINGLE_SYSTEM_H
#define SVE_LINALG_SINGLE_SYSTEM_H

#include "linalg/grid_lines.h"
#include "linalg/memory.h"
#include "linalg/single/hierarchy.h"

enum { SVE_SINGLE_VECTORS = 7, SVE_SINGLE_PASSES = 16, SVE_SINGLE_MOST_LANES = 8 };

/* On simplices w lies on the faces, and K is the first level of `laplacian`. */
typedef struct {
  uint32_t cells[2];
  float area[3]; /* Times the normal, out of the first cell. */
  float row_sum; /* Of K: with it the product takes differences, and a smooth w loses no digits. */
} sve_single_face;

typedef struct {
  uint32_t faces[4];
  float areas[4][3]; /* Outward; zero on a face with no unknown. */
} sve_single_cell;

typedef struct sve_single_system sve_single_system;
struct sve_single_system {
  sve_pool pool;
  const sve_stress_problem *problem;
  double unit;
  int dimension;
  int64_t n_w, n_p;       /* Unknowns of one row of w, and of p. */
  const int64_t *cell_at; /* The cell of each pressure; NULL if they are in the same order. */
  sve_hierarchy laplacian, darcy;
  float *per_volume;
  float pressure_scale; /* Of S^-1. */
  /* Writes the residual at `x`, and the solutions that go with it. Both blocks are in the mesh's units. */
  void (*balance)(const sve_single_system *system, const sve_frames *frames, const double *x,
                  double *residual, void *work);
  sve_single_face *faces;
  sve_single_cell *cells;
  /* On a grid w lies in the cells. The preconditioner's G^T p sums value (p there - p here) over two sides.
   */
  sve_grid_lines lines;
  sve_entry *sides;
  sve_workspace workspace;
};

/* The edge of the mean cell. */
double sve_single_unit(const sve_mesh *mesh);
/* Sets all that follows from the problem, once `cell_at` is set. */
sve_status sve_single_start(sve_context *context, const sve_stress_problem *problem,
                            sve_single_system *system);
/* Overwrites a load on the Laplacian's unknowns with one cycle's answer. */
sve_status sve_single_permeability(sve_context *context, sve_pool *scratch, const sve_single_system *system,
                                   float *values);
/* The `solve` and `release` of an sve_stress_method whose state starts with an sve_single_system. */
sve_status sve_single_solve(sve_context *context, void *state, int n_frames, const sve_stress_load *loads,
                            const sve_stress_solution *solutions);
void sve_single_release(void *state);

/* A block's vectors, and the steps on them for one width. See lanes.h. */
typedef struct {
  const sve_single_system *system;
  int64_t n;                   /* Unknowns of one frame. */
  double *solution, *residual; /* The second lies over the last two vectors. */
  void *vectors, *work;
} sve_single_block;

typedef struct {
  int width;
  /* x = cycle(x) for one component, with `coarse_rows` rows as work. */
  void (*cycle)(const sve_hierarchy *hierarchy, float *x, float *work);
  /* Rounds `residual` over `scales`, which it chooses where they are not zero, and gives its norms. */
  void (*start)(const sve_single_block *block, double *scales, double *norms);
  /* Goes on from there until the norms are under `goals`, and adds the correction to `solution`. Counts the
   * iterations of each frame. */
  sve_status (*iterate)(sve_context *context, const sve_single_block *block, const double *scales,
                        const double *goals, int *iterations);
} sve_single_steps;

extern const sve_single_steps sve_single_steps_1, sve_single_steps_4;

typedef struct {
  const sve_single_steps *steps;
  int n_frames, most_passes;
  double tolerance;
  int64_t work; /* The numbers that a block needs there, if those are more than a cycle's. */
  /* Writes the block's residual at its solution, which is zero in pass 0. */
  void (*find_residual)(const void *data, const sve_single_block *block, int pass);
  /* In the residual's norm, before its terms cancel. NULL if the first residual is as large. */
  double (*size_of_load)(const void *data, int frame);
  const void *data;
} sve_single_task;

/* The solution lies in the system's workspace. */
sve_status sve_single_refine(sve_context *context, sve_single_system *system, const sve_single_task *task,
                             sve_single_block *block);

#endif
