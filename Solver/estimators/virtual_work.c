/* Virtual work. If div v = 0, v = 0 on the walls, and v carries a unit flow from the inlet to one outlet,
 * then
 *
 *   p_inlet - p_outlet = -(grad p, v) = (f, v) + (S, grad v) - (S n, v)_boundary.
 *
 * v is the Stokes flow with a flat profile in both openings, so that the pressures are means by area. */
#include "base/dense.h"
#include "estimators/taylor_hood/stokes.h"

#include <sve/baselines.h>

#include <math.h>

struct sve_virtual_work {
  sve_pool pool;
  sve_stokes stokes; /* Its factors are released once the test fields are known. */
  int n_openings;
  double **fields; /* For each patch id; NULL where there is none. */
};

enum { NOWHERE = -1, SCATTERED = -2 };

/* The flat outflow of every opening at once. */
typedef struct {
  int *node_patch;  /* For each boundary node: the patch that holds all its faces, or else SVE_WALL. */
  double *velocity; /* d for each boundary node: the mean of its faces' normals. */
  double *flow;     /* For each patch. */
  int64_t *region;  /* For each patch; SCATTERED if it lies in several. */
} profiles;

/* The nodes of a boundary face, counted from the first boundary node, and their shapes' integrals on it. */
static int face_nodes(const sve_th_space *space, int64_t face, int64_t nodes[9], double integrals[9])
{
  const sve_mesh *mesh = space->mesh;
  const sve_face geometry = sve_mesh_face(mesh, face);
  const int local = sve_th_local_face(mesh, face);
  int count = 0;
  for (int a = 0; a < space->basis.n_nodes; ++a)
    if (space->basis.on_face[local][a]) {
      nodes[count] = sve_th_cell_unknowns(&space->velocity, geometry.cell)[a] - space->n_free;
      integrals[count++] = geometry.area * space->basis.face_mean[local][a];
    }
  return count;
}

static void add_flows(const sve_th_space *space, const int *patches, profiles *flat)
{
  const sve_mesh *mesh = space->mesh;
  const int d = mesh->dimension;
  for (int64_t face = 0; face < mesh->n_boundary_faces; ++face) {
    int64_t nodes[9];
    double integrals[9];
    const sve_face geometry = sve_mesh_face(mesh, face);
    for (int k = face_nodes(space, face, nodes, integrals) - 1; k >= 0; --k)
      for (int j = 0; j < d; ++j)
        flat->flow[flat->node_patch[nodes[k]]] +=
            integrals[k] * flat->velocity[d * nodes[k] + j] * geometry.normal[j];
    int64_t *region = &flat->region[patches[face]];
    const int64_t here = mesh->cell_region[geometry.cell];
    *region = *region == NOWHERE || *region == here ? here : SCATTERED;
  }
}

static sve_status make_profiles(sve_context *context, sve_pool *scratch, const sve_virtual_work *work,
                                const int *patches, profiles *flat)
{
  const sve_th_space *space = &work->stokes.space;
  const int d = space->mesh->dimension;
  const int64_t n_nodes = space->velocity.count - space->n_free;
  int *n_faces = SVE_TAKE(scratch, n_nodes, int);
  flat->node_patch = SVE_TAKE(scratch, n_nodes, int);
  flat->velocity = SVE_TAKE(scratch, d * n_nodes, double);
  flat->flow = SVE_TAKE(scratch, work->n_openings + 1, double);
  flat->region = SVE_TAKE(scratch, work->n_openings + 1, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int patch = 0; patch <= work->n_openings; ++patch)
    flat->region[patch] = NOWHERE;
  for (int64_t face = 0; face < space->mesh->n_boundary_faces; ++face) {
    int64_t nodes[9];
    double integrals[9];
    const sve_face geometry = sve_mesh_face(space->mesh, face);
    for (int k = face_nodes(space, face, nodes, integrals) - 1; k >= 0; --k) {
      const int64_t node = nodes[k];
      const bool one_patch = n_faces[node]++ == 0 || flat->node_patch[node] == patches[face];
      flat->node_patch[node] = one_patch ? patches[face] : SVE_WALL;
      for (int j = 0; j < d; ++j)
        flat->velocity[d * node + j] += (geometry.normal[j] - flat->velocity[d * node + j]) / n_faces[node];
    }
  }
  add_flows(space, patches, flat);
  return SVE_OK;
}

/* With y = -v at the free unknowns, K y + B^T p = K v and B y = B v for the values v on the boundary. */
static void lift_boundary(const void *data, const sve_th_space *space, int width, double *load)
{
  const int d = space->mesh->dimension;
  const double *field = data;
  double *source = load + d * space->n_free * width;
  for (int64_t cell = 0; cell < space->mesh->n_cells; ++cell) {
    const int64_t *nodes = sve_th_cell_unknowns(&space->velocity, cell);
    const int n_shapes = sve_th_shape_count(space, cell);
    for (int b = 0; b < space->basis.n_nodes; ++b) {
      const double *value = &field[d * nodes[b]];
      if (sve_dot(d, value, value) == 0)
        continue;
      double stiffness[SVE_TH_SHAPES], divergence[SVE_TH_CORNERS][3 * SVE_TH_SHAPES];
      sve_th_cell_stiffness(space, cell, n_shapes, space->basis.stiffness[b], stiffness);
      sve_th_cell_divergence(space, cell, divergence);
      for (int a = 0; a < n_shapes; ++a)
        for (int j = 0; nodes[a] < space->n_free && j < d; ++j)
          load[d * nodes[a] + j] += stiffness[a] * value[j];
      for (int q = 0; q < space->basis.n_corners; ++q)
        source[sve_th_cell_unknowns(&space->pressure, cell)[q]] += sve_dot(d, &divergence[q][d * b], value);
    }
  }
}

