#include "elements/stencils.h"

#include "base/dense.h"
#include "base/fit.h"
#include "base/random.h"
#include "mesh/halo/halo.h"

#include <stdlib.h>

/* Runs end at multiples of the longest, so that threads find them in parts of the mesh, and alike. */
enum { BLOCK = 125, BLOCK_CENTER = 62, LONGEST_RUN = 4096 };

/* Of the Gaussian weights, in voxels. Wider fits flatten the wall's gradient, and narrower ones pass more
 * noise. Tuned. */
static const double fit_deviation = 0.8;
/* Widths that differ by less than the first part differ by the rounding of the grid's coordinates, and share
 * their weights. Up to the second they serve the differences of higher order. */
static const double same_width = 1e-10, even_width = 1e-3;

/* What the set-up knows of a cell. */
typedef struct {
  int64_t widths;  /* The first box of the grid from which the widths along each axis are this cell's. */
  int16_t alike;   /* So many cells of the row from this one on have its widths, owner and steps. */
  int16_t length;  /* Of the run that starts here, or 0. */
  uint8_t n_fit;   /* Of that run. */
  uint8_t n_walls; /* Its faces on the boundary. */
} survey;

typedef struct {
  int count;
  int64_t cells[BLOCK];
  int places[BLOCK]; /* In the block, with x fastest. */
} block;

static int64_t across(const sve_mesh *mesh, int64_t cell, int face)
{
  const int64_t other = sve_mesh_neighbour(mesh, cell, face);
  return other < 0 ? cell : other;
}

static int steps_from_center(int place, int axis)
{
  return place / (axis == 0 ? 1 : axis == 1 ? 5 : 25) % 5 - 2;
}

/* The cells of the 5^d block that can be reached through faces inside it. */
static void find_block(const sve_mesh *mesh, int64_t cell, block *found)
{
  bool seen[BLOCK] = {[BLOCK_CENTER] = true};
  int count = 1;
  found->cells[0] = cell;
  found->places[0] = BLOCK_CENTER;
  for (int k = 0; k < count; ++k)
    SVE_EACH (face, 6) {
      const int sign = face % 2 ? 1 : -1, place = found->places[k] + sign * (face < 2   ? 1
                                                                             : face < 4 ? 5
                                                                                        : 25);
      if (face >= mesh->faces_per_cell || steps_from_center(found->places[k], face / 2) == 2 * sign ||
          seen[place])
        continue;
      found->cells[count] = sve_mesh_neighbour(mesh, found->cells[k], face);
      found->places[count] = place;
      seen[place] = found->cells[count] >= 0;
      count += seen[place];
    }
  found->count = count;
}

static void fit_run(const sve_mesh *mesh, const survey *cells, sve_voxel_run *run)
{
  const int d = mesh->dimension, n = run->n_fit;
  double weights[BLOCK], offsets[3 * BLOCK], stencil[10 * BLOCK];
  block around;
  find_block(mesh, run->first, &around);
  for (int k = 0; k < n; ++k) {
    double square = 0;
    for (int i = 0; i < d; ++i) {
      square += pow(steps_from_center(around.places[k], i), 2);
      offsets[k * d + i] = mesh->centers[around.cells[k] * d + i] - mesh->centers[run->first * d + i];
    }
    weights[k] = exp(-square / (2 * fit_deviation * fit_deviation));
  }
  for (int fit = 0; fit < SVE_FIT_KINDS; ++fit) {
    for (int k = 0; k < n && fit == SVE_FIT_INNER; ++k)
      weights[k] /= 1 << cells[around.cells[k]].n_walls;
    sve_fit_stencil(d, 2, n, offsets, weights, stencil);
    for (int k = 0; k < n; ++k)
      for (int j = 0; j < d; ++j)
        run->fit_weight[(fit * n + k) * d + j] = stencil[(1 + j) * n + k];
  }
}

/* `firsts` has, for each axis and slab, the first of the slabs of that width which lie side by side. */
static void survey_cells(const sve_mesh *mesh, int64_t *const firsts[3], sve_range range, survey *cells)
{
  const int64_t *counts = mesh->grid.counts;
  int64_t after[6] = {0};
  for (int64_t cell = range.end - 1; cell >= range.begin; --cell) {
    int64_t place[3];
    sve_grid_place(mesh, cell, place);
    survey *own = &cells[cell];
    own->widths = firsts[0][place[0]] + counts[0] * (firsts[1][place[1]] + counts[1] * firsts[2][place[2]]);
    bool same = cell + 1 < range.end && own[1].widths == own->widths &&
                sve_owns(mesh, SVE_AT_CELLS, cell) == sve_owns(mesh, SVE_AT_CELLS, cell + 1);
    for (int face = 0; face < mesh->faces_per_cell; ++face) {
      const int64_t step = across(mesh, cell, face) - cell;
      same &= step == after[face];
      own->n_walls += step == 0;
      after[face] = step;
    }
    own->alike = (int16_t)(same && after[1] == 1 ? own[1].alike + 1 : 1);
  }
}

