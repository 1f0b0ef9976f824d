#include "measurement/overlap.h"

#include <math.h>
#include <string.h>

/* A simplex within the cell. Each vertex has its offset from the voxel's centre, then its coordinates in
 * the reference cell. */
enum { OFFSET = 0, REFERENCE = 3, COORDINATES = 6 };
typedef struct {
  double vertex[4][COORDINATES];
  double part; /* Of the cell's volume. */
} piece;

/* The centroid is exact for linear hats. Multilinear ones take Hammer and Stroud's rule of degree 3. */
static void integrate(const sve_placed_cell *cell, const piece *simplex, double *integrals)
{
  const int d = cell->dimension;
  double centroid[3] = {0}, x[3];
  for (int j = 0; j < d; ++j) {
    for (int v = 0; v <= d; ++v)
      centroid[j] += simplex->vertex[v][REFERENCE + j];
    centroid[j] /= d + 1;
  }
  if (cell->shape->linear) {
    cell->shape->add_hats(d, centroid, simplex->part, integrals);
    return;
  }
  const double weight = (d + 3.0) * (d + 3) / (4 * (d + 1) * (d + 2));
  cell->shape->add_hats(d, centroid, simplex->part * (1 - (d + 1) * weight), integrals);
  for (int v = 0; v <= d; ++v) {
    for (int j = 0; j < d; ++j)
      x[j] = centroid[j] + 2 * (simplex->vertex[v][REFERENCE + j] - centroid[j]) / (d + 3);
    cell->shape->add_hats(d, x, simplex->part * weight, integrals);
  }
}

/* Splits an edge that crosses one of the voxel's sides, until each piece is wholly in or out. Bit 2 j of
 * `sides` is the low side along axis j, bit 2 j + 1 the high one; the others are known not to cut. */
static void clip(const sve_placed_cell *cell, const piece *simplex, unsigned sides, double *integrals)
{
  int cut = -1, ends[2] = {0, 0};
  for (int side = 0; sides >> side; ++side) {
    if (!(sides >> side & 1))
      continue;
    int inside = -1, outside = -1;
    for (int v = 0; v <= cell->dimension; ++v) {
      const double reach = (side % 2 ? 1 : -1) * simplex->vertex[v][OFFSET + side / 2];
      inside = reach < 0.5 ? v : inside;
      outside = reach > 0.5 ? v : outside;
    }
    if (inside < 0)
      return;
    if (outside < 0) {
      sides &= ~(1U << side);
    } else if (cut < 0) {
      cut = side;
      ends[0] = inside;
      ends[1] = outside;
    }
  }
  if (cut < 0) {
    integrate(cell, simplex, integrals);
    return;
  }
  const int axis = OFFSET + cut / 2;
  const double *in = simplex->vertex[ends[0]], *out = simplex->vertex[ends[1]], plane = cut % 2 - 0.5;
  const double t = (plane - in[axis]) / (out[axis] - in[axis]);
  for (int end = 0; end < 2; ++end) {
    piece half = *simplex;
    for (int k = 0; k < COORDINATES; ++k)
      half.vertex[ends[end]][k] = k == axis ? plane : in[k] + t * (out[k] - in[k]);
    half.part *= end ? t : 1 - t;
    clip(cell, &half, sides, integrals);
  }
}

/* The overlap is a box too, so its centre is exact. */
static void overlap_aligned_box(const sve_placed_cell *cell, const int64_t place[3], double *integrals)
{
  double centre[3], part = 1;
  for (int j = 0; j < cell->dimension; ++j) {
    const double start = cell->points[0][j] - (double)place[j];
    const double length = cell->points[1 << j][j] - cell->points[0][j];
    const double low = fmax(-start / length, 0), high = fmin((1 - start) / length, 1);
    centre[j] = (low + high) / 2;
    part *= fmax(high - low, 0);
  }
  cell->shape->add_hats(cell->dimension, centre, part, integrals);
}

void sve_overlap(const sve_placed_cell *cell, const int64_t place[3], double integrals[8])
{
  const int d = cell->dimension;
  memset(integrals, 0, 8 * sizeof *integrals);
  if (cell->aligned) {
    overlap_aligned_box(cell, place, integrals);
    return;
  }
  const int n_simplices = cell->shape->n_pieces;
  for (int s = 0; s < n_simplices; ++s) {
    piece simplex = {.part = 1.0 / n_simplices};
    for (int v = 0; v <= d; ++v)
      for (int j = 0; j < d; ++j) {
        const int point = cell->shape->pieces[s][v];
        simplex.vertex[v][OFFSET + j] = cell->points[point][j] - (double)place[j] - 0.5;
        simplex.vertex[v][REFERENCE + j] = cell->shape->corners[point] >> j & 1;
      }
    clip(cell, &simplex, (1U << 2 * d) - 1, integrals);
  }
}
