/* How much of the force can one plane, or these frames, not tell? An "energy" here is a sum over the probes
 * of the square of an acceleration times the probe's length, less what the noise gives it. */
#include "base/kernel.h"
#include "derived/checks/checker.h"
#include "flow/time_weights.h"

#include <string.h>

/* A sine with four frames a period exceeds the first at any phase; its central difference is 36% too low. The
 * kink at the onset of a pulse, which no step resolves, stays under it. */
static const double SPARSE_LIMIT = 0.25, CROSSING_LIMIT = 0.1;
/* Makes the even term as large as the odd one in a sine with three or four frames a period. */
static const double EVEN_WEIGHT = 0.75;
/* Changes under this part of the speed are rounding, or the drift of a solver or an instrument. */
static const double LEAST_CHANGE = 1e-3;
/* The mean of noise over a probe's samples is 1.4 times its misfit, if PIV windows overlap by 75%. */
static const double MEAN_OVER_MISFIT = 2;
/* A net force under this part of the local one moves the pressure less than that does. */
static const double LEAST_NET = 0.05;
/* Frames are unrelated if this part of the energy of u . grad u changes from one to the next, as in a wave
 * with five frames a period. */
static const double UNRELATED = 0.7;
/* A view is open if the mean square speed on its boundary is this part of that within. */
static const double OPEN_VIEW = 0.5;
/* In isotropic flow |du/dz| of the two components in the plane is twice |dw/dz|. */
static const double ISOTROPY = 2;
enum { PROBES = 256 }; /* Each reads every frame of the window, and these give an energy to about 10%. */

typedef struct {
  const sve_checker *checker;
  const sve_frame *frame;
  double viscosity; /* Kinematic. */
  int slots;        /* 0 if the flow is steady. */
  /* The sampling is judged in the middle of the window: the ends of every series have poorer differences. */
  int middle;
  /* What fourth order adds to second and to third. One is odd and the other even, so that together they see a
   * wave at any phase. */
  double next[2][SVE_WINDOW_CAPACITY];
} job;

typedef struct {
  double unsteady, truncation;
} rate_energies;

typedef struct {
  double count, lengths, squared_speed; /* Sums of 1, of the squared lengths, and of the squared speeds. */
  double convective, viscous;
  rate_energies rates;
  double truncation_noise, truncation_floor;
  double advected[2], advected_product; /* u . grad of the middle frame and of the next, and their product. */
  double advected_noise;
  vec3 net_force, net_velocity[SVE_WINDOW_CAPACITY]; /* Sums weighted by the squared lengths. */
} force_sums;

static void find_next_terms(job *work)
{
  sve_window window = work->frame->window;
  window.scheme = SVE_TIME_CENTRAL;
  window.current = work->middle;
  double weights[3][SVE_WINDOW_CAPACITY];
  for (int k = 0; k < 3; ++k)
    sve_time_weights(&window, 2 + k, ~0U, weights[k]);
  for (int slot = 0; slot < window.count; ++slot) {
    work->next[0][slot] = weights[2][slot] - weights[0][slot];
    work->next[1][slot] = EVEN_WEIGHT * (weights[2][slot] - weights[1][slot]);
  }
}

/* NULL weighs the samples alike. */
static vec3 weigh(int d, const sve_probe *probe, const double *weights, const double *field)
{
  const double equal = 1.0 / probe->count;
  vec3 sum = {{0}};
  for (int s = 0; s < probe->count; ++s)
    sum = vec3_add(sum, weights ? weights[s] : equal, vec3_load(d, field, probe->sample[s]));
  return sum;
}

/* Of a vector in each slot, times `length`. */
static rate_energies differentiate(const job *work, const vec3 *values, double length)
{
  const double *time = work->frame->window.time;
  rate_energies energies = {0};
  vec3 terms[2] = {0};
  for (int slot = 0; slot < work->slots; ++slot) {
    for (int k = 0; k < 2; ++k)
      terms[k] = vec3_add(terms[k], length * work->next[k][slot], values[slot]);
    if (slot > 0) {
      const vec3 step =
          vec3_scale(length / (time[slot] - time[slot - 1]), vec3_sub(values[slot], values[slot - 1]));
      energies.unsteady += vec3_dot(step, step) / (work->slots - 1);
    }
  }
  energies.truncation = vec3_dot(terms[0], terms[0]) + vec3_dot(terms[1], terms[1]);
  return energies;
}

