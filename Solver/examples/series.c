/* The pressure drop over time in a channel of water whose flow speeds up, from its velocity on pixels.
 *
 *   u = a t + U (1 - 4 y^2 / H^2),   -dp/dx = rho a + 8 mu U / H^2.
 *
 * Against an installed libsve:  cc series.c $(pkg-config --cflags --libs sve) -lm
 */
#include <math.h>
#include <stdio.h>
#include <sve/series.h>

enum { NX = 40, NY = 12, N_FRAMES = 5 };
static const double times[N_FRAMES] = {0, 0.1, 0.2, 0.3, 0.4}, pixel = 0.001, a = 0.002, U = 0.05;

static sve_status read_frame(sve_context *context, void *user_data, int64_t index, sve_data *frame)
{
  (void)user_data;
  frame->geometry =
      (sve_geometry){.kind = SVE_IMAGE, .counts = {NX, NY, 1}, .spacing = {pixel, pixel, pixel}};
  double *velocity = sve_data_add_array(context, frame, (sve_array){.name = "Velocity", .components = 2});
  for (int j = 0; velocity && j < NY; ++j)
    for (int i = 0; i < NX; ++i)
      velocity[2 * (j * NX + i)] = a * times[index] + U * (1 - pow((2 * j + 1.0) / NY - 1, 2));
  return velocity ? SVE_OK : SVE_ERR_MEMORY;
}

int main(void)
{
  const sve_source source = {.n_frames = N_FRAMES, .times = times, .read = read_frame};
  sve_context *context = NULL;
  sve_settings *settings = NULL;
  sve_series *series = NULL;
  sve_data table = {0};
  bool ok = sve_context_create(&context) == SVE_OK &&
            sve_settings_create(context, "StressVelocityEstimator", &settings) == SVE_OK &&
            sve_settings_set(context, settings, "Density", "998") == SVE_OK &&
            sve_series_create(context, &source, settings, &series) == SVE_OK &&
            sve_series_drops(context, series, NULL, NULL, &table) == SVE_OK;
  if (!ok)
    fprintf(stderr, "%s\n", sve_context_message(context));
  for (int k = 0; sve_context_warning(context, k); ++k)
    fprintf(stderr, "warning: %s\n", sve_context_warning(context, k)->text);

  const double exact = (998 * a + 8 * 0.001 * U / pow(NY * pixel, 2)) * NX * pixel;
  for (int64_t row = 0; row < table.geometry.n_points; ++row) {
    const double *drops = sve_data_array(&table, "PressureDrop", SVE_AT_POINTS)->values;
    printf("At %.1f s the drop is %.4f Pa; exact: %.4f Pa.\n", sve_series_time(series, row), drops[row],
           exact);
    ok = ok && fabs(drops[row] / exact - 1) < 1e-3;
  }
  sve_data_release(&table);
  sve_series_destroy(series);
  sve_settings_destroy(settings);
  sve_context_destroy(context);
  return ok ? 0 : 1;
}