static sve_status find_field(sve_context *context, sve_virtual_work *work, const profiles *flat, int outlet)
{
  const sve_th_space *space = &work->stokes.space;
  const int d = space->mesh->dimension;
  const double *block;
  double *field = work->fields[outlet] = SVE_TAKE(&work->pool, d * space->velocity.count, double);
  SVE_TRY(sve_pool_check(context, &work->pool));
  for (int64_t k = 0; k < d * (space->velocity.count - space->n_free); ++k) {
    const int patch = flat->node_patch[k / d];
    if (patch == SVE_INLET || patch == outlet)
      field[d * space->n_free + k] = (patch == outlet ? 1 : -1) * flat->velocity[k] / flat->flow[patch];
  }
  SVE_TRY(sve_stokes_solve(context, &work->stokes, 1, lift_boundary, field, true, &block));
  for (int64_t k = 0; k < d * space->n_free; ++k)
    field[k] = -block[k];
  return SVE_OK;
}

static sve_status find_fields(sve_context *context, sve_pool *scratch, sve_virtual_work *work,
                              const int *patches)
{
  profiles flat;
  work->fields = SVE_TAKE(&work->pool, work->n_openings + 1, double *);
  SVE_TRY(sve_pool_check(context, &work->pool));
  SVE_TRY(make_profiles(context, scratch, work, patches, &flat));
  if (flat.region[SVE_INLET] < 0 || !(flat.flow[SVE_INLET] > 0))
    return SVE_OK;
  for (int outlet = SVE_OUTLET; outlet <= work->n_openings; ++outlet) {
    const sve_stokes_method *before = work->stokes.method;
    if (flat.region[outlet] == flat.region[SVE_INLET] && flat.flow[outlet] > 0)
      SVE_TRY(find_field(context, work, &flat, outlet));
    if (work->stokes.method != before) /* The stand-in numbers the unknowns anew, so all start again. */
      outlet = SVE_OUTLET - 1;
  }
  return SVE_OK;
}

static sve_status check_patches(sve_context *context, const sve_mesh *mesh, const int *patches,
                                int n_openings)
{
  if (n_openings < SVE_OUTLET || n_openings > mesh->n_boundary_faces)
    return sve_fail(context, SVE_ERR_INPUT,
                    "Virtual work needs an inlet and an outlet, but the number of openings is %d. For a "
                    "closed flow, use an estimator of the pressure field.",
                    n_openings);
  for (int64_t face = 0; face < mesh->n_boundary_faces; ++face)
    if (patches[face] < 0 || patches[face] > n_openings)
      return sve_fail(context, SVE_ERR_INPUT, "Boundary face %lld has the patch id %d; ids run from 0 to %d.",
                      (long long)face, patches[face], n_openings);
  return SVE_OK;
}

sve_status sve_virtual_work_create(sve_context *context, const sve_mesh *mesh, const int *patches,
                                   int n_openings, const sve_solver_options *options, sve_virtual_work **work)
{
  SVE_BEGIN(work);
  SVE_REQUIRE(mesh && patches && (!options || (unsigned)options->kind <= SVE_SOLVER_ITERATIVE));
  SVE_TRY(check_patches(context, mesh, patches, n_openings));
  sve_virtual_work *self = sve_object_create(context, sizeof *self);
  if (!self)
    return SVE_ERR_MEMORY;
  self->n_openings = n_openings;
  const sve_solver_options solver = {.kind = options ? options->kind : SVE_SOLVER_AUTOMATIC,
                                     .expected_frames = n_openings - 1};
  sve_pool scratch = {0};
  sve_status status = sve_stokes_create(context, &self->pool, mesh, &solver, &self->stokes);
  if (status == SVE_OK)
    status = find_fields(context, &scratch, self, patches);
  sve_pool_release(&scratch);
  sve_stokes_release(&self->stokes);
  return SVE_DELIVER(status, self, work, sve_virtual_work_destroy);
}

void sve_virtual_work_destroy(sve_virtual_work *work)
{
  if (work)
    sve_pool_release(&work->pool);
}

sve_status sve_virtual_work_drops(sve_context *context, const sve_virtual_work *work, const sve_terms *terms,
                                  double *drops)
{
  SVE_REQUIRE(work && terms && drops);
  const sve_th_space *space = &work->stokes.space;
  if (!terms->evaluated || terms->flow->mesh != space->mesh)
    return sve_fail(context, SVE_ERR_INPUT, "The terms must be evaluated, on the mesh of the test fields.");
  const int64_t size = space->mesh->dimension * space->velocity.count;
  sve_pool scratch = {0};
  double *load = SVE_TAKE(&scratch, size, double);
  SVE_TRY(sve_pool_check(context, &scratch));
  sve_th_add_momentum(space, 1, &terms, space->velocity.count, 1, load);
  drops[0] = 0;
  for (int outlet = SVE_OUTLET; outlet <= work->n_openings; ++outlet) {
    const double *field = work->fields[outlet];
    drops[outlet - 1] = field ? 0 : NAN;
    for (int64_t k = 0; field && k < size; ++k)
      drops[outlet - 1] += load[k] * field[k];
  }
  sve_pool_release(&scratch);
  return SVE_OK;
}
