/* Gathers the evidence for openings, frame by frame. At an opening the flow along the normal is a good part
 * of the speed, and keeps its strength up to the face. At a wall it is tangential, or dies away. */
#include "derived/openings/openings.h"

#include "conditioning/noise.h"
#include <math.h>
#include <string.h>

enum { OUTER, INNER, OUTER_SPEED, INNER_SPEED, N_SAMPLES };
enum { SMOOTHING_PASSES = 2, INNER_LAYER = 2 };

/* From `cell` through faces, as near to `target` as each step gets. */
static int64_t walk(const sve_mesh *mesh, int64_t cell, const double *target)
{
  const int d = mesh->dimension;
  for (int64_t from = -1; from != cell;) {
    from = cell;
    for (int a = 0; a < mesh->faces_per_cell; ++a) {
      const int64_t next = sve_mesh_neighbour(mesh, from, a);
      if (next >= 0 && sve_distance(d, &mesh->centers[next * d], target) <
                           (1 - 1e-6) * sve_distance(d, &mesh->centers[cell * d], target))
        cell = next;
    }
  }
  return cell;
}

static void place_probes(sve_openings *openings)
{
  const sve_mesh *mesh = openings->mesh;
  const sve_boundary *boundary = &openings->boundary;
  for (int64_t f = 0; f < boundary->n_faces; ++f) {
    const sve_face *face = &boundary->faces[f];
    const double height = mesh->volumes[face->cell] / face->area * mesh->cell_shape->height;
    openings->probes[f][0] = face->cell;
    for (int layer = 1; layer < SVE_PROBE_DEPTH; ++layer) {
      double target[3];
      for (int i = 0; i < 3; ++i)
        target[i] = face->center[i] - (layer + 0.5) * height * boundary->normals[f][i];
      openings->probes[f][layer] = walk(mesh, openings->probes[f][layer - 1], target);
    }
  }
}

static void mark_creases(sve_openings *openings)
{
  const sve_boundary *boundary = &openings->boundary;
  for (int64_t l = 0; l < boundary->n_links; ++l) {
    const sve_face *a = &boundary->faces[boundary->links[l].a], *b = &boundary->faces[boundary->links[l].b];
    for (int i = 0; boundary->links[l].crease && i < a->n_points; ++i)
      for (int j = 0; j < b->n_points; ++j)
        if (a->points[i] == b->points[j])
          openings->on_crease[a->points[i]] = true;
  }
}

sve_status sve_openings_create(sve_context *context, const sve_mesh *mesh, sve_location location,
                               sve_openings **openings)
{
  SVE_BEGIN(openings);
  if (!mesh || (location != SVE_AT_POINTS && location != SVE_AT_CELLS))
    return sve_fail(context, SVE_ERR_INPUT, "Openings need a mesh, with velocity at its points or cells.");
  sve_openings *self = sve_object_create(context, sizeof *self);
  if (!self)
    return SVE_ERR_MEMORY;
  const int64_t n = mesh->n_boundary_faces;
  self->mesh = mesh;
  self->location = location;
  self->probes = sve_pool_take(&self->pool, n, sizeof *self->probes);
  self->on_crease = SVE_TAKE(&self->pool, mesh->n_points, bool);
  self->samples = SVE_TAKE(&self->pool, N_SAMPLES * n, double);
  self->work = SVE_TAKE(&self->pool, N_SAMPLES * n, double);
  self->roughness = SVE_TAKE(&self->pool, n, double);
  self->evidence = SVE_TAKE(&self->pool, n, sve_evidence);
  self->agreement = SVE_TAKE(&self->pool, 2 * n, double);
  const sve_status status = sve_boundary_create(context, &self->pool, mesh, &self->boundary);
  if (status != SVE_OK) {
    sve_openings_destroy(self);
    return status;
  }
  place_probes(self);
  mark_creases(self);
  *openings = self;
  return SVE_OK;
}

void sve_openings_destroy(sve_openings *openings)
{
  if (openings)
    sve_pool_release(&openings->pool);
}

static void mean_velocity(int d, const double *velocity, int n, const int64_t *samples, double mean[3])
{
  mean[0] = mean[1] = mean[2] = 0;
  for (int s = 0; s < n; ++s) {
    const double *u = &velocity[samples[s] * d];
    if (isfinite(sve_dot(d, u, u)))
      for (int i = 0; i < d; ++i)
        mean[i] += u[i] / n;
  }
}