/* A run goes on as long as every cell of its stencil is followed by its like. */
static void cut_runs(const sve_mesh *mesh, sve_range range, survey *cells)
{
  for (int64_t cell = range.begin; cell < range.end; cell += cells[cell].length) {
    block around;
    around.count = 0;
    if (cells[cell].n_walls > 0)
      find_block(mesh, cell, &around);
    int16_t length = cells[cell].alike;
    for (int k = 0; k < around.count; ++k)
      if (cells[around.cells[k]].alike < length)
        length = cells[around.cells[k]].alike;
    for (int face = 0; face < mesh->faces_per_cell; ++face)
      for (int64_t k = 0, at = cell; k < SVE_VOXEL_REACH; ++k) {
        at = across(mesh, at, face);
        if (cells[at].alike < length)
          length = cells[at].alike;
      }
    cells[cell].length = length;
    cells[cell].n_fit = (uint8_t)around.count;
  }
}

/* Inside, the slope is that of the parabola through three points, a and b apart. */
static void describe_axis(const sve_mesh *mesh, const survey *cells, int j, sve_voxel_run *run)
{
  const int d = mesh->dimension;
  run->flanked[j] = run->inner;
  for (int face = 2 * j; face < 2 * j + 2; ++face) {
    for (int64_t k = 0, at = run->first; k < SVE_VOXEL_REACH; ++k) {
      const int64_t next = across(mesh, at, face);
      double size[3];
      sve_grid_size(mesh, next, size);
      if (run->reach[face] == k && next != at && fabs(size[j] - run->size[j]) <= even_width * run->size[j])
        ++run->reach[face];
      run->step[face][k] = next - run->first;
      at = next;
    }
    const int64_t beside = run->first + run->step[face][0];
    run->gap[face] = fabs(mesh->centers[beside * d + j] - mesh->centers[run->first * d + j]);
    run->flanked[j] &= cells[beside].n_walls == 0;
  }
  const double a = run->gap[2 * j], b = run->gap[2 * j + 1];
  run->central[2 * j] = run->inner ? -b / (a * (a + b)) : 0;
  run->central[2 * j + 1] = run->inner ? a / (b * (a + b)) : 0;
  run->row[j] = run->inner ? 1 / (a + b) : 0;
}

/* Completes a run but for its fit's weights, and returns a hash of all that those depend on. */
static uint64_t describe_run(const sve_mesh *mesh, const survey *cells, sve_voxel_run *run)
{
  run->inner = run->n_fit == 0;
  run->owned = sve_owns(mesh, SVE_AT_CELLS, run->first);
  sve_grid_size(mesh, run->first, run->size);
  for (int j = 0; j < mesh->dimension; ++j)
    describe_axis(mesh, cells, j, run);
  if (run->inner)
    return 0;
  block around;
  find_block(mesh, run->first, &around);
  uint64_t hash = 0;
  for (int k = 0; k < around.count; ++k) {
    const survey *other = &cells[around.cells[k]];
    run->fit_step[k] = around.cells[k] - run->first;
    hash =
        sve_random_stream(hash, (uint64_t)(other->widths * BLOCK + around.places[k]) << 3 | other->n_walls);
  }
  return hash;
}

typedef struct {
  uint64_t hash;
  sve_voxel_run *run;
} pattern;

static int by_hash(const void *left, const void *right)
{
  const pattern *a = left, *b = right;
  return a->hash != b->hash ? (a->hash > b->hash) - (a->hash < b->hash)
                            : (a->run > b->run) - (a->run < b->run);
}

/* Fits once for each kind of surroundings. */
static sve_status fit_edges(sve_context *context, sve_pool *pool, const sve_stencils *voxels,
                            const survey *cells, pattern *patterns)
{
  const int per_sample = SVE_FIT_KINDS * voxels->mesh->dimension;
  int64_t n = 0, n_kinds = 0, n_weights = 0;
  for (int64_t r = 0; r < voxels->n_runs; ++r)
    if (!voxels->runs[r].inner)
      patterns[n++] = patterns[r];
  qsort(patterns, (size_t)n, sizeof *patterns, by_hash);
  for (int64_t k = 0; k < n; ++k)
    n_weights += k == 0 || patterns[k].hash != patterns[k - 1].hash ? per_sample * patterns[k].run->n_fit : 0;
  double *weights = SVE_TAKE(pool, n_weights, double);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t k = 0; k < n; ++k) {
    if (n_kinds == 0 || patterns[k].hash != patterns[n_kinds - 1].hash) {
      weights += n_kinds > 0 ? per_sample * patterns[n_kinds - 1].run->n_fit : 0;
      patterns[n_kinds++] = patterns[k];
    }
    patterns[k].run->fit_weight = weights;
  }
