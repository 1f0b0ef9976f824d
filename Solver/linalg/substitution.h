/* Forward and back substitution with a supernodal factor L L^T, for a block of right-hand sides.
 *
 * Subtrees of the elimination tree run side by side. Each has private copies of the rows above it, which lie
 * after the n unknowns: a block has n_slots rows. */
#ifndef SVE_LINALG_SUBSTITUTION_H
#define SVE_LINALG_SUBSTITUTION_H

#include "base/kernel.h"
#include "base/pool.h"

struct sve_subtree {
  sve_range supernodes;
  int64_t entries;
};

typedef struct {
  /* CHOLMOD's layout, in postorder. Supernode s has the columns first_column[s] .. first_column[s + 1] - 1,
   * and by columns from value_start[s] on, their entries in rows[row_start[s]] .. rows[row_start[s + 1] - 1].
   */
  int64_t n, n_supernodes;
  const int64_t *first_column, *row_start;
  int64_t *value_start, *rows;
  double *values;
  const bool *negative; /* The columns where S is -1 in a factor L S L^T, or NULL. */

  int64_t n_slots, n_subtrees, n_top;
  struct sve_subtree *subtrees;
  int64_t *top;        /* The supernodes above all subtrees. */
  int64_t *copied_row; /* The row that slot n + k stands for. */
} sve_substitution;

/* Fills the second group of members from the pattern. */
sve_status sve_substitution_split(sve_context *context, sve_pool *pool, sve_pool *scratch,
                                  sve_substitution *factor);
/* Once the values are known too, rearranges them and the rows for its own use. */
sve_status sve_substitution_plan(sve_context *context, sve_pool *scratch, sve_substitution *factor);
/* x = (L L^T)^-1 x in the first n rows of the block; the others are scratch. */
void sve_substitute(const sve_substitution *factor, int width, double *x);

#endif