static void cell_velocity(const sve_openings *openings, const double *velocity, int64_t cell, double u[3])
{
  const sve_mesh *mesh = openings->mesh;
  if (openings->location == SVE_AT_CELLS)
    mean_velocity(mesh->dimension, velocity, 1, &cell, u);
  else
    mean_velocity(mesh->dimension, velocity, mesh->points_per_cell,
                  &mesh->cell_points[cell * mesh->points_per_cell], u);
}

/* The probe may pass by a thin branch into voxels at rest, and its opening would then count as wall. */
static void fastest_neighbour(const sve_openings *openings, const double *velocity, int64_t cell, double u[3])
{
  for (int a = 0; a < openings->mesh->faces_per_cell; ++a) {
    const int64_t next = sve_mesh_neighbour(openings->mesh, cell, a);
    double other[3];
    cell_velocity(openings, velocity, next < 0 ? cell : next, other);
    if (sve_dot(3, other, other) > sve_dot(3, u, u))
      memcpy(u, other, sizeof other);
  }
}

/* A point on a crease also belongs to the other side. A moving lid's velocity there would open the wall
 * beside it, so such points count only if the face has no others. */
static void face_velocity(const sve_openings *openings, const double *velocity, const sve_face *face,
                          double u[3])
{
  int64_t own[4];
  int n = 0;
  for (int i = 0; i < face->n_points; ++i)
    if (!openings->on_crease[face->points[i]])
      own[n++] = face->points[i];
  mean_velocity(openings->mesh->dimension, velocity, n ? n : face->n_points, n ? own : face->points, u);
}

/* A mask may reach a cell or two beyond the data, and an opening would then be at rest, like a wall. It shows
 * as a jump from rest to a level that stays, in flow towards the face; a boundary layer keeps rising, and
 * runs along it. */
static int first_live_layer(const double speed[SVE_PROBE_DEPTH], const double across[SVE_PROBE_DEPTH])
{
  for (int layer = 1; layer + INNER_LAYER < SVE_PROBE_DEPTH; ++layer)
    if (fmax(speed[0], speed[layer - 1]) < 0.25 * speed[layer] && speed[layer + 1] < 1.4 * speed[layer] &&
        fabs(across[layer]) > 0.7 * speed[layer])
      return layer;
  return 0;
}

/* Fills the face's samples and roughness, and returns the flux out of it. */
static double sample_face(sve_openings *openings, const double *velocity, int64_t f)
{
  const sve_face *face = &openings->boundary.faces[f];
  const bool at_points = openings->location == SVE_AT_POINTS;
  double u[SVE_PROBE_DEPTH][3], speed[SVE_PROBE_DEPTH], across[SVE_PROBE_DEPTH];
  for (int layer = 0; layer < SVE_PROBE_DEPTH; ++layer) {
    if (layer == 0 && at_points)
      face_velocity(openings, velocity, face, u[0]);
    else
      cell_velocity(openings, velocity, openings->probes[f][layer], u[layer]);
    if (layer == 1 && !at_points && speed[0] == 0 && sve_dot(3, u[1], u[1]) == 0)
      fastest_neighbour(openings, velocity, face->cell, u[1]);
    speed[layer] = sqrt(sve_dot(3, u[layer], u[layer]));
    across[layer] = sve_dot(3, u[layer], openings->boundary.normals[f]);
  }
  const int outer = at_points ? 0 : first_live_layer(speed, across);
  int inner = outer + INNER_LAYER;
  while (inner > outer && speed[inner] == 0) /* A gap in the data, or the far side of a thin branch. */
    --inner;
  double *sample = &openings->samples[N_SAMPLES * f];
  sample[OUTER] = across[outer];
  sample[INNER] = across[inner];
  sample[OUTER_SPEED] = speed[outer];
  sample[INNER_SPEED] = speed[inner];
  /* Second differences of white noise have six times its variance. */
  openings->roughness[f] = pow(across[outer] - 2 * across[outer + 1] + across[outer + 2], 2) / 6;
  openings->evidence[f].own += across[outer] * across[outer];
  if (at_points)
    mean_velocity(openings->mesh->dimension, velocity, face->n_points, face->points, u[0]);
  return face->area * sve_dot(3, u[outer], face->normal);
}

static double mean_energy(const sve_openings *openings, const double *velocity)
{
  const sve_mesh *mesh = openings->mesh;
  double sum = 0, volume = 0, u[3];
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    cell_velocity(openings, velocity, cell, u);
    sum += mesh->volumes[cell] * sve_dot(3, u, u);
    volume += mesh->volumes[cell];
  }
  return sum / volume;
}

