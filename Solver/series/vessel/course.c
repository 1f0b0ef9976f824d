/* Finds the centre line, and lets the flow direct and number its branches. */
#include "series/round/round.h"
#include "series/vessel/vessel.h"

/* Of the flow to and fro: a smaller net flow tells no direction. */
static const double LEAST_NET_FLOW = 0.02;

typedef struct {
  double net, gross; /* The means of the flow along the branch, and of its size. */
  bool done;
} branch_flow;

/* A branch to add, from one of its ends. */
typedef struct {
  int branch, side;
  double distance;
  bool on_main_path;
} entrance;

double sve_average_flow(const sve_vessel *vessel, const double *flows, const sve_station *at,
                        double diameters)
{
  const sve_branch *branch = &vessel->line.branches[at->branch];
  const sve_station *stations = vessel->line.stations;
  const double step = stations[branch->first + 1].along - stations[branch->first].along;
  const double reach = fmax(diameters * at->radius, step * 0.51);
  int first = branch->first, last = first + branch->count - 1, n = 0;
  while (first < last && !vessel->clear[first])
    ++first;
  while (last > first && !vessel->clear[last])
    --last;
  const double middle = fmin(fmax(at->along, stations[first].along + reach), stations[last].along - reach);
  double sum = 0;
  for (int k = first; k <= last; ++k)
    if (vessel->clear[k] && fabs(stations[k].along - middle) <= reach * (1 + 1e-9)) {
      sum += flows[k];
      ++n;
    }
  return n > 0 ? sum / n : NAN;
}

static sve_status add_frame(sve_call *call, sve_vessel *vessel, int64_t index, branch_flow *sums)
{
  const sve_line *line = &vessel->line;
  double *flows = SVE_TAKE(&call->pool, line->n_stations, double);
  SVE_TRY(sve_call_check(call));
  SVE_TRY(sve_progress(call->context, "Net flow", (double)index / (double)call->series->source.n_frames));
  SVE_TRY(sve_cut_frame(call, vessel, index, false));
  SVE_TRY(sve_measure_cuts(call, vessel, index, flows));
  for (int k = 0; index == 0 && k < line->n_stations; ++k)
    vessel->clear[k] = vessel->latest->cuts[k].clear;
  for (int b = 0; b < line->n_branches; ++b) {
    double sum[2] = {0}, count[2] = {0}; /* Of the cuts that are not clear, and of those that are. */
    for (int k = line->branches[b].first; k < line->branches[b].first + line->branches[b].count; ++k) {
      sum[vessel->clear[k]] += isfinite(flows[k]) ? flows[k] : 0;
      count[vessel->clear[k]] += isfinite(flows[k]);
    }
    const double flow = count[1] > 0 ? sum[1] / count[1] : sum[0] / fmax(count[0], 1);
    sums[b].net += vessel->shares[index] * flow;
    sums[b].gross += vessel->shares[index] * fabs(flow);
  }
  return SVE_OK;
}

static double inflow(const branch_flow *flows, entrance at)
{
  return at.side ? -flows[at.branch].net : flows[at.branch].net;
}

/* The free end with the greatest net inflow, of the branches that are left. */
static entrance find_inlet(const sve_line *line, const branch_flow *flows)
{
  entrance best = {.branch = -1};
  for (int k = 0; k < 2 * line->n_branches; ++k) {
    const entrance at = {.branch = k / 2, .side = k % 2};
    if (!flows[at.branch].done && line->degrees[line->branches[at.branch].nodes[at.side]] == 1 &&
        (best.branch < 0 || inflow(flows, at) > inflow(flows, best)))
      best = at;
  }
  return best;
}

/* Copies a branch to the vessel's line, and returns the distance at its far end. */
static double append(const sve_vessel *rough, const branch_flow *flows, entrance at, sve_vessel *vessel)
{
  sve_line *line = &vessel->line;
  const sve_branch *from = &rough->line.branches[at.branch];
  const bool is_tributary = inflow(flows, at) < -LEAST_NET_FLOW * flows[at.branch].gross;
  const bool turned = at.side != is_tributary;
  const double length = rough->line.stations[from->first + from->count - 1].along;
  for (int k = 0; k < from->count; ++k) {
    const int old = from->first + (turned ? from->count - 1 - k : k);
    sve_station *to = &line->stations[line->n_stations + k];
    *to = rough->line.stations[old];
    to->tangent = vec3_scale(turned ? -1 : 1, to->tangent);
    to->along = at.distance + (turned ? length - to->along : to->along) - (is_tributary ? length : 0);
    to->branch = line->n_branches;
    vessel->clear[line->n_stations + k] = rough->clear[old];
  }
  vessel->on_main_path[line->n_branches] = at.on_main_path;
  line->branches[line->n_branches++] =
      (sve_branch){line->n_stations, from->count, {from->nodes[turned], from->nodes[!turned]}, from->region};
  line->n_stations += from->count;
  return at.distance + (is_tributary ? -length : length);
}

