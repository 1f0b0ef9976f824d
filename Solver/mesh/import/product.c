#include "mesh/import/product.h"

#include "base/kernel.h"

#include <math.h>

/* Rows pass in tiles that stay in the first cache. A thread takes a stretch of them at a time. */
enum { TILE = 64, STRETCH = 32 * TILE, MOST_ENTRIES = 4 };

/* Rows that follow each other in one run, from `shift` rows after its first. */
typedef struct {
  int64_t entry, end, shift;
  int length;
} piece;

SVE_SPECIALISED const double *column_at(const sve_product *p, const double *const values[2], int width,
                                        int64_t entry, int64_t shift)
{
  const int64_t column = p->map.heads.column[entry];
  const int side = column >= p->n_first;
  return values[side] + (column + shift - side * p->n_first) * width;
}

/* Adds n = 1 or 4 entries of the map to the sums, which they start if they are the first. */
SVE_SPECIALISED void sum_entries(const int n, const bool first, int width, piece rows, const sve_product *p,
                                 const double *const values[2], int64_t entry, double factor,
                                 double *restrict sums)
{
  const int count = rows.length * width;
  const double *x[MOST_ENTRIES];
  double weights[MOST_ENTRIES];
  SVE_EACH (e, MOST_ENTRIES) {
    x[e] = column_at(p, values, width, entry + e % n, rows.shift);
    weights[e] = factor * p->map.heads.value[entry + e % n];
  }
  for (int k = 0; k < count; ++k) {
    double sum = weights[0] * x[0][k];
    if (n == MOST_ENTRIES)
      sum += weights[1] * x[1][k] + weights[2] * x[2][k] + weights[3] * x[3][k];
    sums[k] = first ? sum : sums[k] + sum;
  }
}

/* The rows of a piece read and write neighbours in memory, so they are summed as one wide row. */
SVE_SPECIALISED void sum_piece(int width, piece rows, const sve_product *p, const double *const values[2],
                               double factor, double *sums)
{
  for (int k = 0; rows.entry == rows.end && k < rows.length * width; ++k)
    sums[k] = NAN;
  int64_t e = rows.entry;
#define SUM_ENTRIES(n)                                                                                       \
  (e == rows.entry ? sum_entries(n, true, width, rows, p, values, e, factor, sums)                           \
                   : sum_entries(n, false, width, rows, p, values, e, factor, sums))
  for (; rows.length > 1 && e + MOST_ENTRIES <= rows.end; e += MOST_ENTRIES)
    SUM_ENTRIES(MOST_ENTRIES);
  for (; e < rows.end; ++e)
    SUM_ENTRIES(1);
}

typedef struct {
  int count, n_pieces;
  piece pieces[TILE];
} tile;

SVE_SPECIALISED void sum_pieces(const int width, const tile *rows, const sve_product *p,
                                const double *const values[2], double factor, double *sums)
{
  for (const piece *at = rows->pieces; at < rows->pieces + rows->n_pieces; sums += at++->length * width)
    if (at->length == 1)
      sum_piece(width, (piece){at->entry, at->end, at->shift, 1}, p, values, factor, sums);
    else
      sum_piece(width, *at, p, values, factor, sums);
}

SVE_CLONED void sum_tile(int width, const tile *rows, const sve_product *p, const double *const values[2],
                         double factor, double *sums)
{
#define SUM_PIECES(n) sum_pieces(n, rows, p, values, factor, sums)
  width == 1   ? SUM_PIECES(1)
  : width == 2 ? SUM_PIECES(2)
  : width == 3 ? SUM_PIECES(3)
  : width == 4 ? SUM_PIECES(4)
  : width == 9 ? SUM_PIECES(9)
               : SUM_PIECES(width);
}

/* The tile's sums: in `room`, or the values themselves if it only copies them. */
static const double *sums_of(int width, const tile *rows, const sve_product *p, const double *const values[2],
                             double *room)
{
  const piece *first = rows->pieces;
  if (rows->n_pieces == 1 && first->end == first->entry + 1 && p->map.heads.value[first->entry] == 1)
    return column_at(p, values, width, first->entry, first->shift);
  sum_tile(width, rows, p, values, 1, room);
  return room;
}

/* The inputs of a tile's conversion. A blank is 0, or NaN in a row that is empty or marked so. */
typedef struct {
  int count;
  const double *sums, *normals, *blanks;
} summed_tile;

static void convert_rows(const sve_conversion *c, summed_tile rows, double *restrict result)
{
  for (int k = 0; k < c->n_out; ++k) {
    for (int r = 0; c->n_terms[k] == 0 && r < rows.count; ++r)
      result[r * c->n_out + k] = rows.blanks[r];
    for (int t = 0; t < c->n_terms[k]; ++t) {
      const bool normal = c->input[k][t] == c->n_in;
      const double *x = normal ? rows.normals : rows.sums + c->input[k][t];
      for (int r = 0; r < rows.count; ++r)
        result[r * c->n_out + k] =
            (t > 0 ? result[r * c->n_out + k] : 0) + c->weight[k][t] * x[normal ? r : r * c->n_in];
    }
  }
}

