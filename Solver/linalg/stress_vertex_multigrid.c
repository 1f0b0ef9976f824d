/* The hybrid form on simplices in single precision. K is the Laplacian of functions that are linear in each
 * cell and continuous at the faces' centres, so the continuous ones, with a value at each vertex, are its
 * first coarse level. The pressure's slopes are left to the refinement: they weigh (h / l)^2. */
#include "base/dense.h"
#include "linalg/aggregation.h"
#include "linalg/frame_group.h"
#include "linalg/pressure_schur.h"
#include "linalg/products.h"
#include "linalg/single/slivers.h"
#include "linalg/single/system.h"

#include <string.h>

enum { LOOK_AHEAD = 8 };
/* On a strip one cell wide some values at the vertices have no mean on any face. */
static const double vertex_shift = 1e-7;

typedef struct {
  sve_single_system system;
  sve_face_space space;
  int64_t *place; /* Of each cell among the pressures. */
} vertex_multigrid;

/* The cell's equations of rt0_hybrid.h, with one mode: r = l^2 (Q + l^2)^-1 (w + t - Q f), and the slopes
 * f + r / l^2. */
typedef struct {
  double areas[SVE_RT0_MAX_UNKNOWNS], volume, length_squared;
  double products[3][3], compliance[3][3]; /* Q and (Q + l^2)^-1. */
} simplex;

SVE_SPECIALISED void describe(const int d, const sve_stress_problem *problem, int64_t cell, simplex *s)
{
  const sve_mesh *mesh = problem->mesh;
  sve_rt0 element;
  mesh->cell_shape->rt0(mesh, cell, &element);
  mesh->cell_shape->areas(mesh, cell, s->areas);
  s->volume = element.volume;
  s->length_squared = sve_length_squared(problem, cell);
  const double per_square = 1 / s->length_squared;
  double trace = 0, sum[3][3] = {{0}, {0}, {0, 0, 1}};
  SVE_EACH (i, d)
    trace += element.spread[i][i];
  SVE_EACH (i, d)
    SVE_EACH (j, d) {
      s->products[i][j] = ((i == j ? trace : 0) - element.spread[i][j] * (1.0 / d)) * (1.0 / (d * d));
      sum[i][j] = (i == j) + s->products[i][j] * per_square;
    }
  SVE_EACH (i, 3)
    sve_cross(sum[(i + 1) % 3], sum[(i + 2) % 3], s->compliance[i]);
  const double factor = per_square / sve_dot(3, sum[0], s->compliance[0]);
  SVE_EACH (k, 9)
    s->compliance[k / 3][k % 3] *= factor;
}

/* A block's frames lie in the lanes of a vector. A single frame fills them all. */
typedef struct {
  sve_frame_group group;
  const double *x;
  double *residual;
} balancing;

SVE_SPECIALISED void read_unknown(const int width, const double *x, sve_four *lanes)
{
  *lanes = width == 1 ? *x + *(const sve_four *)sve_zeros : *(const sve_four *)x;
}

/* From w on the faces and p: writes the cell's solution, and the flux of sigma into the cell through each
 * face. Gives the pressure's residual. */
SVE_SPECIALISED void solve_cell(const int d, const simplex *s, const sve_frame_group *group, int64_t cell,
                                sve_four w[4][3], sve_four *p, sve_four flux[4][3])
{
  sve_four force[3], sigma[9], moment[9], drive[3], residual[3];
  sve_read_frames(d, group->force, cell, force);
  sve_read_frames(d * d, group->load, cell, sigma);
  if (group->has_moment)
    sve_read_moments(d, group, cell, moment);
  const double per_volume = 1 / s->volume;
  SVE_EACH (i, d) {
    drive[i] = w[0][i] * (1.0 / (d + 1));
    SVE_EACH (a, d)
      drive[i] += w[a + 1][i] * (1.0 / (d + 1));
    SVE_EACH (j, d) {
      drive[i] -= s->products[i][j] * force[j];
      if (group->has_moment)
        drive[i] += moment[i * d + j] * (1.0 / d);
      sve_four gradient = w[0][i] * s->areas[j];
      SVE_EACH (a, d)
        gradient += w[a + 1][i] * s->areas[(a + 1) * d + j];
      sigma[i * d + j] += gradient * per_volume;
    }
  }
  const sve_four trace = SVE_TRACES(d, sigma);
  SVE_EACH (i, d) {
    sigma[i * d + i] -= *p;
    sve_four excess = {0};
    SVE_EACH (j, d)
      excess += s->compliance[i][j] * drive[j];
    SVE_EACH (a, d + 1) {
      flux[a][i] = -(force[i] + excess) * (s->volume * (1.0 / (d + 1)));
      SVE_EACH (j, d)
        flux[a][i] -= s->areas[a * d + j] * sigma[i * d + j];
    }
    residual[i] = s->length_squared * excess;
    sigma[i * d + i] -= trace * (1.0 / d);
  }
  sve_write_frames(d, group, cell, sigma, residual);
  *p = s->volume * trace;
}

