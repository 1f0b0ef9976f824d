/* The pressure of water in rigid rotation, from its velocity on a grid of pixels.
 *
 *   u = omega (-y, x),   p = rho omega^2 (x^2 + y^2) / 2 + constant.
 *
 * Against an installed libsve:  cc rotation.c $(pkg-config --cflags --libs sve) -lm */
#include <sve/estimator.h>

#include <math.h>
#include <stdio.h>

enum { N = 16 };

static const double omega = 10, density = 1000, pixel = 0.001;

static sve_status recover(sve_context *context, const double *velocity, double *pressure)
{
  double axis[N + 1];
  for (int k = 0; k <= N; ++k)
    axis[k] = (k - N / 2.0) * pixel;
  const int64_t counts[] = {N, N};
  const double *edges[] = {axis, axis};
  const sve_flow_options sampling = {.location = SVE_AT_CELLS};
  sve_mesh *mesh = NULL;
  sve_flow *flow = NULL;
  sve_terms *terms = NULL;
  sve_estimator *estimator = NULL;

  /* Once for a geometry. */
  sve_status status = sve_mesh_create_grid(context, 2, counts, edges, NULL, &mesh);
  if (status == SVE_OK)
    status = sve_flow_create(context, mesh, &sampling, &flow);
  if (status == SVE_OK)
    status = sve_terms_create(context, flow, &terms);
  if (status == SVE_OK)
    status = sve_estimator_create_stress(context, mesh, NULL, &estimator);

  /* Once for each frame. This one is steady; sve_window_select() gives a frame its neighbours. */
  const sve_frame frame = {.velocity = {velocity}, .fluid = {.density = density, .viscosity = 0.001}};
  const sve_result result = {.cells = {.pressure = pressure}};
  const sve_terms *frames[] = {terms};
  if (status == SVE_OK)
    status = sve_terms_evaluate(context, terms, &frame);
  if (status == SVE_OK)
    status = sve_estimator_solve(context, estimator, NULL, 1, frames, &result);

  sve_estimator_destroy(estimator);
  sve_terms_destroy(terms);
  sve_flow_destroy(flow);
  sve_mesh_destroy(mesh);
  return status;
}

int main(void)
{
  double velocity[2 * N * N], pressure[N * N];
  for (int j = 0; j < N; ++j)
    for (int i = 0; i < N; ++i) {
      velocity[2 * (j * N + i)] = -omega * (j - (N - 1) / 2.0) * pixel;
      velocity[2 * (j * N + i) + 1] = omega * (i - (N - 1) / 2.0) * pixel;
    }
  sve_context *context = NULL;
  sve_status status = sve_context_create(&context);
  if (status == SVE_OK)
    status = recover(context, velocity, pressure);
  if (status != SVE_OK)
    fprintf(stderr, "%s: %s\n", sve_status_string(status), sve_context_message(context));
  sve_context_destroy(context);
  if (status != SVE_OK)
    return 1;

  const double rise = pressure[0] - pressure[N / 2 * (N + 1)];
  const double exact = density * pow(omega * pixel, 2) * (pow((N - 1) / 2.0, 2) - 0.25);
  printf("From the centre to a corner the pressure rises by %.4f Pa; exact: %.4f Pa.\n", rise, exact);
  return fabs(rise / exact - 1) < 1e-3 ? 0 : 1;
}
