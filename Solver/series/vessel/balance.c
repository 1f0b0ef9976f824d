/* Whether the flow that enters each branch and each branching also leaves it. Elastic walls store some for
 * part of a beat, so it is the means over time that must agree. */
#include "base/sets.h"
#include "series/vessel/vessel.h"

static const double MOST_IMBALANCE = 0.15; /* Good scans balance to about a tenth. */
static const double STRETCH = 2;           /* In diameters: where the flow at a branch's end is taken. */
/* Of the inlet's flow. A branch with less is judged against this, or its noise alone would fail it. */
static const double LEAST_FLOW = 0.2;

/* Means over time of a flow, and of its size. */
typedef struct {
  double net, gross;
} account;

static account flow_at_end(const sve_call *call, const sve_vessel *vessel, const double *flows, int b,
                           int side)
{
  const sve_branch *branch = &vessel->line.branches[b];
  const int end = branch->first + side * (branch->count - 1);
  sve_station at = vessel->line.stations[end];
  at.radius = vessel->line.stations[branch->first + branch->count / 2].radius;
  account sum = {0};
  for (int64_t i = 0; i < call->series->source.n_frames; ++i) {
    const double flow = sve_average_flow(vessel, &flows[i * sve_cut_count(vessel)], &at, STRETCH);
    sum.net += vessel->shares[i] * flow;
    sum.gross += vessel->shares[i] * fabs(flow);
  }
  return sum;
}

/* The sum holds all that enters and all that leaves, so the greater of the two is (gross + |net|) / 2. */
static double imbalance_of(account sum, double least)
{
  return fabs(sum.net) / fmax((sum.gross + fabs(sum.net)) / 2, least);
}

static sve_status judge(sve_call *call, const sve_vessel *vessel, double imbalance, const char *place, int b,
                        int station)
{
  if (!(imbalance > MOST_IMBALANCE))
    return SVE_OK;
  const vec3 x = sve_position_to_world(vessel->domain, vessel->line.stations[station].x);
  return sve_warn_by_text(call->context, "vessel balance", SVE_NO_FRAME,
                          "Inflow and outflow differ by %.0f%% %s branch %d, near %.4g, %.4g, %.4g %s, so "
                          "flows and pressures there "
                          "are in doubt. Look for a branch that the Mask misses, a Mask that cuts into the "
                          "vessel, a phase offset "
                          "or aliasing.",
                          100 * imbalance, place, b + 1, x.at[0], x.at[1], x.at[2],
                          sve_settings_text(call->series->settings, "LengthUnit"));
}

sve_status sve_check_balance(sve_call *call, const sve_vessel *vessel, sve_vessel_measures *measures)
{
  const sve_line *line = &vessel->line;
  account(*ends)[2] = sve_pool_take(&call->pool, line->n_branches, sizeof *ends);
  account *sums = SVE_TAKE(&call->pool, line->n_nodes, account);
  int64_t *groups = SVE_TAKE(&call->pool, line->n_nodes, int64_t);
  bool *told = SVE_TAKE(&call->pool, line->n_nodes, bool);
  measures->imbalances = SVE_TAKE(&call->pool, line->n_branches, double);
  SVE_TRY(sve_call_check(call));
  /* Branchings are taken together if the branch between them never runs alone. */
  sve_sets_start(line->n_nodes, groups);
  double least = 0;
  for (int b = 0; b < line->n_branches; ++b) {
    for (int side = 0; side < 2; ++side)
      ends[b][side] = flow_at_end(call, vessel, measures->flows, b, side);
    least = fmax(least, LEAST_FLOW * ends[b][0].gross);
    if (isnan(ends[b][0].net + ends[b][1].net))
      sve_sets_join(groups, line->branches[b].nodes[0], line->branches[b].nodes[1]);
  }
  for (int node = 0; node < line->n_nodes; ++node) /* Nothing is known of what passes a free end. */
    sums[sve_sets_find(groups, node)].net += line->degrees[node] == 1 ? NAN : 0;
  for (int k = 0; k < 2 * line->n_branches; ++k) {
    const account *flow = ends[k / 2];
    account *sum = &sums[sve_sets_find(groups, line->branches[k / 2].nodes[k % 2])];
    if (!isnan(flow[0].net + flow[1].net))
      *sum = (account){sum->net + (k % 2 ? flow[1].net : -flow[0].net), sum->gross + flow[k % 2].gross};
  }
  for (int b = 0; b < line->n_branches; ++b) {
    const sve_branch *branch = &line->branches[b];
    double *worst = &measures->imbalances[b];
    *worst =
        imbalance_of((account){ends[b][0].net - ends[b][1].net, ends[b][0].gross + ends[b][1].gross}, least);
    SVE_TRY(judge(call, vessel, *worst, "along", b, branch->first + branch->count / 2));
    for (int side = 0; side < 2; ++side) {
      const int64_t group = sve_sets_find(groups, branch->nodes[side]);
      const double imbalance = imbalance_of(sums[group], least);
      *worst = fmax(*worst, imbalance);
      if (!told[group])
        SVE_TRY(judge(call, vessel, imbalance, side ? "at the branching after" : "at the branching before", b,
                      branch->first + side * (branch->count - 1)));
      told[group] = true;
    }
  }
  return SVE_OK;
}