/* A face has two terms, so their order does not matter. */
SVE_SPECIALISED void balance_cell(const int d, const int width, const vertex_multigrid *self,
                                  const balancing *job, sve_range cells, int64_t cell)
{
  const sve_mesh *mesh = self->space.mesh;
  const int64_t *faces = &mesh->cell_faces[cell * (d + 1)],
                place = (self->space.n * d + self->place[cell]) * width;
  simplex shape;
  sve_four w[4][3], flux[4][3], p;
  SVE_EACH (a, d + 1) {
    const int64_t ahead =
        self->space.index[faces[cell + LOOK_AHEAD < cells.end ? a + LOOK_AHEAD * (d + 1) : a]];
    sve_prefetch(job->x, ahead * d * width, d * width);
    sve_prefetch(job->residual, ahead * d * width, d * width);
    const int64_t index = self->space.index[faces[a]];
    SVE_EACH (i, d)
      read_unknown(width, index < 0 ? sve_zeros : &job->x[(index * d + i) * width], &w[a][i]);
  }
  read_unknown(width, &job->x[place], &p);
  describe(d, self->system.problem, cell, &shape);
  solve_cell(d, &shape, &job->group, cell, w, &p, flux);
  for (int k = 0; k < job->group.count; ++k)
    job->residual[place + k] = p[k];
  SVE_EACH (a, d + 1) {
    const int64_t index = self->space.index[faces[a]];
    if (index >= 0)
      sve_add_to_face(d, width, job->group.count, sve_face_is_shared(mesh, cells, cell, a), flux[a],
                      &job->residual[index * d * width]);
  }
}

SVE_CLONED void balance_range(const vertex_multigrid *self, const balancing *job, int width, sve_range cells)
{
  for (int64_t cell = cells.begin; cell < cells.end; ++cell)
    width == 1 ? SVE_IN_DIMENSION(self->space.mesh->dimension, balance_cell, 1, self, job, cells, cell)
               : SVE_IN_DIMENSION(self->space.mesh->dimension, balance_cell, SVE_SINGLE_LANES, self, job,
                                  cells, cell);
}

static void balance(const sve_single_system *system, const sve_frames *frames, const double *x,
                    double *residual, void *work)
{
  (void)work;
  const sve_mesh *mesh = system->problem->mesh;
  const balancing job = {sve_group_frames(frames->n_frames, frames->loads, frames->solutions), x, residual};
  sve_zero(system->n_w * mesh->dimension * frames->width, residual);
#pragma omp parallel if (mesh->n_cells > SVE_PARALLEL_GRAIN / 8)
  balance_range((const vertex_multigrid *)system, &job, frames->width, sve_thread_range(mesh->n_cells));
}

/* Cells breadth first, and faces as their cells meet them. */
static void number_unknowns(const sve_stress_problem *problem, vertex_multigrid *self, int64_t *cell_at)
{
  const sve_mesh *mesh = problem->mesh;
  const int64_t n = mesh->n_cells;
  sve_order_breadth_first(mesh, cell_at, self->place);
  memset(self->space.index, -1, (size_t)mesh->n_faces * sizeof *self->space.index);
  for (int64_t k = 0; k < n; ++k)
    for (int a = 0; a < mesh->faces_per_cell; ++a) {
      const int64_t face = mesh->cell_faces[cell_at[k] * mesh->faces_per_cell + a];
      if (self->space.index[face] < 0 && (face >= mesh->n_boundary_faces || problem->essential[face]))
        self->space.index[face] = self->space.n++;
    }
}

/* K in the system's unit, with the mean of the compliances. */
static void cell_stiffness(const void *data, int64_t cell, double *matrix)
{
  const sve_single_system *system = data;
  const int d = system->problem->mesh->dimension;
  simplex s;
  SVE_IN_DIMENSION(d, describe, system->problem, cell, &s);
  const double scale = d == 3 ? 1 / system->unit : 1, per_volume = scale / s.volume;
  double mass = 0;
  for (int i = 0; i < d; ++i)
    mass += scale * s.volume * s.compliance[i][i] / (d * (d + 1) * (d + 1));
  for (int a = 0; a <= d; ++a)
    for (int b = 0; b <= d; ++b)
      matrix[a * (d + 1) + b] = sve_dot(d, &s.areas[a * d], &s.areas[b * d]) * per_volume + mass;
}

