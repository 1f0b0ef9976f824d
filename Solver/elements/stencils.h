/* Differences between values at the centres of voxels. None reaches across the mask. */
#ifndef SVE_ELEMENTS_STENCILS_H
#define SVE_ELEMENTS_STENCILS_H

#include "base/fours.h"
#include "mesh/mesh.h"

/* Inside the fluid a slope is a central difference. At its edge it comes from a quadratic fit. */
typedef enum {
  SVE_FIT_EVEN,  /* Weighted by distance alone, which lets the least noise through. */
  SVE_FIT_INNER, /* Trusts voxels less the more they touch the wall, where a mean is not the centre's value.
                  */
  SVE_FIT_KINDS
} sve_edge_fit;

enum { SVE_VOXEL_REACH = 3 };

/* Cells of a row that have one stencil: the same weights, for neighbours at the same distances in memory.
 * Loops over a run therefore read no table, and fill the vector units. Arrays of 6 go by face. */
typedef struct {
  int64_t first, end;
  int64_t step[6][SVE_VOXEL_REACH]; /* To the cells beyond a face. It stops growing at the boundary. */
  double size[3], gap[6];           /* The cell's widths, and the distances to the centres beside it. */
  double central[6];                /* The weights of the differences to those. Zero at the edge. */
  double row[3];    /* The central divergence is the sum of row_j (u_j high - u_j low). Zero at the edge. */
  uint8_t reach[6]; /* How many voxels of the cell's own width follow. */
  bool inner, owned;
  bool flanked[3]; /* The cell is inner, and so are both that lie beside it along this axis. */
  int n_fit;       /* The samples of the fit, of which the first is the cell. Inner cells have none. */
  int64_t *fit_step;
  double *fit_weight; /* By kind, sample and axis. Runs with like surroundings share them. */
} sve_voxel_run;

typedef struct {
  const sve_mesh *mesh;
  bool means;    /* The samples are means over whole voxels. */
  bool parallel; /* A sweep is worth more than one thread. */
  int64_t n_runs;
  sve_voxel_run *runs; /* They hold all cells, in order. */
} sve_stencils;

sve_status sve_stencils_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh, bool means,
                               sve_stencils **stencils);

/* The square of a bound on the norm of the central divergence, 4 sum row_j^2. */
SVE_KERNEL double sve_divergence_bound(int d, const sve_voxel_run *run)
{
  double sum = 0;
  SVE_EACH (j, d)
    sum += 4 * run->row[j] * run->row[j];
  return sum;
}

/* With the run's row, times `scale`. */
SVE_KERNEL double sve_voxel_divergence(int d, const sve_voxel_run *run, double scale, const double *u,
                                       int64_t cell)
{
  double sum = 0;
  SVE_EACH (j, d)
    sum += scale * run->row[j] *
           (u[(cell + run->step[2 * j + 1][0]) * d + j] - u[(cell + run->step[2 * j][0]) * d + j]);
  return sum;
}

/* What slope ij differentiates along x_j: a vector's component i, or a tensor's ij, less its trace if i = j.
 */
typedef enum { SVE_OF_VECTOR, SVE_OF_TENSOR, SVE_OF_TENSOR_LESS_TRACE } sve_operand;

SVE_KERNEL double sve_operand_at(int d, sve_operand operand, const double *values, int64_t cell, int i, int j)
{
  if (operand == SVE_OF_VECTOR)
    return values[cell * d + i];
  const double *tensor = &values[cell * d * d];
  if (operand == SVE_OF_TENSOR || i != j)
    return tensor[i * d + j];
  return -(d == 2 ? tensor[3 - 3 * i] : tensor[(i + 1) % 3 * 4] + tensor[(i + 2) % 3 * 4]);
}

/* Slope ij goes to slopes[i * d + j]. */
SVE_KERNEL void sve_voxel_slopes(int d, const sve_voxel_run *run, sve_edge_fit fit, sve_operand operand,
                                 const double *values, int64_t cell, double slopes[9])
{
#define SVE_RISE(step) (sve_operand_at(d, operand, values, cell + (step), k / d, k % d) - own[k])
  double own[9];
  SVE_EACH (k, d * d) {
    own[k] = sve_operand_at(d, operand, values, cell, k / d, k % d);
    slopes[k] = 0;
  }
  if (run->inner)
    SVE_EACH (k, d * d)
      slopes[k] = run->central[k % d * 2] * SVE_RISE(run->step[k % d * 2][0]) +
                  run->central[k % d * 2 + 1] * SVE_RISE(run->step[k % d * 2 + 1][0]);
  else
    for (int s = 1; s < run->n_fit; ++s)
      SVE_EACH (k, d * d)
        slopes[k] += run->fit_weight[((int)fit * run->n_fit + s) * d + k % d] * SVE_RISE(run->fit_step[s]);
#undef SVE_RISE
}

/* The same of a tensor, by the even fit. In 2D it is one vector. */
SVE_KERNEL void sve_tensor_slopes(int d, const sve_voxel_run *run, sve_operand operand, const double *tensor,
                                  int64_t cell, double slopes[9])
{
  if (d != 2 || !run->inner) {
    sve_voxel_slopes(d, run, SVE_FIT_EVEN, operand, tensor, cell, slopes);
    return;
  }
  const sve_four *own = &((const sve_four *)tensor)[cell];
  sve_four along[2];
  SVE_EACH (j, 2)
    along[j] = run->central[2 * j] * (own[run->step[2 * j][0]] - *own) +
               run->central[2 * j + 1] * (own[run->step[2 * j + 1][0]] - *own);
  static const sve_four signs = {-1, 1, 1, -1};
  *(sve_four *)slopes = operand == SVE_OF_TENSOR ? SVE_SHUFFLE(along[0], along[1], 0, 5, 2, 7)
                                                 : signs * SVE_SHUFFLE(along[0], along[1], 3, 5, 2, 4);
}

/* The run that holds a cell. */
const sve_voxel_run *sve_voxel_run_of(const sve_stencils *voxels, int64_t cell);

/* Adds the divergence of a tensor to the vectors, in all cells. */
void sve_voxel_add_divergence(const sve_stencils *voxels, const double *tensor, double *vectors);

#endif
