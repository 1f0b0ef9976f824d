/* Seeded properties of the import: over random blocks of cells, masks, placements and numberings, the mesh
 * has the fluid's volume and boundary, and linear fields pass to it and back unchanged. */
#include "base/random.h"
#include "base/vector.h"
#include "mesh/mesh.h"
#include "support/check.h"

#include <sve/import.h>

#include <string.h>

enum { MOST = 4, MAX_CELLS = MOST * MOST * MOST, MAX_POINTS = 8 * MAX_CELLS };

/* Unit cubes or squares, each with points of its own, as if every cell were a piece. */
typedef struct {
  int dimension, counts[3];
  bool bent;
  vec3 axes[3], shift;
  double points[3 * MAX_POINTS];
  vec3 centers[MAX_CELLS];
  int64_t part_cell[MAX_CELLS], part_start[MAX_CELLS + 1], loop_start[6 * MAX_CELLS + 1],
      loops[24 * MAX_CELLS];
  uint8_t kinds[MAX_CELLS], fluid[MAX_CELLS], fluid_box[MOST + 2][MOST + 2][MOST + 2];
  sve_import_cells cells;
  sve_import_options options;
} block;

static const double scale = 0.001;

/* Bending is a shear: it keeps volumes and centroids, and leaves no lattice. */
static vec3 place(const block *b, double x, double y, double z)
{
  return vec3_add(vec3_add(vec3_add(b->shift, x + (b->bent ? 0.25 * y : 0), b->axes[0]), y, b->axes[1]), z,
                  b->axes[2]);
}

static void draw_axes(uint64_t stream, vec3 axes[3])
{
  for (int j = 0; j < 3; ++j) {
    for (int i = 0; i < 3; ++i)
      axes[j].at[i] = sve_random_normal(stream, (uint64_t)3 * j + i);
    axes[j] = vec3_unit(axes[j]);
    for (int i = 0; i < j; ++i)
      axes[j] = vec3_normal_to(axes[j], axes[i]);
  }
}

static void add_cell(block *b, int cell, const int at[3], int flip)
{
  static const int faces[6][4] = {{0, 1, 3, 2}, {4, 5, 7, 6}, {0, 1, 5, 4},
                                  {2, 3, 7, 6}, {0, 2, 6, 4}, {1, 3, 7, 5}};
  const int n_corners = 1 << b->dimension, n_faces = b->dimension == 3 ? 6 : 1;
  for (int a = 0; a < n_corners; ++a) {
    const int corner = a ^ (flip % n_corners);
    const vec3 x = place(b, at[0] + (corner & 1), at[1] + (corner >> 1 & 1), at[2] + (corner >> 2));
    for (int i = 0; i < 3; ++i)
      b->points[3 * (cell * n_corners + a) + i] = x.at[i];
  }
  b->centers[cell] = place(b, at[0] + 0.5, at[1] + 0.5, b->dimension == 3 ? at[2] + 0.5 : 0);
  b->part_cell[cell] = cell;
  b->kinds[cell] = b->dimension == 3 ? SVE_PART_SOLID : SVE_PART_POLYGON;
  b->part_start[cell + 1] = (cell + 1) * n_faces;
  for (int f = 0, loop = cell * n_faces; f < n_faces; ++f, ++loop) {
    b->loop_start[loop + 1] = 4 * (loop + 1);
    for (int a = 0; a < 4; ++a)
      b->loops[4 * loop + a] = cell * n_corners + faces[f][a];
  }
}

