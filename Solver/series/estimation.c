/* Keeps recent solutions, and solves frames in blocks when they are asked for in order. */
#include "series/estimation.h"

#include "estimators/estimator.h"
#include "series/checks.h"
#include "series/noise/noise.h"
#include "series/results.h"
#include "series/round/round.h"
#include "series/stream.h"

enum {
  BLOCK_GROWTH = 8, /* From one block to the next, so that a user who stops early has waited for little. */
  WIDEST_BLOCK_IN_2D =
      8, /* The solve is cheap there, and a wider block costs more in fresh memory than it saves. */
  OWN_LAYOUT_COST = 4 /* A solution whose layout no other frame shares keeps that alive too. */
};

typedef struct {
  sve_shared shared;
  sve_cache solutions, spares;
  uint64_t key;
  unsigned holds;   /* What each of the solutions holds. */
  int64_t previous; /* The frame asked for before. */
  int width;        /* Of the latest block; 0 before the first. */
  int widest;       /* That its estimator gains by; 0 for any. */
  int64_t n_solved; /* Under this key. */
  bool has_tried_all;
} estimation;

/* Frames on their way to being solved. */
typedef struct {
  int count;
  sve_series_window windows[SVE_WIDEST_BLOCK];
  sve_solution *solutions[SVE_WIDEST_BLOCK];
} block;

static void finish(void *object)
{
  sve_cache_clear(&((estimation *)object)->solutions);
  sve_cache_clear(&((estimation *)object)->spares);
}

/* The solvers' blocks hold 1, 2, 4 or a multiple of 8 frames, and cost as much when they are not full. */
static int full_block(double most)
{
  return most >= 8 ? (int)most / 8 * 8 : most >= 4 ? 4 : most >= 2 ? 2 : 1;
}

static sve_status retire_down_to(sve_context *context, estimation *e, double count)
{
  while ((double)e->solutions.count > count) {
    sve_solution *oldest = sve_cache_take_oldest(&e->solutions);
    sve_solution_reset(oldest);
    const sve_status status = sve_cache_add(context, &e->spares, 0, oldest, 1);
    sve_drop(oldest);
    SVE_TRY(status);
  }
  return SVE_OK;
}

/* Gives the block's next window a solution: a spare one, if that has the same stencils. */
static sve_status open_frame(sve_call *call, estimation *e, block *b)
{
  const sve_series_window *window = &b->windows[b->count];
  const sve_flow *flow;
  sve_solution *solution = NULL;
  SVE_TRY(sve_get_flow(call, window, &flow));
  while (!solution && e->spares.count > 0) {
    sve_solution *spare = sve_cache_take_oldest(&e->spares);
    solution = spare->flow == flow && spare->holds == e->holds && sve_call_hold(call, spare) == SVE_OK ? spare
                                                                                                       : NULL;
    sve_drop(spare);
  }
  if (!solution)
    SVE_TRY(sve_solution_create(call, window, e->holds, &solution));
  solution->frame = e->holds & SVE_HOLDS_CORRECTION ? sve_share(window->frame) : NULL;
  solution->filtered = window->noise && window->noise->kept < 1;
  b->solutions[b->count++] = solution;
  return sve_progress(call->context, "Flow terms", 0);
}

/* A bad frame ahead ends the block, and is reported when it is asked for. */
static sve_status read_ahead(sve_call *call, estimation *e, int direction, int width, block *b)
{
  const sve_series_window *first = b->windows;
  const bool means = sve_has_voxel_means(first->frame, first->layout->domain);
  sve_status status = SVE_OK;
  for (int64_t index = first->index + direction; status == SVE_OK && b->count < width; index += direction) {
    sve_series_frame *frame;
    if (index < 0 || index >= call->series->source.n_frames || sve_cache_find(&e->solutions, index) ||
        (status = sve_get_digest(call, index, &frame)) != SVE_OK ||
        frame->fingerprint != first->frame->fingerprint ||
        sve_has_voxel_means(frame, first->layout->domain) != means ||
        (status = sve_get_window(call, index, false, &b->windows[b->count])) != SVE_OK ||
        b->windows[b->count].layout != first->layout)
      break;
    status = open_frame(call, e, b);
  }
  return status == SVE_ERR_CANCELLED ? status : SVE_OK;
}