/* Rates are those of the means over the probe's samples, which hold less noise. */
static void add_time(const job *work, const sve_reading *at, force_sums *sums)
{
  const int d = work->checker->mesh->dimension;
  const double length = at->probe->length, squared_speed = sve_dot(d, at->u.at, at->u.at);
  vec3 means[SVE_WINDOW_CAPACITY], misfits[SVE_WINDOW_CAPACITY], advected[SVE_WINDOW_CAPACITY];
  for (int slot = 0; slot < work->slots; ++slot) {
    double fit[3][4] = {{0}};
    sve_probe_fit(at->probe, d, work->frame->velocity[slot], fit);
    means[slot] = weigh(d, at->probe, NULL, work->frame->velocity[slot]);
    if (!isfinite(vec3_dot(means[slot], means[slot])))
      return;
    for (int i = 0; i < 3; ++i) {
      misfits[slot].at[i] = fit[i][SVE_MISFIT];
      advected[slot].at[i] = sve_dot(3, fit[i], at->u.at);
    }
  }
  const rate_energies rates = differentiate(work, means, length);
  sums->rates =
      (rate_energies){sums->rates.unsteady + rates.unsteady, sums->rates.truncation + rates.truncation};
  sums->truncation_noise += differentiate(work, misfits, length).truncation;
  sums->truncation_floor +=
      pow(LEAST_CHANGE * length, 2) * squared_speed * sve_dot(work->slots, work->next[0], work->next[0]);
  for (int slot = 0; slot < work->slots; ++slot)
    sums->net_velocity[slot] = vec3_add(sums->net_velocity[slot], length * length, means[slot]);
  const vec3 *pair = &advected[work->middle],
             noise = vec3_sub(misfits[work->middle], misfits[work->middle + 1]);
  sums->advected[0] += vec3_dot(pair[0], pair[0]);
  sums->advected[1] += vec3_dot(pair[1], pair[1]);
  sums->advected_product += vec3_dot(pair[0], pair[1]);
  sums->advected_noise +=
      squared_speed * (vec3_dot(noise, noise) / (2 * d) + pow(SVE_SINGLE_PRECISION, 2) * squared_speed);
}

static void add_reading(const job *work, const double *velocity, const sve_reading *at, force_sums *sums)
{
  const int d = work->checker->mesh->dimension;
  const sve_probe *probe = at->probe;
  const double squared_speed = sve_dot(d, at->u.at, at->u.at);
  const double viscous_gain =
      pow(work->viscosity, 2) * sve_dot(probe->count, probe->laplacian, probe->laplacian);
  const vec3 viscous = vec3_scale(work->viscosity, weigh(d, probe, probe->laplacian, velocity));
  vec3 convective = {{0}};
  for (int i = 0; i < d; ++i)
    convective.at[i] = sve_reading_along(at, i, at->u);
  sums->count += 1;
  sums->lengths += probe->length * probe->length;
  sums->squared_speed += squared_speed;
  sums->convective += vec3_dot(convective, convective) - squared_speed * at->misfit;
  sums->viscous += vec3_dot(viscous, viscous) - d * viscous_gain * at->misfit;
  sums->net_force = vec3_add(sums->net_force, probe->length, vec3_sub(convective, viscous));
  if (work->slots > 0)
    add_time(work, at, sums);
}

/* `readings` are those of `velocity`. */
static force_sums sum_terms(const job *work, const double *velocity, const sve_readings *readings)
{
  enum { N_SUMS = sizeof(force_sums) / sizeof(double) };
  double totals[N_SUMS] = {0};
#pragma omp parallel reduction(+ : totals[:N_SUMS]) if (work->checker->n_samples > 2LL * SVE_PARALLEL_CELLS)
  {
    force_sums own = {0};
    const sve_range range = sve_thread_range(readings->end - readings->at);
    for (int64_t k = range.begin; k < range.end; ++k)
      add_reading(work, velocity, &readings->at[k], &own);
    memcpy(totals, &own, sizeof own);
  }
  sve_sum_ranks(work->checker->mesh, N_SUMS, totals);
  force_sums sums;
  memcpy(&sums, totals, sizeof sums);
  return sums;
}

static double whole_force(const force_sums *sums)
{
  return sums->rates.unsteady + fmax(sums->convective, 0) + fmax(sums->viscous, 0);
}

/* From two energies; at most 1. */
static double part_of(double error, double force)
{
  return error > 0 ? sqrt(error / fmax(force, error)) : 0;
}

/* An error of du/dt has no divergence, so only the boundary passes it on to the pressure. Eddies that stay
 * between a vessel's walls, as behind a stenosis, may outrun the frames and do little harm. */
static bool is_open_view(const job *work, const force_sums *sums)
{
  const sve_mesh *mesh = work->checker->mesh;
  double excess = 0;
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f) {
    const sve_face face = sve_mesh_face(mesh, f);
    const int64_t sample = work->checker->location == SVE_AT_CELLS ? face.cell : *face.points;
    const vec3 u = vec3_load(mesh->dimension, work->frame->velocity[work->middle], sample);
    if (isfinite(vec3_dot(u, u)) && sve_owns(mesh, SVE_AT_FACES, f))
      excess += face.area * (vec3_dot(u, u) - OPEN_VIEW * sums->squared_speed / sums->count);
  }
  sve_sum_ranks(mesh, 1, &excess);
  return excess > 0;
}