/* Seeds go through squares, one layer of cubes and several, as a lattice or not, with either data. */
static block *draw_block(uint64_t seed)
{
  static block storage;
  block *b = memset(&storage, 0, sizeof storage);
  const uint64_t stream = sve_random_stream(seed, 0);
  b->dimension = seed % 3 == 0 ? 2 : 3;
  b->bent = seed / 3 % 2;
  b->counts[0] = b->counts[1] = MOST;
  b->counts[2] = seed % 3 == 2 ? MOST : 1;
  draw_axes(sve_random_stream(seed, 1), b->axes);
  b->shift = (vec3){{100, -30, (double)seed}};
  const int n = b->counts[0] * b->counts[1] * b->counts[2];
  for (int cell = 0; cell < n; ++cell) {
    const int box = (cell * 7 + (int)seed) % n, at[3] = {box % MOST, box / MOST % MOST, box / (MOST * MOST)};
    add_cell(b, cell, at, (int)(8 * sve_random_uniform(stream, (uint64_t)cell)));
    const bool core = at[0] < 2 && at[1] < 2 && at[2] < 2;
    b->fluid[cell] = seed / 12 % 2 == 0 || core || sve_random_uniform(stream, (uint64_t)n + cell) < 0.6;
    b->fluid_box[at[0] + 1][at[1] + 1][at[2] + 1] = b->fluid[cell];
  }
  b->cells = (sve_import_cells){.n_points = n << b->dimension,
                                .n_cells = n,
                                .n_parts = n,
                                .points = b->points,
                                .part_cell = b->part_cell,
                                .part_kind = b->kinds,
                                .part_start = b->part_start,
                                .loop_start = b->loop_start,
                                .loop_points = b->loops};
  b->options = (sve_import_options){
      .location = (sve_location)(seed / 6 % 2), .fluid = {NULL, b->fluid}, .scale = scale};
  return b;
}

static void check_geometry(const block *b, const sve_import_info *info)
{
  const sve_mesh *mesh = info->mesh;
  const int d = b->counts[2] > 1 ? 3 : 2;
  CHECK(mesh->dimension == d && sve_mesh_is_grid(mesh) == !b->bent);
  CHECK(!info->degenerate.count && !info->duplicate.count && !info->unjoined.count);
  double volume = 0, surface = 0;
  for (int box = 0; box < MAX_CELLS; ++box) {
    const int i = box % MOST + 1, j = box / MOST % MOST + 1, k = box / (MOST * MOST) + 1;
    if (!b->fluid_box[i][j][k])
      continue;
    volume += 1;
    for (int s = -1; s <= 1; s += 2)
      surface += !b->fluid_box[i + s][j][k] * hypot(1, b->bent ? 0.25 : 0) + !b->fluid_box[i][j + s][k] +
                 (d == 3 && !b->fluid_box[i][j][k + s]);
  }
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    volume -= mesh->volumes[cell] / pow(scale, d);
  for (int64_t face = 0; face < mesh->n_boundary_faces; ++face)
    surface -= sve_mesh_face(mesh, face).area / pow(scale, d - 1);
  CHECK_BELOW(volume, 1e-9);
  CHECK_BELOW(surface, 1e-9);
}

/* Linear, and in the plane of the first two axes and constant across it. */
static vec3 field(const block *b, vec3 x)
{
  const double s = vec3_dot(vec3_sub(x, b->shift), b->axes[0]),
               t = vec3_dot(vec3_sub(x, b->shift), b->axes[1]);
  return vec3_add(vec3_scale(1 + 2 * s - t, b->axes[0]), 3 * t + s, b->axes[1]);
}

static vec3 user_position(const block *b, sve_location location, int64_t i)
{
  return location == SVE_AT_CELLS ? b->centers[i] : vec3_of(&b->points[3 * i]);
}

/* Takes the field from `from` to the mesh and back to the user's points and cells, and checks it if asked. */
static sve_status round_trip(sve_context *context, sve_import *import, const block *b, sve_location from,
                             bool exact)
{
  static double values[3 * MAX_POINTS], on_mesh[2][3 * 24 * MAX_CELLS];
  const int64_t counts[2] = {b->cells.n_points, b->cells.n_cells};
  for (int64_t i = 0; i < counts[from]; ++i)
    for (int k = 0; k < 3; ++k)
      values[3 * i + k] = b->fluid[from == SVE_AT_CELLS ? i : i >> b->dimension]
                              ? field(b, user_position(b, from, i)).at[k]
                              : NAN;
  const sve_import_format in = {SVE_VECTOR, 3, 4}, out = {SVE_VECTOR, 3, 0.25};
  for (sve_location to = SVE_AT_POINTS; to <= SVE_AT_CELLS; ++to)
    SVE_TRY(sve_import_gather(context, import, &in, from, values, to, on_mesh[to]));
  const sve_import_source source = {.values = {on_mesh[0], on_mesh[1]}};
  for (sve_location to = SVE_AT_POINTS; to <= SVE_AT_CELLS; ++to) {
    SVE_TRY(sve_import_scatter(context, import, &out, &source, to, values));
    for (int64_t i = 0; i < counts[to]; ++i)
      if (b->fluid[to == SVE_AT_CELLS ? i : i >> b->dimension])
        CHECK_BELOW(vec3_norm(vec3_sub(vec3_of(&values[3 * i]), field(b, user_position(b, to, i)))),
                    exact || to == from ? ROUNDING : 6);
      else if (to == SVE_AT_CELLS)
        CHECK(isnan(values[3 * i]) && isnan(values[3 * i + 2]));
  }
  return SVE_OK;
}

