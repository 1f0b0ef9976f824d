/* A patch of the boundary as a section. */
#include "derived/sections/section.h"

enum { COLLAR_LAYERS = 3 };
static const double STRAY_SHARE = 0.1; /* So much of a patch may lie on other regions, and is left out. */

typedef struct {
  sve_section_builder builder;
  const int *patches;
  int patch;
  int64_t region;
  const int64_t *next_face; /* The patch's faces are a list that starts at first_face, and ends with -1. */
  int64_t first_face, *collar, n_collar;
  uint8_t *layer; /* Of each cell in the collar, from 1. Like `areas`, all zero between patches. */
  double *areas;  /* Of the patch on each region. */
} patch_builder;

static int64_t region_of(const sve_mesh *mesh, int64_t face)
{
  return mesh->cell_region[mesh->face_cells[2 * face]];
}

static void add_cell_flow(sve_section_builder *builder, int64_t cell, double area, const double *normal)
{
  const sve_mesh *mesh = builder->mesh;
  for (int i = 0; i < mesh->dimension; ++i)
    if (normal[i] != 0)
      sve_triplets_add(&builder->flow[SVE_AT_CELLS], 0, cell * mesh->dimension + i, area * normal[i]);
}

static void add_to_collar(patch_builder *self, int64_t cell, int layer)
{
  if (cell >= 0 && self->layer[cell] == 0)
    self->layer[self->collar[self->n_collar++] = cell] = (uint8_t)layer;
}

static void mark_collar(patch_builder *self)
{
  const sve_mesh *mesh = self->builder.mesh;
  for (int64_t f = self->first_face; f >= 0; f = self->next_face[f])
    if (region_of(mesh, f) == self->region)
      add_to_collar(self, mesh->face_cells[2 * f], 1);
  for (int64_t k = 0; k < self->n_collar && self->layer[self->collar[k]] < COLLAR_LAYERS; ++k)
    for (int a = 0; a < mesh->faces_per_cell; ++a)
      add_to_collar(self, sve_mesh_neighbour(mesh, self->collar[k], a), self->layer[self->collar[k]] + 1);
}

/* Each face of each of the collar's cells in turn. */
static int64_t collar_face(const patch_builder *self, int64_t k)
{
  const int n = self->builder.mesh->faces_per_cell;
  return self->builder.mesh->cell_faces[self->collar[k / n] * n + k % n];
}

/* A cell's weight in the flow through an inner face. If a wall step lies opposite, the cell also stands for
 * the flow that the true, oblique wall lets past that step. */
static double share_of_face(const patch_builder *self, int64_t face, int side)
{
  const sve_mesh *mesh = self->builder.mesh;
  const int64_t cell = mesh->face_cells[2 * face + side], other = mesh->face_cells[2 * face + 1 - side];
  const int64_t *faces = &mesh->cell_faces[cell * mesh->faces_per_cell];
  int a = 0;
  while (faces[a] != face)
    ++a;
  const bool at_wall = faces[a ^ 1] < mesh->n_boundary_faces && self->patches[faces[a ^ 1]] == SVE_WALL;
  return (mesh->volumes[other] + (at_wall ? mesh->volumes[cell] : 0)) /
         (mesh->volumes[cell] + mesh->volumes[other]);
}

/* The flow through a patch of voxels, from the balance of the layers behind it (its collar): what leaves
 * through the patch has entered those, from the fluid or through another opening. The patch's own voxels may
 * lie beyond the data or partly in the solid, and would miss flow. Returns false, having added nothing, if
 * the collar is the whole region. */
static bool add_collar_flow(patch_builder *self)
{
  const sve_mesh *mesh = self->builder.mesh;
  bool bounded = false;
  for (int64_t k = 0; k < self->n_collar * mesh->faces_per_cell; ++k) {
    const int64_t f = collar_face(self, k), *pair = &mesh->face_cells[2 * f];
    if (pair[1] < 0 || (self->layer[pair[0]] && self->layer[pair[1]]))
      continue;
    const sve_face face = sve_mesh_face(mesh, f);
    const double inward = self->layer[pair[0]] ? -face.area : face.area;
    for (int side = 0; side < 2; ++side)
      add_cell_flow(&self->builder, pair[side], inward * share_of_face(self, f, side), face.normal);
    bounded = true;
  }
  for (int64_t k = 0; bounded && k < self->n_collar * mesh->faces_per_cell; ++k) {
    const int64_t f = collar_face(self, k);
    if (f < mesh->n_boundary_faces && self->patches[f] != SVE_WALL && self->patches[f] != self->patch) {
      const sve_face face = sve_mesh_face(mesh, f);
      add_cell_flow(&self->builder, face.cell, -face.area, face.normal);
    }
  }
  return bounded;
}