/* Where the mesh has the world's axes, each component is one input or none. */
enum { NONE = -1, N_LAYOUTS = 7 };
static const struct layout {
  int n_in, n_out, input[9];
} layouts[N_LAYOUTS] = {{2, 3, {0, 1, NONE}},
                        {3, 2, {0, 1}},
                        {3, 3, {0, 1, 2}},
                        {4, 6, {0, 3, NONE, 1, NONE, NONE}},
                        {4, 9, {0, 1, NONE, 2, 3, NONE, NONE, NONE, 4}},
                        {9, 6, {0, 4, 8, 1, 5, 2}},
                        {9, 9, {0, 1, 2, 3, 4, 5, 6, 7, 8}}};

/* The conversion's place among the layouts, or NONE. */
static int find_layout(const sve_conversion *c)
{
  for (int l = 0; l < N_LAYOUTS; ++l) {
    bool same = layouts[l].n_in == c->n_in && layouts[l].n_out == c->n_out;
    for (int k = 0; same && k < c->n_out; ++k)
      same = c->n_terms[k] <= 1 && layouts[l].input[k] == (c->n_terms[k] ? c->input[k][0] : NONE);
    if (same)
      return l;
  }
  return NONE;
}

/* Number k from row r on. */
SVE_SPECIALISED double pick(const struct layout *layout, const double *weights, summed_tile rows, int r,
                            int k)
{
  const int row = r + k / layout->n_out, input = layout->input[k % layout->n_out];
  return input == NONE
             ? rows.blanks[row]
             : weights[k % layout->n_out] *
                   (input == layout->n_in ? rows.normals[row] : rows.sums[row * layout->n_in + input]);
}

SVE_SPECIALISED void pick_rows(const struct layout *layout, const sve_conversion *c, summed_tile rows,
                               bool streams, double *restrict result)
{
  double weights[9];
  SVE_EACH (k, layout->n_out)
    weights[k] = c->weight[k][0];
  int r = 0;
  for (; streams && r + 1 < rows.count; r += 2)
    SVE_EACH (k, layout->n_out)
      sve_stream((sve_two){pick(layout, weights, rows, r, 2 * k), pick(layout, weights, rows, r, 2 * k + 1)},
                 &result[r * layout->n_out + 2 * k]);
  for (; r < rows.count; ++r)
    SVE_EACH (k, layout->n_out)
      result[r * layout->n_out + k] = pick(layout, weights, rows, r, k);
}

SVE_CLONED void convert_tile(const sve_conversion *c, int layout, const sve_product *p, const tile *rows,
                             bool streams, double *result)
{
  double sums[9 * TILE], normals[TILE], blanks[TILE], *blank = blanks;
  for (const piece *at = rows->pieces; at < rows->pieces + rows->n_pieces; blank += at++->length) {
    const double value = at->entry == at->end ? NAN : 0 * p->map.heads.value[at->entry];
    for (int r = 0; r < at->length; ++r)
      blank[r] = value;
  }
  const summed_tile summed = {rows->count, sums_of(c->n_in, rows, p, p->values, sums),
                              p->has_normal ? sums_of(1, rows, p, p->normal, normals) : blanks, blanks};
  SVE_EACH (l, N_LAYOUTS) /* Unrolled, so that each layout is a constant. */
    if (l == layout)
      pick_rows(&layouts[l], c, summed, streams, result);
  if (layout == NONE)
    convert_rows(c, summed, result);
}

/* Of the selected rows at these places. `run` moves on with them. */
static void cut_tile(const sve_product *p, sve_range places, int64_t *run, tile *rows)
{
  rows->count = (int)(places.end - places.begin);
  rows->n_pieces = 0;
  for (int64_t k = places.begin, length; k < places.end; k += length) {
    const int64_t row = sve_selected(p->rows, k);
    *run = sve_run_of(&p->map, *run, row);
    const int64_t left = sve_run_start(&p->map, *run + 1) - row,
                  most = left < places.end - k ? left : places.end - k;
    for (length = p->rows.entries ? 1 : most; length < most && p->rows.entries[k + length] == row + length;)
      ++length;
    rows->pieces[rows->n_pieces++] = (piece){p->map.heads.start[*run], p->map.heads.start[*run + 1],
                                             row - sve_run_start(&p->map, *run), (int)length};
  }
}

void sve_apply_product(const sve_conversion *c, const sve_product *p, double *result)
{
  const int64_t n = p->rows.entries ? p->rows.count : p->map.n_rows;
  const int layout = find_layout(c);
  const bool streams = sve_can_stream(result, n * c->n_out);
#pragma omp parallel for schedule(dynamic) if (n > SVE_PARALLEL_GRAIN / 2)
  for (int64_t begin = 0; begin < n; begin += STRETCH) {
    for (int64_t first = begin, run = 0; first < n && first < begin + STRETCH; first += TILE) {
      tile rows;
      cut_tile(p, (sve_range){first, n - first < TILE ? n : first + TILE}, &run, &rows);
      if (c->n_out == 0)
        sum_tile(c->n_in, &rows, p, p->values, c->factor, result + first * c->n_in);
      else
        convert_tile(c, layout, p, &rows, streams, result + first * c->n_out);
    }
    sve_end_streams();
  }
}