/* Also gives each face's share of its cells' volumes, and its vertices as d columns of `vertices`. */
static void round_cell(vertex_multigrid *self, const sve_sparse *stiffness, int64_t place,
                       float *face_volumes, int64_t *vertices)
{
  const sve_single_system *system = &self->system;
  const sve_mesh *mesh = self->space.mesh;
  const int d = mesh->dimension;
  const int64_t cell = system->cell_at[place];
  const double per_area = d == 3 ? 1 / (system->unit * system->unit) : 1 / system->unit;
  double areas[SVE_RT0_MAX_UNKNOWNS];
  mesh->cell_shape->areas(mesh, cell, areas);
  for (int a = 0; a <= d; ++a) {
    const int64_t index = self->space.index[mesh->cell_faces[cell * (d + 1) + a]],
                  other = sve_mesh_neighbour(mesh, cell, a);
    system->cells[place].faces[a] = index < 0 ? 0 : (uint32_t)index;
    for (int i = 0; i < d && index >= 0; ++i)
      system->cells[place].areas[a][i] = (float)(areas[a * d + i] * per_area);
    if (index < 0 || (other >= 0 && self->place[other] < place))
      continue;
    sve_single_face *face = &system->faces[index];
    double sum = 0;
    for (int64_t k = stiffness->start[index]; k < stiffness->start[index + 1]; ++k)
      sum += stiffness->value[k];
    *face = (sve_single_face){{(uint32_t)place, (uint32_t)(other < 0 ? mesh->n_cells : self->place[other])},
                              .row_sum = (float)sum};
    memcpy(face->area, system->cells[place].areas[a], sizeof face->area);
    face_volumes[index] =
        (1 / system->per_volume[place] + (other < 0 ? 0 : 1 / system->per_volume[face->cells[1]])) /
        (float)(d + 1);
    for (int b = 1; b <= d; ++b)
      vertices[index * d + b - 1] = mesh->cell_points[cell * (d + 1) + (a + b) % (d + 1)];
  }
}

/* A face takes the mean of its vertices, which are numbered as the faces meet them. */
static sve_status number_vertices(sve_context *context, sve_pool *scratch, const sve_mesh *mesh,
                                  sve_sparse *means)
{
  const int d = mesh->dimension;
  int64_t *number = SVE_TAKE(scratch, mesh->n_points, int64_t); /* From 1. */
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t row = 0; row < means->n_rows; ++row)
    for (int64_t k = row * d; k < (means->start[row + 1] = (row + 1) * d); ++k) {
      int64_t *vertex = &number[means->column[k]];
      *vertex = *vertex ? *vertex : ++means->n_columns;
      means->column[k] = *vertex - 1;
      means->value[k] = 1.0 / d;
    }
  return SVE_OK;
}

/* As sve_hybrid_system_conductance(), between the pressures' places. Rows start with the diagonal. */
static sve_status assemble_darcy(sve_context *context, sve_pool *scratch, const sve_single_system *system,
                                 const float *face_volumes, const float *permeability, sve_sparse *matrix)
{
  const int d = system->problem->mesh->dimension;
  const int64_t n = system->problem->mesh->n_cells;
  *matrix = (sve_sparse){.n_rows = n, .n_columns = n, .start = SVE_TAKE(scratch, n + 1, int64_t)};
  int64_t *filled = SVE_TAKE(scratch, n, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t row = 0; row < n; ++row)
    matrix->start[row + 1] = 1;
  for (int64_t k = 0; k < 2 * system->n_w; ++k)
    if (system->faces[k / 2].cells[1] < n)
      ++matrix->start[system->faces[k / 2].cells[k % 2] + 1];
  SVE_TRY(sve_sparse_allocate(context, scratch, matrix));
  for (int64_t row = 0; row < n; ++row)
    matrix->column[matrix->start[row]] = row;
  for (int64_t k = 0; k < system->n_w; ++k) {
    const sve_single_face *face = &system->faces[k];
    const double volume = face_volumes[k], area[3] = {face->area[0], face->area[1], face->area[2]};
    const double square = sve_dot(3, area, area);
    const double least =
        fmin(volume * volume / square, sve_length_squared(system->problem, system->cell_at[face->cells[0]]) /
                                           (2 * system->unit * system->unit));
    const double conductance = fmax(permeability[k], least) * square / (d * volume);
    for (int side = 0; side < 2 && face->cells[side] < n; ++side) {
      const int64_t row = face->cells[side];
      matrix->value[matrix->start[row]] += conductance;
      if (face->cells[1] < n) {
        matrix->column[matrix->start[row] + ++filled[row]] = face->cells[!side];
        matrix->value[matrix->start[row] + filled[row]] = -conductance;
      }
    }
  }
  return sve_hold_floating_regions(context, scratch, system->problem, system->cell_at, matrix);
}

