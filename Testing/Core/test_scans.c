/* The minimum cut against every cut, and a DICOM scan's way to prepared frames under failing allocations. */
#include "base/system.h"
#include "prepare/scan/cut.h"
#include "support/check.h"

#include <stdio.h>
#include <string.h>
#include <sve/prepare.h>
#include <sve/readers.h>

enum { NODES = 12, SIDE = 10, SLICES = 3, PHASES = 3, FILES = 4 * SLICES * PHASES };

static int next_below(uint32_t *state, int bound)
{
  *state = *state * 1664525 + 1013904223;
  return (int)(*state >> 16) % bound;
}

static int cost_of(const sve_cut_node *nodes, unsigned side)
{
  int cost = 0;
  for (int i = 0; i < NODES; ++i)
    for (int l = -1; side >> i & 1 && l < SVE_CUT_LINKS; ++l)
      cost += l < 0 ? -nodes[i].excess : side >> nodes[i].neighbours[l] & 1 ? 0 : nodes[i].capacities[l];
  return cost;
}

static void test_cut(uint32_t seed)
{
  sve_cut_node nodes[NODES] = {0}, before[NODES];
  for (int i = 0; i < NODES; ++i) {
    nodes[i].excess = next_below(&seed, 3) ? 0 : next_below(&seed, 41) - 20;
    for (int l = 0; l < SVE_CUT_LINKS; ++l) {
      nodes[i].neighbours[l] = (i + NODES + (l % 2 ? 1 : -1) * (l / 2 + 1)) % NODES;
      nodes[i].capacities[l] = next_below(&seed, 2) * next_below(&seed, 5);
    }
  }
  memcpy(before, nodes, sizeof nodes);
  int32_t side[NODES], path[NODES];
  unsigned found = 0;
  for (int k = sve_minimum_cut(NODES, nodes, side, path); k-- > 0;)
    found |= 1U << side[k];
  const int least = cost_of(before, found);
  for (unsigned other = 0; other < 1U << NODES; ++other) {
    const int cost = cost_of(before, other);
    CHECK(cost > least || (cost == least && (other & found) == found));
  }
}

/* In the implicit syntax, on a little-endian machine. */
static void put(FILE *file, uint32_t tag, uint32_t size, const void *value)
{
  const uint32_t head[] = {tag >> 16 | tag << 16, size + size % 2};
  fwrite(head, sizeof head, 1, file);
  fwrite(value, head[1], 1, file);
}

static void put_text(FILE *file, uint32_t tag, const char *format, int number)
{
  char text[64] = "";
  put(file, tag, (uint32_t)snprintf(text, sizeof text, format, number), text);
}

/* Still tissue at 10 cm/s, and one voxel that goes from there through 60 to 110 cm/s, at a VENC of 100. */
static void write_image(const char *path, int series, int slice, int phase)
{
  static const char *const names[] = {"fl3d1", "fl3d1_v100rl", "fl3d1_v100ap", "fl3d1_v100in"};
  uint16_t pixels[SIDE * SIDE];
  for (int i = 0; i < SIDE * SIDE; ++i)
    pixels[i] = (uint16_t)((110 + (i == 0 && slice == 0 && series == 1 ? 50 * phase : 0)) % 200);
  FILE *file = fopen(path, "wb");
  CHECK(file != NULL);
  put_text(file, 0x00080008, series ? "DERIVED\\PRIMARY\\P" : "ORIGINAL\\PRIMARY\\M", 0);
  put_text(file, 0x00180024, names[series], 0);
  put_text(file, 0x00181060, "%d", 50 * phase);
  put_text(file, 0x00200011, "%d", 1 + series);
  put_text(file, 0x00200032, "0\\0\\%d", 2 * slice);
  put_text(file, 0x00200037, "1\\0\\0\\0\\1\\0", 0);
  put(file, 0x00280010, 2, &(uint16_t){SIDE});
  put(file, 0x00280011, 2, &(uint16_t){SIDE});
  put_text(file, 0x00280030, "2\\2", 0);
  put(file, 0x00280100, 2, &(uint16_t){16});
  put_text(file, 0x00281052, "%d", series ? -100 : 0);
  put(file, 0x7fe00010, sizeof pixels, pixels);
  fclose(file);
}

static sve_status prepare_scan(sve_context *context, void *settings)
{
  sve_recording *recording = NULL;
  sve_preparation *preparation = NULL;
  sve_data frame = {0};
  sve_status status = sve_recording_open(context, 1, (const char *[]){"tiny_scan"}, NULL, &recording);
  sve_source source = sve_recording_source(recording);
  status = status == SVE_OK ? sve_preparation_create(context, &source, settings, &preparation) : status;
  source = sve_preparation_source(preparation);
  status = status == SVE_OK ? source.read(context, source.user_data, PHASES - 1, &frame) : status;
  sve_preparation_destroy(preparation);
  sve_recording_destroy(recording);
  if (status == SVE_OK) {
    const double *u = sve_data_array(&frame, "PreparedVelocity", SVE_AT_POINTS)->values;
    for (int k = 0; k < 3 * SIDE * SIDE * SLICES; ++k)
      CHECK_NEAR(u[k], k == 0, SOLVED);
    CHECK(sve_data_array(&frame, "Magnitude", SVE_AT_POINTS) && sve_data_note(&frame, "VENC"));
    CHECK_NEAR(source.n_frames, PHASES, 0);
  }
  sve_data_release(&frame);
  return status;
}

int main(void)
{
  for (uint32_t seed = 1; seed <= 100; ++seed)
    test_cut(seed);
  char paths[FILES][32];
  CHECK(sve_make_folder("tiny_scan"));
  for (int k = 0; k < FILES; ++k) {
    snprintf(paths[k], sizeof paths[k], "tiny_scan/%d", k);
    write_image(paths[k], k % 4, k / 4 % SLICES, k / 4 / SLICES);
  }
  sve_context *context;
  sve_settings *settings;
  CHECK(sve_context_create(&context) == SVE_OK);
  CHECK_OK(sve_settings_create(context, "PrepareVelocity", &settings));
  CHECK_OK(sve_settings_set(context, settings, "BackgroundPhase", "Automatic"));
  CHECK_OK(sve_settings_set(context, settings, "UndoAliasing", "on"));
  if (prepare_scan(context, settings) == SVE_ERR_UNSUPPORTED)
    CHECK(strstr(sve_context_message(context), "build has no GDCM") != NULL);
  else
    check_every_allocation(context, prepare_scan, settings);
  for (int k = 0; k < FILES; ++k)
    remove(paths[k]);
  remove("tiny_scan");
  sve_settings_destroy(settings);
  sve_context_destroy(context);
  return 0;
}