static void add_evidence(sve_openings *openings)
{
  const sve_boundary *boundary = &openings->boundary;
  double *through = openings->work;
  for (int64_t f = 0; f < boundary->n_faces; ++f) {
    const double *sample = &openings->samples[N_SAMPLES * f];
    const double outer = sample[OUTER], inner = sample[INNER];
    through[f] = outer * inner > 0 ? copysign(fmin(fabs(outer), fabs(inner)), outer) : 0;
    sve_evidence *evidence = &openings->evidence[f];
    evidence->outer += outer * outer;
    evidence->inner += inner * inner;
    evidence->through += through[f] * through[f];
    evidence->speed += pow(fmax(sample[OUTER_SPEED], sample[INNER_SPEED]), 2);
  }
  for (int64_t l = 0; l < boundary->n_links; ++l)
    openings->agreement[l] += through[boundary->links[l].a] * through[boundary->links[l].b];
}

sve_status sve_openings_add_frame(sve_context *context, sve_openings *openings, const double *velocity)
{
  SVE_REQUIRE(openings);
  if (!velocity)
    return sve_fail(context, SVE_ERR_INPUT, "The frame has no velocity.");
  const int64_t n = openings->boundary.n_faces;
  const size_t bytes = sizeof(sve_flux_frame) + (size_t)n * sizeof(double);
  sve_flux_frame *frame = sve_pool_take(&openings->pool, 1, bytes);
  if (!frame)
    return sve_out_of_memory(context, (double)bytes);
  *(openings->last ? &openings->last->next : &openings->first) = frame;
  openings->last = frame;
  ++openings->n_frames;

  for (int64_t f = 0; f < n; ++f)
    frame->flux[f] = sample_face(openings, velocity, f);
  openings->noise += sve_variance_by_median(n, 1, openings->roughness);
  openings->energy += mean_energy(openings, velocity);
  sve_boundary_smooth(&openings->boundary, SMOOTHING_PASSES, N_SAMPLES, openings->samples, openings->work);
  add_evidence(openings);
  return SVE_OK;
}

void sve_sum_flux(const sve_openings *openings, const sve_flux_frame *frame, const int64_t *set,
                  int64_t n_sets, double *outflow)
{
  memset(outflow, 0, (size_t)n_sets * sizeof *outflow);
  for (int64_t f = 0; f < openings->boundary.n_faces; ++f)
    if (set[f] >= 0)
      outflow[set[f]] += frame->flux[f];
}

void sve_measure_candidates(const sve_openings *openings, const int64_t *set, int64_t n_sets,
                            sve_candidate *candidates, double *work)
{
  const double n_frames = (double)openings->n_frames;
  memset(candidates, 0, (size_t)n_sets * sizeof *candidates);
  for (int64_t f = 0; f < openings->boundary.n_faces; ++f)
    if (set[f] >= 0) {
      const double area = openings->boundary.faces[f].area;
      ++candidates[set[f]].n_faces;
      candidates[set[f]].area += area;
      candidates[set[f]].speed += area * sqrt(openings->evidence[f].speed / n_frames);
    }
  for (const sve_flux_frame *frame = openings->first; frame; frame = frame->next) {
    sve_sum_flux(openings, frame, set, n_sets, work);
    for (int64_t s = 0; s < n_sets; ++s) {
      candidates[s].flow += fabs(work[s]) / n_frames;
      candidates[s].mean_outflow += work[s] / n_frames;
      candidates[s].rms_flow += work[s] * work[s] / n_frames;
    }
  }
  for (int64_t s = 0; s < n_sets; ++s)
    candidates[s].rms_flow = sqrt(candidates[s].rms_flow);
}

/* Whether the flow exceeds that of noise, which would else open a few faces of any slow wall: by 5 deviations
 * in one frame, and by 1.5 in many, whose root mean square scatters less. */
bool sve_is_significant(const sve_openings *openings, const sve_candidate *candidate)
{
  const double n_frames = (double)openings->n_frames;
  /* Faces that share points share their noise. */
  const double sharing = openings->location == SVE_AT_POINTS ? 2 * openings->mesh->dimension : 1;
  const double deviation = sqrt(sharing * openings->noise / n_frames / (double)candidate->n_faces);
  return candidate->rms_flow > (1.5 + 3.5 / sqrt(n_frames)) * deviation * candidate->area;
}