/* Depth first, and at each node the greatest flow first: so the main path has the first numbers. */
static void add_tree(const sve_vessel *rough, branch_flow *flows, entrance *stack, sve_vessel *vessel)
{
  const sve_line *line = &rough->line;
  flows[stack->branch].done = true;
  for (int n = 1; n > 0;) {
    const entrance at = stack[--n];
    const double distance = append(rough, flows, at, vessel);
    const int node = line->branches[at.branch].nodes[!at.side], bottom = n;
    for (int k = 0; k < 2 * line->n_branches; ++k) {
      const entrance next = {k / 2, k % 2, distance, false};
      if (flows[next.branch].done || line->branches[next.branch].nodes[next.side] != node)
        continue;
      flows[next.branch].done = true;
      int place = n++;
      for (; place > bottom && inflow(flows, stack[place - 1]) > inflow(flows, next); --place)
        stack[place] = stack[place - 1];
      stack[place] = next;
    }
    if (n > bottom)
      stack[n - 1].on_main_path = at.on_main_path;
  }
}

static sve_status orient(sve_call *call, sve_vessel *vessel)
{
  sve_line *line = &vessel->line;
  branch_flow *flows = SVE_TAKE(&call->pool, line->n_branches, branch_flow);
  entrance *stack = SVE_TAKE(&call->pool, line->n_branches, entrance);
  vessel->clear = SVE_TAKE(&call->pool, line->n_stations, bool);
  SVE_TRY(sve_call_check(call));
  for (int64_t i = 0; i < call->series->source.n_frames; ++i) {
    sve_call step = sve_call_within(call);
    SVE_TRY(sve_call_end(&step, add_frame(&step, vessel, i, flows)));
  }
  vessel->latest->cuts = NULL;
  const sve_vessel rough = *vessel;
  line->stations = SVE_TAKE(&call->pool, line->n_stations, sve_station);
  line->branches = SVE_TAKE(&call->pool, line->n_branches, sve_branch);
  vessel->clear = SVE_TAKE(&call->pool, line->n_stations, bool);
  vessel->on_main_path = SVE_TAKE(&call->pool, line->n_branches, bool);
  SVE_TRY(sve_call_check(call));
  line->n_stations = line->n_branches = 0;
  const entrance inlet = find_inlet(&rough.line, flows);
  while ((*stack = find_inlet(&rough.line, flows)).branch >= 0) {
    stack->on_main_path = line->n_branches == 0;
    add_tree(&rough, flows, stack, vessel);
  }
  if (inflow(flows, inlet) > LEAST_NET_FLOW * flows[inlet.branch].gross)
    return SVE_OK;
  return sve_warn(call->context, "no net flow", SVE_NO_FRAME,
                  "The vessel has next to no net flow, so the direction of its centre line, and with it the "
                  "sign of each flow, is arbitrary. Read it from the line's Tangent.");
}

sve_status sve_trace_vessel(sve_call *call, sve_vessel *vessel)
{
  const sve_series *series = call->series;
  vessel->shares = SVE_TAKE(&call->pool, series->source.n_frames, double);
  SVE_TRY(sve_call_check(call));
  SVE_TRY(sve_time_shares(call->context, series->source.n_frames, series->seconds,
                          sve_number(call, "Periodic") != 0, vessel->shares));
  SVE_TRY(sve_enter_frame(call, vessel, 0));
  vessel->domain = sve_share(vessel->latest->domain);
  SVE_TRY(sve_refuse_round(call, vessel->domain));
  const sve_mesh *mesh = vessel->domain->mesh;
  if (sve_mesh_is_grid(mesh) && mesh->dimension == 3 &&
      mesh->n_cells == mesh->grid.counts[0] * mesh->grid.counts[1] * mesh->grid.counts[2])
    SVE_TRY(sve_warn(call->context, "no vessel mask", SVE_NO_FRAME,
                     "The whole image counts as fluid, so the centre line is that of its box. If the vessel "
                     "is only a part of it, choose a Mask, or find one with SegmentVessel."));
  SVE_TRY(sve_find_line(call->context, &call->pool, &vessel->latest->lumen, &vessel->line));
  if (vessel->line.n_branches == 0)
    return sve_fail(call->context, SVE_ERR_INPUT,
                    "The fluid has no centre line: no part of it is a tube, at least three cells across and "
                    "well longer than wide. Choose a Mask that holds a vessel.");
  return orient(call, vessel);
}

void sve_release_vessel(sve_vessel *vessel)
{
  sve_drop(vessel->latest);
  sve_drop(vessel->domain);
}