/* The cells that have the same are a group of Darcy's first coarse level. */
static int64_t least_corner(const sve_mesh *mesh, int64_t cell)
{
  const int64_t *points = &mesh->cell_points[cell * mesh->points_per_cell];
  int64_t least = points[0];
  for (int a = 1; a < mesh->points_per_cell; ++a)
    least = points[a] < least ? points[a] : least;
  return least;
}

static sve_status coarsen(sve_context *context, sve_pool *scratch, vertex_multigrid *self)
{
  sve_single_system *system = &self->system;
  const sve_mesh *mesh = self->space.mesh;
  const int64_t n = system->n_w = self->space.n;
  sve_sparse stiffness, patch, darcy,
      means = {n, 0, SVE_TAKE(scratch, n + 1, int64_t), SVE_TAKE(scratch, n * mesh->dimension, int64_t),
               SVE_TAKE(scratch, n * mesh->dimension, double)};
  float *face_volumes = SVE_TAKE(scratch, 2 * n, float);
  int64_t *corners = SVE_TAKE(scratch, mesh->n_cells, int64_t);
  system->faces = SVE_TAKE(&system->pool, n, sve_single_face);
  system->cells = SVE_TAKE(&system->pool, mesh->n_cells, sve_single_cell);
  SVE_TRY(sve_pool_check(context, &system->pool));
  SVE_TRY(sve_face_space_assemble(context, scratch, &self->space, 1, cell_stiffness, system, &stiffness));
#pragma omp parallel for if (n > SVE_PARALLEL_GRAIN)
  for (int64_t place = 0; place < mesh->n_cells; ++place) {
    round_cell(self, &stiffness, place, face_volumes, means.column);
    corners[place] = least_corner(mesh, system->cell_at[place]);
  }
  SVE_TRY(number_vertices(context, scratch, mesh, &means));
  SVE_TRY(sve_hierarchy_create(context, &system->pool, &stiffness,
                               &(sve_coarse_space){means, 1, vertex_shift, false}, &system->laplacian));
  SVE_TRY(sve_invert_on_slivers(context, scratch, &self->space, &stiffness, &patch));
  SVE_TRY(sve_hierarchy_patch(context, &system->pool, &patch, &system->laplacian));
  float *permeability = memcpy(face_volumes + n, face_volumes, (size_t)n * sizeof *face_volumes);
  SVE_TRY(sve_single_permeability(context, scratch, system, permeability));
  SVE_TRY(assemble_darcy(context, scratch, system, face_volumes, permeability, &darcy));
  sve_coarse_space groups = {.weight = SVE_GROUP_WEIGHT, .long_waves = sve_is_wide(mesh)};
  SVE_TRY(sve_aggregate_groups(context, scratch, &darcy, corners, &groups.prolongation));
  return sve_hierarchy_create(context, &system->pool, &darcy, &groups, &system->darcy);
}

static sve_status set_up(sve_context *context, void *state, sve_pool *scratch,
                         const sve_stress_problem *problem, const sve_dissection *faces)
{
  (void)faces;
  vertex_multigrid *self = state;
  sve_single_system *system = &self->system;
  const sve_mesh *mesh = problem->mesh;
  int64_t *cell_at = SVE_TAKE(&system->pool, mesh->n_cells, int64_t);
  self->place = SVE_TAKE(&system->pool, mesh->n_cells, int64_t);
  self->space = (sve_face_space){mesh, 0, SVE_TAKE(&system->pool, mesh->n_faces, int64_t)};
  SVE_TRY(sve_pool_check(context, &system->pool));
  number_unknowns(problem, self, cell_at);
  system->cell_at = cell_at;
  system->balance = balance;
  system->pressure_scale = 0.6F; /* The iterations are fewest from 0.4 to 0.8. */
  SVE_TRY(sve_single_start(context, problem, system));
  return coarsen(context, scratch, self);
}

static sve_stress_cost predict(const sve_stress_problem *problem, const sve_dissection *faces,
                               double n_frames)
{
  (void)faces;
  const sve_mesh *mesh = problem->mesh;
  if (sve_mesh_is_grid(mesh) || mesh->n_faces >= UINT32_MAX)
    return (sve_stress_cost){.seconds = INFINITY};
  const double n = (double)mesh->n_faces, unknowns = n * mesh->dimension + (double)mesh->n_cells;
  const double digits = -log10(problem->tolerance); /* The patch leaves little of the slowdown. */
  return (sve_stress_cost){1.2e-6 * n + 2e-8 * digits * cbrt(problem->slowdown) * unknowns * (n_frames + 2),
                           700 * n, (8 + 4 * SVE_SINGLE_VECTORS) * unknowns};
}

const sve_stress_method sve_stress_vertex_multigrid = {
    true,    false,  SVE_SINGLE_LANES, sizeof(vertex_multigrid),
    predict, set_up, sve_single_solve, sve_single_release,
    NULL};