static sve_status evaluate_frame(sve_context *context, void *frames, int64_t k)
{
  const block *b = frames;
  return sve_terms_evaluate(context, b->solutions[k]->terms, &b->windows[k].values);
}

/* The block ends before the first frame ahead that fails. */
static sve_status evaluate(sve_context *context, block *b)
{
  int64_t done = 0;
  const sve_status status = sve_context_run_jobs(context, b->count, evaluate_frame, b, &done);
  b->count = (int)done;
  return done == 0 || status == SVE_ERR_CANCELLED ? status : SVE_OK;
}

static sve_status inspect(sve_call *call, const sve_series_window *window, sve_solution *solution)
{
  SVE_TRY(sve_settings_warn_of_record(call->context, call->series->settings, &window->frame->data));
  SVE_TRY(sve_check_window(call, window, &solution->extras));
  SVE_TRY(sve_report_across(call, window, solution));
  if (window->values.window.scheme == SVE_TIME_TAYLOR)
    SVE_TRY(sve_report_convection(call, window->index, solution));
  const int64_t borrowed = sve_terms_borrowed_rates(solution->terms);
  if (borrowed > 0)
    SVE_TRY(sve_warn(
        call->context, "borrowed rates", window->index,
        "%lld samples are fluid in this frame but in none near it, so they take du/dt from the samples "
        "around them, or 0 if those are far. Use a mask that changes less.",
        (long long)borrowed));
  return sve_note_noise(call->context, window, solution->terms, &solution->extras);
}

static sve_status layout_lasts(sve_call *call, const sve_series_window *window, bool *lasts)
{
  *lasts = true;
  for (int slot = 0; slot < window->values.window.count; ++slot) {
    sve_series_frame *frame;
    SVE_TRY(sve_get_digest(call, window->values.window.frame[slot], &frame));
    *lasts &= frame->fingerprint == window->frame->fingerprint;
  }
  return SVE_OK;
}

static sve_status solve_from(sve_call *call, estimation *e, int64_t index, int direction, block *b)
{
  sve_series *series = call->series;
  const sve_series_window *window = b->windows;
  bool lasts;
  SVE_TRY(sve_get_window(call, index, false, b->windows));
  SVE_TRY(layout_lasts(call, window, &lasts));
  const sve_domain *domain = window->layout->domain;
  double bytes = sve_solution_bytes(domain, e->holds) * (lasts ? 1 : OWN_LAYOUT_COST);
  SVE_TRY(sve_greatest(call, &bytes));
  const int widest = (int)fmin(domain->dimension == 2 ? WIDEST_BLOCK_IN_2D : SVE_WIDEST_BLOCK,
                               e->widest > 0 ? e->widest : SVE_WIDEST_BLOCK);
  const bool at_once = sve_number(call, "SolveAllFrames") != 0;
  const double budget = at_once ? INFINITY : sve_result_budget(series);
  double room = fmax(floor(budget / bytes), 1);
  series->comes_back |= e->n_solved >= series->source.n_frames;
  if (!at_once && !sve_keeps_all(series, bytes, budget))
    room = full_block(fmin(room, widest));
  const int n_samples = sve_wants_error_bars(series->settings) ? (int)sve_number(call, "NoiseSamples") : 0;
  const bool animates = direction != 0 && n_samples == 0 && !series->team;
  const int width = animates ? full_block(fmin(fmin(BLOCK_GROWTH * e->width, widest), room)) : 1;
  SVE_TRY(retire_down_to(call->context, e, room - width));
  series->frames_ahead = width - 1;

  sve_system system;
  SVE_TRY(open_frame(call, e, b));
  if (width == 1) /* A fault in the frame shows before the wait for a factor. */
    SVE_TRY(evaluate(call->context, b));
  SVE_TRY(sve_get_system(call, window, (lasts ? series->source.n_frames : 1) * (1 + n_samples), &system));
  if (width > 1) {
    SVE_TRY(read_ahead(call, e, direction, width, b));
    SVE_TRY(evaluate(call->context, b));
  }
  SVE_TRY(sve_solve_block(call, &system, b->count, b->solutions));
  if (sve_wants_error_bars(series->settings)) {
    SVE_TRY(sve_propagate_noise(call, &system, window, b->solutions[0]));
    bytes += sizeof(float) * (double)(n_samples * domain->reached[window->frame->velocity.location].count);
  }
  for (int k = 0; k < b->count; ++k) {
    sve_warnings_swap(call->context, &b->solutions[k]->warnings);
    const sve_status status = inspect(call, &b->windows[k], b->solutions[k]);
    sve_warnings_swap(call->context, &b->solutions[k]->warnings);
    SVE_TRY(status);
    SVE_TRY(sve_cache_add(call->context, &e->solutions, b->windows[k].index, b->solutions[k], bytes));
  }
  sve_cache_trim(&e->solutions, budget, b->count);
  sve_cache_trim(&e->spares, room - (double)e->solutions.count, 0);
  e->width = b->count;
  e->widest = system.estimator->widest_block;
  e->n_solved += b->count;
  return SVE_OK;
}

