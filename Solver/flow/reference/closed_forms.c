/* Each flow is written for L = U = 1, with pressure and body force in the viscous scales mu U / L and
 * mu U / L^2, so that they hold for a density of zero too. */
#include "flow/reference/closed_forms.h"

#include <complex.h>
#include <math.h>

static const double pi = 3.14159265358979323846;

double sve_womersley_number(const sve_reference_flow *flow)
{
  if (flow->kind != SVE_FLOW_WOMERSLEY)
    return 0;
  return flow->length / 2 * sqrt(2 * pi * flow->density / (flow->period * flow->viscosity));
}

/* With F = cosh in 2D and the Bessel function I_0 in 3D, and q = z^2: (F(z) - 1) / q, and F'(z) / z. */
static double complex profile_series(int dimension, double complex q, double complex *slope)
{
  double complex sum = 0, term = 1;
  *slope = 0;
  for (int n = 1; fabs(creal(term)) + fabs(cimag(term)) > 1e-18; ++n) {
    term /= 2.0 * n * (2 * n + dimension - 3);
    sum += term;
    *slope += 2 * n * term;
    term *= q;
  }
  return sum;
}

/* u is the real part of (F(k R) - F(k r)) / (F(k R) - 1) exp(i phase), with (k R)^2 = i alpha^2. */
static sve_closed_form duct(int dimension, double alpha, double phase, const double x[3])
{
  const double complex q = I * alpha * alpha;
  const double s = 4 * (x[1] * x[1] + x[2] * x[2]); /* (r / R)^2 */
  double complex slope;
  const double complex wall = profile_series(dimension, q, &slope);
  const double complex here = profile_series(dimension, q * s, &slope);
  const double complex amplitude = cexp(I * phase) / wall;
  const double shear = -4 * creal(amplitude * slope);
  return (sve_closed_form){.velocity = {creal(amplitude * (wall - s * here))},
                           .gradient = {{0, shear * x[1], shear * x[2]}},
                           .pressure = -4 * creal(amplitude * (1 + q * wall)) * x[0]};
}

static sve_closed_form kovasznay(double reynolds, const double x[3])
{
  const double k = 2 * pi, lambda = -k * k / (reynolds / 2 + hypot(reynolds / 2, k));
  const double decay = exp(lambda * x[0]), c = decay * cos(k * x[1]), s = decay * sin(k * x[1]);
  return (sve_closed_form){.velocity = {1 - c, lambda / k * s},
                           .gradient = {{-lambda * c, k * s}, {lambda * lambda / k * s, lambda * c}},
                           .pressure = reynolds / 2 * (1 - decay * decay)};
}

/* Here and below `age` is nu t / L^2. */
static sve_closed_form taylor_green(double reynolds, double age, const double x[3])
{
  const double k = 2 * pi, a = exp(-2 * k * k * age);
  const double sx = sin(k * x[0]), cx = cos(k * x[0]), sy = sin(k * x[1]), cy = cos(k * x[1]);
  return (sve_closed_form){
      .velocity = {a * sx * cy, -a * cx * sy},
      .gradient = {{a * k * cx * cy, -a * k * sx * sy}, {a * k * sx * sy, -a * k * cx * cy}},
      .pressure = reynolds * a * a / 4 * (cos(2 * k * x[0]) + cos(2 * k * x[1]))};
}

/* Ethier and Steinman's a = pi / 4 and d = pi / 2 on a cube of side 2, so twice that here. */
static sve_closed_form beltrami(double reynolds, double age, const double x[3])
{
  const double a = pi / 2, d = pi, amplitude = -pi / 4 * exp(-d * d * age);
  sve_closed_form form = {0};
  for (int i = 0; i < 3; ++i) {
    const int j = (i + 1) % 3, k = (i + 2) % 3;
    const double size = amplitude * exp(a * x[i]), angle = a * x[j] + d * x[k];
    const double s = size * sin(angle), c = size * cos(angle);
    form.velocity[i] += s;
    form.gradient[i][i] += a * s;
    form.gradient[i][j] += a * c;
    form.gradient[i][k] += d * c;
    form.velocity[j] += c;
    form.gradient[j][i] += a * c;
    form.gradient[j][j] -= a * s;
    form.gradient[j][k] -= d * s;
  }
  for (int i = 0; i < 3; ++i)
    form.pressure -= reynolds / 2 * form.velocity[i] * form.velocity[i];
  return form;
}

static sve_closed_form stokes(double reynolds, const double x[3])
{
  const double s1 = sin(pi * x[0]), s2 = sin(2 * pi * x[0]), c1 = cos(pi * x[0]), c2 = cos(2 * pi * x[0]);
  const double s = pi * sin(pi * x[1]), c = pi * cos(pi * x[1]);
  sve_closed_form form = {
      .velocity = {c * (s1 + s2 / 4), -s * (c1 + c2 / 2)},
      .gradient = {{pi * c * (c1 + c2 / 2), -pi * s * (s1 + s2 / 4)},
                   {pi * s * (s1 + s2), -pi * c * (c1 + c2 / 2)}},
      .pressure = 0.55 - 0.9 * x[0] - 0.2 * x[1],
      .body_force = {pi * pi * c * (2 * s1 + 1.25 * s2) - 0.9, -pi * pi * s * (2 * c1 + 2.5 * c2) - 0.2}};
  for (int i = 0; i < 2; ++i)
    for (int j = 0; j < 2; ++j)
      form.body_force[i] += reynolds * form.velocity[j] * form.gradient[i][j];
  return form;
}

static sve_closed_form rotation(double reynolds, const double x[3])
{
  return (sve_closed_form){.velocity = {-2 * x[1], 2 * x[0]},
                           .gradient = {{0, -2}, {2, 0}},
                           .pressure = 2 * reynolds * (x[0] * x[0] + x[1] * x[1])};
}

static sve_closed_form unit_flow(const sve_reference_flow *flow, const double x[3], double time)
{
  const double inertia = flow->density * flow->length / flow->viscosity, reynolds = inertia * flow->speed;
  switch (flow->kind) {
  case SVE_FLOW_WOMERSLEY:
    return duct(flow->dimension, sve_womersley_number(flow), 2 * pi * time / flow->period, x);
  case SVE_FLOW_KOVASZNAY:
    return kovasznay(reynolds, x);
  case SVE_FLOW_TAYLOR_GREEN:
    return taylor_green(reynolds, time / (inertia * flow->length), x);
  case SVE_FLOW_BELTRAMI:
    return beltrami(reynolds, time / (inertia * flow->length), x);
  case SVE_FLOW_STOKES:
    return stokes(reynolds, x);
  case SVE_FLOW_ROTATION:
    return rotation(reynolds, x);
  case SVE_FLOW_POISEUILLE:
    break;
  }
  return duct(flow->dimension, 0, 0, x);
}

sve_closed_form sve_closed_form_at(const sve_reference_flow *flow, const double x[3], double time)
{
  const double length = flow->length, rate = flow->speed / length;
  sve_closed_form form = unit_flow(flow, (double[]){x[0] / length, x[1] / length, x[2] / length}, time);
  form.pressure *= flow->viscosity * rate;
  for (int i = 0; i < 3; ++i) {
    form.velocity[i] *= flow->speed;
    form.body_force[i] *= flow->viscosity * rate / length;
    for (int j = 0; j < 3; ++j)
      form.gradient[i][j] *= rate;
  }
  return form;
}
