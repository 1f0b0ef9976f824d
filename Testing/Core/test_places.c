/* Pairing places, against the definition: the nearest of all free pairs, again and again. */
#include "base/random.h"
#include "series/derived/derived.h"
#include "support/check.h"

enum { MOST = 40 };

static void test_pairs(sve_context *context, int seed)
{
  const int counts[2] = {seed % MOST, seed / 7 % MOST};
  sve_place places[2][MOST];
  for (int k = 0; k < 2 * MOST; ++k) { /* On a coarse lattice, so that many distances are equal. */
    double x[3];
    for (int j = 0; j < 3; ++j)
      x[j] = floor(6 * sve_random_uniform(sve_random_stream(seed, j), k));
    places[k / MOST][k % MOST] = (sve_place){{{x[0], x[1], 0}}, x[2]};
  }
  sve_call call = {.context = context};
  int ids[MOST], n_ids;
  CHECK_OK(sve_match_places(&call, counts[0], places[0], counts[1], places[1], ids, &n_ids));
  sve_pool_release(&call.pool);
  bool paired[2][MOST] = {0};
  for (int turn = 0; turn < counts[0] && turn < counts[1]; ++turn) {
    int best[2] = {0};
    double least = INFINITY;
    for (int a = 0; a < counts[0]; ++a)
      for (int b = 0; b < counts[1]; ++b) {
        const double distance = hypot(vec3_norm(vec3_sub(places[0][a].center, places[1][b].center)),
                                      places[0][a].size - places[1][b].size);
        if (!paired[0][a] && !paired[1][b] && distance < least) {
          least = distance;
          best[0] = a;
          best[1] = b;
        }
      }
    CHECK(ids[best[0]] == best[1]);
    paired[0][best[0]] = paired[1][best[1]] = true;
  }
  int next = counts[1];
  for (int a = 0; a < counts[0]; ++a)
    CHECK(paired[0][a] || ids[a] == next++);
  CHECK(n_ids == next);
}

int main(void)
{
  sve_context *context;
  CHECK(sve_context_create(&context) == SVE_OK);
  for (int seed = 0; seed < 280; ++seed)
    test_pairs(context, seed);
  sve_context_destroy(context);
  return 0;
}