static sve_status solve_unless_kept(sve_call *call, estimation *e, int64_t index, int direction)
{
  if (sve_cache_find(&e->solutions, index))
    return SVE_OK;
  sve_series_keep(call->series, SVE_KEPT_TERM, 0, NULL);
  sve_call solving = sve_call_within(call);
  block b = {0};
  return sve_call_end(&solving, solve_from(&solving, e, index, direction, &b));
}

/* As in a block, a bad frame is reported when it is asked for. */
static sve_status solve_others(sve_call *call, estimation *e, int64_t index)
{
  const int64_t n = call->series->source.n_frames;
  for (int64_t k = 1; k < n; ++k) {
    e->width = SVE_WIDEST_BLOCK;
    const sve_status status = solve_unless_kept(call, e, (index + k) % n, 1);
    if (status == SVE_ERR_CANCELLED || status == SVE_ERR_MEMORY || call->series->team)
      SVE_TRY(status);
  }
  e->has_tried_all = true;
  return SVE_OK;
}

static unsigned needed_fields(const sve_series *series)
{
  const unsigned wanted = series->listed | series->asked;
  return (wanted & 1U << SVE_RESULT_STRESS ? SVE_HOLDS_STRESS : 0) |
         (wanted & (1U << SVE_RESULT_CORRECTION | 1U << SVE_RESULT_CORRECTED) ? SVE_HOLDS_CORRECTION : 0);
}

/* The level is only a shift, but for a traction, and for error bars, which are relative to its place. */
static uint64_t key_of(const sve_series *series)
{
  const uint64_t level[] = {sve_settings_number(series->settings, "Reference") == SVE_OUTLET_TRACTION,
                            sve_wants_error_bars(series->settings) ? sve_level_place(series) : 0};
  return sve_hash(series->solved_revision, level, sizeof level);
}

sve_status sve_get_solution(sve_call *call, int64_t index, sve_solution **solution)
{
  sve_series *series = call->series;
  if (!sve_is_estimator(series))
    return sve_fail(call->context, SVE_ERR_INPUT, "%s recovers no pressure field. Use an estimator's series.",
                    sve_settings_tool(series->settings));
  estimation *e = sve_series_kept(series, SVE_KEPT_ESTIMATION, 0);
  if (!e && !(e = sve_call_create(call, sizeof *e, finish)))
    return SVE_ERR_MEMORY;
  sve_series_keep(series, SVE_KEPT_ESTIMATION, 0, e);
  if (e->key != key_of(series) || needed_fields(series) & ~e->holds) {
    SVE_TRY(retire_down_to(call->context, e, 0));
    e->key = key_of(series);
    e->holds = needed_fields(series);
    e->width = 0;
    e->n_solved = 0;
    e->has_tried_all = false;
  }
  const int64_t step = index - e->previous;
  e->previous = index;
  SVE_TRY(solve_unless_kept(call, e, index, step * step == 1 && e->width > 0 ? (int)step : 0));
  if (!sve_number(call, "SolveAllFrames"))
    e->has_tried_all = false;
  else if (!e->has_tried_all)
    SVE_TRY(solve_others(call, e, index));
  *solution = sve_cache_find(&e->solutions, index);
  SVE_TRY(sve_call_hold(call, *solution));
  SVE_TRY(sve_level_again(call, index, *solution));
  if (series->team && series->team->rank > 0) /* All ranks find the same. */
    return SVE_OK;
  SVE_TRY(sve_warnings_repeat(call->context, &(*solution)->warnings));
  SVE_TRY(sve_warn_of_free_stream(call, index, *solution));
  return series->team ? SVE_OK : sve_domain_warn(call->context, (*solution)->layout->domain, index, "");
}
