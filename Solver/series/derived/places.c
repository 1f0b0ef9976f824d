/* Pairing the nearest first is the same as pairing any two that are each other's nearest, and those are found
 * by following the chain of nearest neighbours. */
#include "series/derived/derived.h"

#include <stdlib.h>

typedef struct {
  sve_place place;
  double key; /* Its position along the axis on which the places spread most. */
  int index;
  bool paired;
} item;

typedef struct {
  int count;
  item *items; /* By rising key. */
} party;

static int compare_keys(const void *first, const void *second)
{
  const item *a = first, *b = second;
  return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : a->index - b->index;
}

static void fill(party *side, const sve_place *places, int axis)
{
  for (int k = 0; k < side->count; ++k)
    side->items[k] = (item){places[k], places[k].center.at[axis], k, false};
  qsort(side->items, (size_t)side->count, sizeof(item), compare_keys);
}

/* Of those that are not paired, or NULL. Ties go to the lower index. */
static item *nearest(const party *side, const item *from)
{
  int low = 0;
  for (int high = side->count; low < high;)
    if (side->items[(low + high) / 2].key < from->key)
      low = (low + high) / 2 + 1;
    else
      high = (low + high) / 2;
  item *best = NULL;
  double least = INFINITY;
  for (int step = 1; step >= -1; step -= 2)
    for (int k = step > 0 ? low : low - 1; k >= 0 && k < side->count; k += step) {
      item *other = &side->items[k];
      if (fabs(other->key - from->key) > least)
        break;
      const double distance = hypot(vec3_norm(vec3_sub(from->place.center, other->place.center)),
                                    from->place.size - other->place.size);
      if (!other->paired && (distance < least || (best && distance == least && other->index < best->index))) {
        least = distance;
        best = other;
      }
    }
  return best;
}

sve_status sve_match_places(sve_call *call, int n, const sve_place *places, int n_known,
                            const sve_place *known, int *ids, int *n_ids)
{
  party sides[2] = {{n, SVE_TAKE(&call->pool, n, item)}, {n_known, SVE_TAKE(&call->pool, n_known, item)}};
  item **chain = SVE_TAKE(&call->pool, n + n_known + 1, item *);
  SVE_TRY(sve_call_check(call));
  box3 bounds = box3_empty();
  for (int a = 0; a < n; ids[a++] = -1)
    box3_include(&bounds, places[a].center);
  const int axis = vec3_main_axis(vec3_sub(bounds.high, bounds.low));
  fill(&sides[0], places, axis);
  fill(&sides[1], known, axis);
  for (int start = 0, n_paired = 0; start < n && n_paired < n_known; ++start) {
    chain[0] = &sides[0].items[start];
    for (int length = !chain[0]->paired; length > 0;) { /* Even links are places, and odd ones known. */
      item *last = chain[length - 1], *next = nearest(&sides[length % 2], last);
      if (!next)
        break;
      if (length < 2 || next != chain[length - 2]) {
        chain[length++] = next;
        continue;
      }
      last->paired = next->paired = true;
      ids[length % 2 ? last->index : next->index] = length % 2 ? next->index : last->index;
      length -= 2;
      ++n_paired;
    }
  }
  *n_ids = n_known;
  for (int a = 0; a < n; ++a)
    ids[a] = ids[a] < 0 ? (*n_ids)++ : ids[a];
  return SVE_OK;
}
