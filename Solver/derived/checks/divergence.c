/* Is the velocity divergent, and would swapping or negating its components cure that?
 * With G the gradient at a probe, the field M u has the divergence M : G. So the second moments of G give
 * the mean square divergence of every candidate M at once. Noise adds the same amount to each. */
#include "derived/checks/checker.h"

#include <string.h>

/* Limits on rms div u / rms |grad u|. A plane through isotropic turbulence has 0.41 by right. */
static const double CURABLE_LIMIT = 0.06, LIMIT_3D = 0.3, LIMIT_2D = 0.5;
/* The part of the divergence's energy that a model may leave. A plane has less to go by. */
static const double LEFT_3D = 0.4, LEFT_2D = 0.25;
static const double AS_WELL = 0.1; /* Cures whose energies differ by less than this part are equally good. */
static const double UNTURNED =
    0.995; /* The cosine of 6 degrees, by which a slice may lie off an image's axes. */
enum { PERMUTATIONS = 48 };

typedef struct {
  double moment[9][9];   /* The sum of G_ij G_kl, at [3 i + j][3 k + l]. */
  double noise_variance; /* The sum of the squared misfits. */
  double weight;
} moments;

typedef struct {
  int source[3], sign[3], changes;
  bool in_world;
  double matrix[3][3]; /* M, in the mesh's axes. */
  double energy;       /* The sum of the squared divergences. */
} candidate;

static moments sum_moments(const sve_checker *checker, const sve_readings *readings, bool by_trust)
{
  moments sums = {0};
  for (const sve_reading *r = readings->at; r < readings->end; ++r) {
    const double weight = by_trust ? r->trust : 1;
    double gradient[9];
    for (int a = 0; a < 9; ++a)
      gradient[a] = r->fit[a / 3][a % 3];
    for (int a = 0; a < 9; ++a)
      for (int b = 0; b < 9 && gradient[a] != 0; ++b)
        sums.moment[a][b] += weight * gradient[a] * gradient[b];
    sums.noise_variance += weight * r->misfit;
    sums.weight += weight;
  }
  sve_sum_ranks(checker->mesh, sizeof sums / sizeof(double), (double *)&sums);
  return sums;
}

/* Of the gradient of one component, which is `row` . u. */
static double gradient_energy(const moments *sums, const double row[3])
{
  double energy = 0;
  for (int a = 0; a < 9; ++a)
    for (int k = 0; k < 3; ++k)
      energy += row[a / 3] * row[k] * sums->moment[a][3 * k + a % 3];
  return energy;
}

/* The energy of the gradient of the mesh's d components. */
static double whole_gradient(const sve_checker *checker, const moments *sums)
{
  double energy = 0;
  for (int a = 0; a < 3 * checker->mesh->dimension; ++a)
    energy += sums->moment[a][a];
  return energy;
}

static double divergence_energy(const moments *sums, const candidate *trial)
{
  double energy = 0;
  for (int a = 0; a < 9; ++a) /* div(M u) = M_ji G_ij. */
    for (int b = 0; b < 9; ++b)
      energy += trial->matrix[a % 3][a / 3] * sums->moment[a][b] * trial->matrix[b % 3][b / 3];
  return fmax(energy, 0);
}

/* The signed permutations P of the image's axes come first, and then those of the world's. With these axes as
 * the columns of B, in the mesh's axes, M = B P B^-1. Index 0 changes nothing. */
static candidate make_candidate(const sve_checker *checker, const moments *sums, int index)
{
  static const int ORDERS[6][3] = {{0, 1, 2}, {1, 0, 2}, {2, 1, 0}, {0, 2, 1}, {1, 2, 0}, {2, 0, 1}};
  static const int SIGN_BITS[3] = {2, 1, 4}; /* Of equal cures y is named: images often run down that axis. */
  candidate trial = {.in_world = index >= PERMUTATIONS};
  vec3 basis[3];
  for (int w = 0; w < 3; ++w)
    for (int j = 0; j < 3; ++j)
      basis[w].at[j] =
          trial.in_world ? checker->axes[j][w] : sve_dot(3, checker->axes[j], checker->image_axes[w]);
  for (int w = 0; w < 3; ++w) {
    const int from = trial.source[w] = ORDERS[index % PERMUTATIONS / 8][w];
    trial.sign[w] = index & SIGN_BITS[w] ? -1 : 1;
    trial.changes += (from != w) + (trial.sign[w] < 0);
    const vec3 dual = vec3_cross(basis[(from + 1) % 3], basis[(from + 2) % 3]);
    for (int a = 0; a < 9; ++a)
      trial.matrix[a / 3][a % 3] +=
          trial.sign[w] * basis[w].at[a / 3] * dual.at[a % 3] / vec3_dot(dual, basis[from]);
  }
  trial.energy = divergence_energy(sums, &trial);
  return trial;
}

/* Any divergence in a plane vanishes when the flow is turned out of it. So a candidate must leave the
 * component across the plane alone, or take most of it into the plane. */