/* The greatest of three parts. The first is the truncation error at the probes. The second is that of the
 * mean velocity against the net force: along a narrowed vessel strong local forces cancel, and the pulse
 * makes the drop. The third is for frames that have nothing in common, whose differences fall as the step
 * grows. The true rate is then that at which the flow carries its changing pattern: the part of u . grad u
 * that the next frame does not share. */
static double time_error(const job *work, const sve_readings *readings, const force_sums *sums)
{
  const double force = whole_force(sums), noise = pow(MEAN_OVER_MISFIT, 2) * sums->truncation_noise;
  const double local = part_of(sums->rates.truncation - noise - sums->truncation_floor, force);

  const rate_energies mean = differentiate(work, sums->net_velocity, 1 / sqrt(sums->lengths));
  const double net_noise =
      noise *
      fmin(pow(SVE_DEVIATIONS_OF_CHANCE * SVE_NOISE_FACTOR / MEAN_OVER_MISFIT, 2) / readings->independent, 1);
  const double net = part_of(mean.truncation - net_noise - sums->truncation_floor,
                             mean.unsteady + vec3_dot(sums->net_force, sums->net_force) / sums->lengths +
                                 pow(LEAST_NET, 2) * force);

  const double advected = sqrt(sums->advected[0] * sums->advected[1]);
  const double changing = advected - fabs(sums->advected_product);
  const double unseen = part_of(changing - pow(SVE_NOISE_FACTOR, 2) * sums->advected_noise, force);
  const double seen = fmax(local, net);
  return changing > UNRELATED * advected && unseen > seen && is_open_view(work, sums) ? unseen : seen;
}

/* The energy of w du/dz. The plane does not hold du/dz, but two signs that the flow changes along z. One is
 * dw/dz = -div u. The other is u . grad w, which in a steady flow that is the same in every plane balances a
 * uniform dp/dz. */
static double crossing_error(const job *work, const sve_readings *readings)
{
  const double factor = SVE_NOISE_FACTOR * SVE_NOISE_FACTOR;
  struct {
    double lengths, w_squared, speeds, stretching, carried, carried_squared;
  } sums = {0};
  for (const sve_reading *at = readings->at; at < readings->end; ++at) {
    const double length = at->probe->length, w = at->u.at[2], speed = sve_dot(2, at->u.at, at->u.at);
    const double rounding = pow(SVE_SINGLE_PRECISION, 2) * vec3_dot(at->u, at->u);
    const double noise = at->misfit + rounding, w_noise = pow(at->fit[2][SVE_MISFIT], 2) + rounding;
    const double carried = sve_reading_along(at, 2, at->u), slope = sve_dot(2, at->fit[2], at->fit[2]);
    sums.lengths += length * length;
    sums.w_squared += length * length * (w * w - w_noise);
    sums.speeds += length * length * speed;
    sums.stretching += w * w * (pow(sve_reading_divergence(at), 2) - factor * noise);
    sums.carried += length * carried;
    sums.carried_squared += carried * carried - factor * (speed * w_noise + slope * noise) / 2;
  }
  sve_sum_ranks(work->checker->mesh, sizeof sums / sizeof(double), (double *)&sums);
  const double uneven = sums.carried_squared - sums.carried * sums.carried / sums.lengths;
  const double turning = uneven > 0 && sums.w_squared > 0 ? uneven * sums.w_squared / sums.speeds : 0;
  return ISOTROPY * ISOTROPY * (fmax(sums.stretching, 0) + turning);
}

static bool is_whole(const sve_frame *frame)
{
  const int count = frame->window.count > 1 ? frame->window.count : 1, current = frame->window.current;
  return count <= SVE_WINDOW_CAPACITY && current >= 0 && current < count &&
         sve_all_given(count, frame->velocity);
}

sve_force_report sve_checker_force(const sve_checker *checker, const sve_frame *frame, double viscosity,
                                   const double *across)
{
  sve_force_report report = {0};
  if (!checker || !frame || !is_whole(frame) || !(frame->fluid.density > 0))
    return report;
  const int slots = sve_window_is_unsteady(&frame->window) ? frame->window.count : 0;
  job work = {checker, frame, viscosity / frame->fluid.density, slots, .middle = (slots - 1) / 2};
  sve_readings readings;
  if (slots > 0) {
    find_next_terms(&work);
    sve_read_probes(checker, PROBES, frame->velocity[work.middle], NULL, &readings);
    const force_sums sums = sum_terms(&work, frame->velocity[work.middle], &readings);
    report.time_error = time_error(&work, &readings, &sums);
  }
  if (across && checker->mesh->dimension == 2) {
    sve_read_probes(checker, PROBES, frame->velocity[frame->window.current], across, &readings);
    const force_sums sums = sum_terms(&work, frame->velocity[frame->window.current], &readings);
    report.through_plane = part_of(crossing_error(&work, &readings), whole_force(&sums));
  }
  report.crosses_plane = report.through_plane > CROSSING_LIMIT;
  report.too_sparse = report.time_error > SPARSE_LIMIT;
  return report;
}