static sve_status import_block(sve_context *context, void *data)
{
  const block *b = data;
  sve_import *import;
  SVE_TRY(sve_import_create_cells(context, &b->cells, &b->options, &import));
  check_geometry(b, sve_import_describe(import));
  bool whole = true; /* A lone cell cannot tell its points the slope. */
  for (int64_t cell = 0; cell < b->cells.n_cells; ++cell)
    whole = whole && b->fluid[cell];
  sve_status status = round_trip(context, import, b, SVE_AT_POINTS, true);
  if (status == SVE_OK)
    status = round_trip(context, import, b, SVE_AT_CELLS, whole);
  sve_import_destroy(import);
  return status;
}

/* A mirrored plane of 3 x 2 voxel centres, one of them solid: x runs along the world's -z, y along its x. */
static sve_status import_image(sve_context *context, void *unused)
{
  (void)unused;
  const sve_import_grid grid = {{3, 2, 1},
                                {(double[]){2, 1, 0}, (double[]){0, 3}, (double[]){7}},
                                {0},
                                {{0, 0, 1}, {1, 0, 0}, {0, 1, 0}}};
  const sve_import_options options = {.fluid = {(uint8_t[]){1, 1, 1, 1, 1, 0}}, .voxel_centers = true};
  sve_import *import;
  SVE_TRY(sve_import_create_grid(context, &grid, &options, &import));
  const sve_import_info *info = sve_import_describe(import);
  CHECK(info->location == SVE_AT_CELLS && !info->needs_point_values && info->mesh->n_cells == 5);
  CHECK_NEAR(info->mesh->volumes[0], 3, 1e-14);
  CHECK_NEAR(info->frame.origin[1], 7, 1e-14);

  double tensors[5 * 4], normal[5] = {1, 2, 0, 4, 5}, cells[2 * 6], vectors[5 * 2];
  for (int i = 0; i < 5 * 4; ++i)
    tensors[i] = (double[]){10, 3, 3, 20}[i % 4];
  const sve_import_source source = {{NULL, tensors}, {NULL, normal}, -1};
  CHECK_OK(sve_import_scatter(context, import, &(sve_import_format){SVE_TENSOR, 6, 1}, &source, SVE_AT_CELLS,
                              cells));
  for (int k = 0; k < 6; ++k) {
    CHECK_NEAR(cells[k], ((double[]){20, -3, 10, 0, 0, -3})[k], 1e-14);
    CHECK(isnan(cells[6 + k]));
  }
  const sve_status status = sve_import_gather(context, import, &(sve_import_format){SVE_VECTOR, 2, 1},
                                              SVE_AT_CELLS, (double[]){1, 2, 5, 6}, SVE_AT_CELLS, vectors);
  if (status == SVE_OK) /* Two components are x and z. A voxel reads a partly solid cell only if it must. */
    CHECK(vectors[2] == -2 && vectors[3] == 1 && vectors[4] == -6 && vectors[5] == 5);
  sve_import_destroy(import);
  return status;
}

/* Damaged cells are refused or imported, and never read or write out of bounds. */
static void test_damage(sve_context *context, uint64_t seed)
{
  block *b = draw_block(seed);
  const uint64_t stream = sve_random_stream(seed, 2);
  const double n_entries = (double)b->loop_start[b->part_start[b->cells.n_parts]];
  for (uint64_t k = 0; k < 1 + seed % 5; ++k) {
    const int entry = (int)(n_entries * sve_random_uniform(stream, 2 * k));
    const int point = (int)((double)b->cells.n_points * sve_random_uniform(stream, 2 * k + 1));
    if (seed % 7 < 3)
      b->loops[entry] = point;
    else
      for (int i = 0; i < 3; ++i)
        b->points[3 * b->loops[entry] + i] = seed % 29 ? b->points[3 * point + i] : NAN;
  }
  sve_import *import;
  const sve_status status = sve_import_create_cells(context, &b->cells, &b->options, &import);
  CHECK(status == SVE_OK ? import != NULL : status == SVE_ERR_INPUT && !import);
  sve_import_destroy(import);
}