static void choose_region(patch_builder *self)
{
  const sve_mesh *mesh = self->builder.mesh;
  double area = 0;
  self->region = region_of(mesh, self->first_face);
  for (int64_t f = self->first_face; f >= 0; f = self->next_face[f]) {
    const double part = sve_mesh_face(mesh, f).area;
    area += part;
    self->areas[region_of(mesh, f)] += part;
    if (self->areas[region_of(mesh, f)] > self->areas[self->region])
      self->region = region_of(mesh, f);
  }
  self->builder.region = self->areas[self->region] >= (1 - STRAY_SHARE) * area ? self->region : -1;
  for (int64_t f = self->first_face; f >= 0; f = self->next_face[f])
    self->areas[region_of(mesh, f)] = 0;
}

static void add_patch(patch_builder *self)
{
  sve_section_builder *builder = &self->builder;
  const sve_mesh *mesh = builder->mesh;
  choose_region(self);
  if (sve_mesh_is_grid(mesh) && self->patch != SVE_WALL && builder->region >= 0)
    mark_collar(self);
  const bool has_collar = add_collar_flow(self);
  while (self->n_collar > 0)
    self->layer[self->collar[--self->n_collar]] = 0;
  for (int64_t f = self->first_face; f >= 0; f = self->next_face[f]) {
    if (builder->region >= 0 && region_of(mesh, f) != self->region)
      continue;
    const sve_face face = sve_mesh_face(mesh, f);
    sve_section_add_mean(builder, face.cell, face.center, face.area);
    sve_section_add_flow(builder, SVE_AT_POINTS, face.cell, face.center, face.area, face.normal);
    if (!has_collar)
      add_cell_flow(builder, face.cell, face.area, face.normal);
  }
}

static sve_status build(sve_context *context, patch_builder *self, int first, int count,
                        sve_section **sections)
{
  const sve_mesh *mesh = self->builder.mesh;
  sve_pool *scratch = &self->builder.scratch;
  int64_t *heads = SVE_TAKE(scratch, count, int64_t),
          *next = SVE_TAKE(scratch, mesh->n_boundary_faces, int64_t);
  self->next_face = next;
  self->areas = SVE_TAKE(scratch, mesh->n_regions, double);
  self->layer = SVE_TAKE(scratch, mesh->n_cells, uint8_t);
  self->collar = SVE_TAKE(scratch, sve_mesh_is_grid(mesh) ? mesh->n_cells : 0, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int k = 0; k < count; ++k)
    heads[k] = -1;
  for (int64_t f = mesh->n_boundary_faces - 1; f >= 0; --f) {
    const int64_t k = (int64_t)self->patches[f] - first;
    if (k >= 0 && k < count) {
      next[f] = heads[k];
      heads[k] = f;
    }
  }
  for (int k = 0; k < count; ++k)
    if (heads[k] >= 0) {
      self->patch = first + k;
      self->first_face = heads[k];
      add_patch(self);
      SVE_TRY(sve_section_take(context, &self->builder, &sections[k]));
    }
  return SVE_OK;
}

sve_status sve_section_create_patches(sve_context *context, const sve_mesh *mesh, const int *patches,
                                      int first, int count, sve_section **sections)
{
  patch_builder self = {.patches = patches};
  sve_status status = sve_section_begin(context, mesh, &self.builder);
  if (status == SVE_OK)
    status = build(context, &self, first, count, sections);
  return sve_section_finish(context, status, &self.builder, NULL);
}

sve_status sve_section_create_patch(sve_context *context, const sve_mesh *mesh, const int *patches, int patch,
                                    sve_section **section)
{
  SVE_BEGIN(section);
  SVE_REQUIRE(mesh && patches);
  SVE_TRY(sve_section_create_patches(context, mesh, patches, patch, 1, section));
  return *section ? SVE_OK
                  : sve_fail(context, SVE_ERR_INPUT, "No face belongs to patch %d. Choose one that exists.",
                             patch);
}
