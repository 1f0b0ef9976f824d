/* The mean and the covariance of the velocity of all particles that pass through each bin. They are taken
 * about a linear fit, so that the mean flow's gradient across a bin does not count as turbulence. */
#include "base/fit.h"
#include "series/points/points.h"

enum {
  N_VARIABLES = 7, /* 1, the place in the bin, and the velocity less the bin's first. */
  N_SUMS = N_VARIABLES * (N_VARIABLES + 1) / 2,
  SAMPLES_PER_TERM = 4 /* With fewer, the slopes add more noise than they remove bias. */
};

typedef struct {
  double first[3], sums[N_SUMS];
} bin;

static int pair(int i, int j)
{
  return i > j ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i;
}

static sve_status add_frame(sve_call *call, int64_t index, const sve_geometry *image, bin *bins)
{
  sve_series_frame *frame;
  SVE_TRY(sve_progress(call->context, "Reading snapshots",
                       (double)index / (double)call->series->source.n_frames));
  SVE_TRY(sve_get_points(call, index, &frame));
  const double rounding = 1e-9;
  for (int64_t i = 0; i < frame->velocity.count; ++i) {
    const vec3 x = sve_image_place(image, &frame->data.geometry.points[3 * i]);
    const vec3 u = vec3_load(frame->velocity.components, frame->velocity.values, i);
    double v[N_VARIABLES] = {1};
    int64_t voxel = 0;
    bool inside = frame->fluid[SVE_AT_POINTS][i];
    for (int a = 2; a >= 0; --a) {
      const double at = x.at[a] / image->spacing[a],
                   nearest = fmin(fmax(round(at), 0), (double)image->counts[a] - 1);
      v[1 + a] = at - nearest;
      inside &= fabs(v[1 + a]) <= 0.5 + rounding;
      voxel = voxel * image->counts[a] + (int64_t)nearest;
    }
    bin *b = &bins[voxel];
    for (int c = 0; inside && c < 3; ++c) {
      b->first[c] = b->sums[0] == 0 ? u.at[c] : b->first[c];
      v[4 + c] = u.at[c] - b->first[c];
    }
    for (int p = 0; inside && p < N_VARIABLES; ++p)
      for (int q = 0; q <= p; ++q)
        b->sums[pair(p, q)] += v[p] * v[q];
  }
  return SVE_OK;
}

static void sum_up(int d, const bin *b, double mean[3], double covariance[6])
{
  static const int rows[] = {0, 1, 2, 0, 1, 0}, columns[] = {0, 1, 2, 1, 2, 2};
  const double n = b->sums[0];
  double gram[SVE_FIT_MAX_TERMS][SVE_FIT_MAX_TERMS], inverse[SVE_FIT_MAX_TERMS][SVE_FIT_MAX_TERMS],
      fit[3][4] = {{0}};
  for (int k = 0; k < 16; ++k)
    gram[k / 4][k % 4] = b->sums[pair(k / 4, k % 4)];
  const int terms = n >= SAMPLES_PER_TERM * (d + 1) && sve_fit_invert(d, 1, gram, inverse) == 1 ? d + 1 : 1;
  inverse[0][0] = terms == 1 ? 1 / n : inverse[0][0];
  for (int c = 0; c < 3; ++c) {
    for (int k = 0; k < terms * terms; ++k)
      fit[c][k / terms] += inverse[k / terms][k % terms] * b->sums[pair(k % terms, 4 + c)];
    mean[c] = b->first[c] + fit[c][0];
  }
  for (int k = 0; k < 6; ++k) {
    double rest = b->sums[pair(4 + rows[k], 4 + columns[k])];
    for (int t = 0; t < terms; ++t)
      rest -= fit[rows[k]][t] * b->sums[pair(t, 4 + columns[k])];
    covariance[k] = rest / fmax(n - terms, 1); /* Unbiased, since the bins differ in their counts. */
  }
}

sve_status sve_average_bins(sve_call *call, sve_data *result)
{
  sve_context *context = call->context;
  if (!call->series->scattered)
    return sve_fail(context, SVE_ERR_INPUT,
                    "BinSize is for points without cells, but the input has cells. Leave it at 0.");
  box3 box;
  sve_geometry *image = &result->geometry;
  SVE_TRY(sve_survey_points(call, image, &box));
  SVE_TRY(sve_tile_box(context, box, sve_number(call, "BinSize"), "BinSize", image));
  const int64_t n = sve_geometry_count(image, SVE_AT_POINTS);
  bin *bins = SVE_TAKE(&call->pool, n, bin);
  double *mean = sve_data_add_array(context, result, (sve_array){.name = "MeanVelocity", .components = 3});
  double *covariance =
      sve_data_add_array(context, result, (sve_array){.name = "VelocityCovariance", .components = 6});
  double *valid = sve_data_add_array(context, result, (sve_array){.name = "ValidSnapshots", .components = 1});
  SVE_TRY(mean && covariance && valid ? sve_call_check(call) : SVE_ERR_MEMORY);
  for (int64_t index = 0; index < call->series->source.n_frames; ++index) {
    sve_call step = sve_call_within(call);
    SVE_TRY(sve_call_end(&step, add_frame(&step, index, image, bins)));
  }
  for (int64_t v = 0; v < n; ++v)
    if ((valid[v] = bins[v].sums[0]) > 0)
      sum_up(sve_image_dimension(image), &bins[v], &mean[3 * v], &covariance[6 * v]);
  return SVE_OK;
}