enum { LONG = 150, WIDE = 3, HIDDEN = LONG + 70 };

/* Component k of a tensor at point (x, y) of the image below; zz is given apart. */
static double world_tensor(int k, double x, double y)
{
  return k == 8 || (k < 6 && k % 3 < 2) ? (k + 1) * x - y + k : 0;
}

/* The rows of an image are carried in runs, which its ends, a hidden point and turned axes must not upset. */
static void long_rows_keep_their_values(sve_context *context, double angle)
{
  double x[LONG], y[WIDE] = {0, 1, 2}, z = 0, tensors[9 * LONG * WIDE], normals[LONG * WIDE];
  double in_mesh[4 * LONG * WIDE], zz[LONG * WIDE], back[9 * LONG * WIDE];
  uint8_t fluid[LONG * WIDE];
  for (int p = 0; p < LONG * WIDE; ++p) {
    const int row = p / LONG;
    x[p % LONG] = p % LONG;
    fluid[p] = p != HIDDEN;
    for (int k = 0; k < 9; ++k)
      tensors[9 * p + k] = fluid[p] ? world_tensor(k, p % LONG, row) : NAN;
    normals[p] = tensors[9 * p + 8];
  }
  const sve_import_grid grid = {
      .counts = {LONG, WIDE, 1},
      .coordinates = {x, y, &z},
      .axes = {{cos(angle), sin(angle), 0}, {-sin(angle), cos(angle), 0}, {0, 0, 1}}};
  const sve_import_options options = {
      .location = SVE_AT_POINTS, .voxel_centers = true, .fluid[SVE_AT_POINTS] = fluid};
  const sve_import_format scalar = {SVE_SCALARS, 1, 1}, doubled = {SVE_TENSOR, 9, 2},
                          halved = {SVE_TENSOR, 9, 0.5};
  sve_import *import;
  CHECK_OK(sve_import_create_grid(context, &grid, &options, &import));
  CHECK_OK(sve_import_gather(context, import, &doubled, SVE_AT_POINTS, tensors, SVE_AT_CELLS, in_mesh));
  CHECK_OK(sve_import_gather(context, import, &scalar, SVE_AT_POINTS, normals, SVE_AT_CELLS, zz));
  const sve_import_source source = {
      .values[SVE_AT_CELLS] = in_mesh, .normal[SVE_AT_CELLS] = zz, .normal_factor = 2};
  for (int on_cells = 0; on_cells < 2; ++on_cells) {
    CHECK_OK(
        sve_import_scatter(context, import, &halved, &source, on_cells ? SVE_AT_CELLS : SVE_AT_POINTS, back));
    const double *value = back;
    for (int j = 0; j < WIDE - on_cells; ++j)
      for (int i = 0; i < LONG - on_cells; ++i)
        for (int k = 0; k < 9; ++k, ++value)
          if (on_cells ? i == HIDDEN % LONG || i + 1 == HIDDEN % LONG : j * LONG + i == HIDDEN)
            CHECK(isnan(*value));
          else
            CHECK_NEAR(*value, world_tensor(k, i + 0.5 * on_cells, j + 0.5 * on_cells), 1e-11);
  }
  sve_import_destroy(import);
}

int main(void)
{
  sve_context *context;
  CHECK(sve_context_create(&context) == SVE_OK);
  for (uint64_t seed = 0; seed < 48; ++seed) {
    block *b = draw_block(seed);
    CHECK_OK(import_block(context, b));
    if (seed == 1 || seed == 4)
      check_every_allocation(context, import_block, b);
  }
  for (uint64_t seed = 0; seed < 300; ++seed)
    test_damage(context, seed);
  long_rows_keep_their_values(context, 0);
  long_rows_keep_their_values(context, 0.3);
  CHECK_OK(import_image(context, NULL));
  check_every_allocation(context, import_image, NULL);
  sve_context_destroy(context);
  return 0;
}