static bool respects_plane(const moments *sums, const candidate *trial)
{
  const double *across = trial->matrix[2];
  return fabs(across[2]) > UNTURNED ||
         gradient_energy(sums, across) < LEFT_2D * gradient_energy(sums, (const double[3]){0, 0, 1});
}

/* A quarter turn makes the vorticity the divergence. In potential flow both are only errors of the fits. */
static bool is_quarter_turn(const candidate *trial)
{
  for (int w = 0; w < 3; ++w)
    if (trial->source[trial->source[w]] == w && trial->sign[trial->source[w]] != trial->sign[w])
      return true;
  return false;
}

/* The first candidate with the fewest changes among those that do about as well as the best. */
static candidate best_cure(const sve_checker *checker, const moments *sums, candidate present)
{
  const double gradient = whole_gradient(checker, sums);
  const double of_fits = pow(SVE_NOISE_FACTOR, 2) * sums->noise_variance;
  const bool may_turn = present.energy > fmin(of_fits, sums->noise_variance + pow(LIMIT_3D, 2) * gradient);
  candidate trials[2 * PERMUTATIONS], best = present;
  int count = 0;
  for (int index = 1; index < 2 * PERMUTATIONS; ++index) {
    const candidate trial = make_candidate(checker, sums, index);
    if ((checker->mesh->dimension == 2 && !respects_plane(sums, &trial)) ||
        (is_quarter_turn(&trial) && !may_turn))
      continue;
    trials[count++] = trial;
    if (trial.energy < best.energy)
      best = trial;
  }
  const double gain = AS_WELL * (present.energy - best.energy);
  const double as_well =
      best.energy + fmin(AS_WELL * best.energy, gain) + SVE_SINGLE_PRECISION * present.energy;
  /* Each cure of plane potential flow has a twin, a quarter turn away, which the errors of the fits may
   * favour. */
  const double as_twin = best.energy + fmin(fmax(of_fits, pow(CURABLE_LIMIT, 2) * gradient), gain);
  const vec3 across = vec3_of(best.matrix[2]);
  for (int k = count - 1; k >= 0; --k) {
    const bool twin =
        checker->mesh->dimension == 2 && fabs(vec3_dot(across, vec3_of(trials[k].matrix[2]))) > UNTURNED;
    if ((trials[k].energy <= as_well || (twin && trials[k].energy <= as_twin)) &&
        (trials[k].in_world == best.in_world ? trials[k].changes <= best.changes : best.in_world))
      best = trials[k];
  }
  return best;
}

bool sve_explains_divergence(const sve_checker *checker, double before, double after, double noise)
{
  noise = fmin(noise, after);
  return after - noise < (checker->mesh->dimension == 3 ? LEFT_3D : LEFT_2D) * (before - noise);
}

/* The figures are those of all probes alike, and the verdicts must also hold where the flow is resolved. At
 * the nose of an airfoil the fits' errors are divergent, and a quarter turn of the flow would remove them. */
void sve_check_divergence(const sve_checker *checker, const sve_readings *readings,
                          sve_velocity_report *report)
{
  const moments all = sum_moments(checker, readings, false);
  const double gradient = whole_gradient(checker, &all);
  if (!(sqrt(gradient / all.weight) > SVE_SINGLE_PRECISION * report->peak_speed)) /* Uniform. */
    return;
  report->divergence = report->cured_divergence = sqrt(make_candidate(checker, &all, 0).energy / gradient);
  report->noise_divergence = sqrt(all.noise_variance / gradient);
  /* Aliasing is divergent too, and in a pipe it looks like a negated component. */
  if (report->divergence < CURABLE_LIMIT || report->aliased || report->axis == SVE_AXIS_FOUND ||
      report->axis == SVE_AXIS_REFUTED)
    return;
  const moments trusted = sum_moments(checker, readings, true);
  const candidate present = make_candidate(checker, &trusted, 0);
  const double resolved = sqrt(present.energy / whole_gradient(checker, &trusted));
  if (!(resolved >= CURABLE_LIMIT))
    return;

  const candidate cure = best_cure(checker, &trusted, present);
  /* The logarithm of a ratio of two mean squares of n independent values has the deviation 2 / sqrt(n). */
  const double chance = exp(SVE_DEVIATIONS_OF_CHANCE * 2 / sqrt(readings->independent));
  report->curable = sve_explains_divergence(checker, present.energy, cure.energy, trusted.noise_variance) &&
                    present.energy > chance * cure.energy;
  if (report->curable) {
    memcpy(report->source, cure.source, sizeof cure.source);
    memcpy(report->sign, cure.sign, sizeof cure.sign);
    report->cure_in_world = cure.in_world;
    report->cured_divergence = sqrt(divergence_energy(&all, &cure) / gradient);
  }
  const double limit = checker->mesh->dimension == 2 ? LIMIT_2D : LIMIT_3D;
  report->divergent = report->curable || (fmin(report->divergence, resolved) > limit &&
                                          report->divergence > SVE_NOISE_FACTOR * report->noise_divergence);
}