#pragma omp parallel for schedule(dynamic, 16) if (n_kinds > 128)
  for (int64_t k = 0; k < n_kinds; ++k)
    fit_run(voxels->mesh, cells, patterns[k].run);
  return SVE_OK;
}

static void find_runs(const sve_stencils *voxels, int64_t *const firsts[3], survey *cells)
{
  const sve_mesh *mesh = voxels->mesh;
  for (int j = 0; j < mesh->dimension; ++j)
    for (int64_t k = 1; k < mesh->grid.counts[j]; ++k) {
      const double *edges = mesh->grid.edges[j], width = edges[k + 1] - edges[k];
      const int64_t first = firsts[j][k - 1];
      firsts[j][k] = fabs(edges[first + 1] - edges[first] - width) <= same_width * width ? first : k;
    }
  for (int pass = 0; pass < 2; ++pass)
#pragma omp parallel for schedule(dynamic) if (voxels->parallel)
    for (int64_t first = 0; first < mesh->n_cells; first += LONGEST_RUN) {
      const sve_range range = {first,
                               first + LONGEST_RUN < mesh->n_cells ? first + LONGEST_RUN : mesh->n_cells};
      pass == 0 ? survey_cells(mesh, firsts, range, cells) : cut_runs(mesh, range, cells);
    }
}

static sve_status build(sve_context *context, sve_pool *pool, sve_pool *scratch, sve_stencils *voxels)
{
  const sve_mesh *mesh = voxels->mesh;
  survey *cells = SVE_TAKE(scratch, mesh->n_cells, survey);
  int64_t *firsts[3], n_steps = 0;
  for (int j = 0; j < 3; ++j)
    firsts[j] = SVE_TAKE(scratch, mesh->grid.counts[j], int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  find_runs(voxels, firsts, cells);
  for (int64_t cell = 0; cell < mesh->n_cells; cell += cells[cell].length, ++voxels->n_runs)
    n_steps += cells[cell].n_fit;
  sve_voxel_run *run = voxels->runs = SVE_TAKE(pool, voxels->n_runs, sve_voxel_run);
  int64_t *steps = SVE_TAKE(pool, n_steps, int64_t);
  pattern *patterns = SVE_TAKE(scratch, voxels->n_runs, pattern);
  SVE_TRY(sve_pool_check(context, pool));
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t cell = 0; cell < mesh->n_cells; steps += run->n_fit, cell = run++->end)
    *run = (sve_voxel_run){cell, cell + cells[cell].length, .n_fit = cells[cell].n_fit, .fit_step = steps};
#pragma omp parallel for schedule(dynamic, 256) if (voxels->parallel)
  for (int64_t r = 0; r < voxels->n_runs; ++r)
    patterns[r] = (pattern){describe_run(mesh, cells, &voxels->runs[r]), &voxels->runs[r]};
  return fit_edges(context, pool, voxels, cells, patterns);
}

sve_status sve_stencils_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh, bool means,
                               sve_stencils **stencils)
{
  *stencils = SVE_TAKE(pool, 1, sve_stencils);
  SVE_TRY(sve_pool_check(context, pool));
  **stencils = (sve_stencils){mesh, means, .parallel = mesh->n_cells > 8192};
  sve_pool scratch = {0};
  const sve_status status = build(context, pool, &scratch, *stencils);
  sve_pool_release(&scratch);
  return status;
}

const sve_voxel_run *sve_voxel_run_of(const sve_stencils *voxels, int64_t cell)
{
  int64_t low = 0;
  for (int64_t end = voxels->n_runs; end - low > 1;) {
    const int64_t middle = (low + end) / 2;
    *(voxels->runs[middle].first <= cell ? &low : &end) = middle;
  }
  return &voxels->runs[low];
}

SVE_KERNEL void add_divergence(int d, sve_voxel_run run, const double *tensor, double *vectors)
{
  for (int64_t cell = run.first; cell < run.end; ++cell) {
    double slopes[9];
    sve_voxel_slopes(d, &run, SVE_FIT_EVEN, SVE_OF_TENSOR, tensor, cell, slopes);
    SVE_EACH (k, d * d)
      vectors[cell * d + k / d] += slopes[k];
  }
}

void sve_voxel_add_divergence(const sve_stencils *voxels, const double *tensor, double *vectors)
{
#pragma omp parallel for if (voxels->parallel)
  for (int64_t r = 0; r < voxels->n_runs; ++r)
    SVE_IN_DIMENSION(voxels->mesh->dimension, add_divergence, voxels->runs[r], tensor, vectors);
}
