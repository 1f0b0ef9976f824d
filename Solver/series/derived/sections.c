/* The places between which drops are taken. */
#include "series/derived/derived.h"

#include "derived/sections/section.h"

#include <string.h>

static void finish(void *object)
{
  sve_sections *sections = object;
  for (int k = 0; k < sections->count; ++k)
    sve_section_destroy(sections->places[k]);
  sve_drop(sections->domain);
}

/* Names the place that has failed, and says where the fluid nearest to it is. */
static sve_status explain(sve_context *context, sve_status status, const sve_domain *domain, const char *name,
                          vec3 x)
{
  if (status != SVE_ERR_INPUT)
    return status;
  const double *centers = sve_mesh_positions(domain->mesh, SVE_AT_CELLS);
  vec3 nearest = vec3_load(domain->dimension, centers, 0);
  for (int64_t cell = 1; cell < sve_mesh_count(domain->mesh, SVE_AT_CELLS); ++cell) {
    const vec3 center = vec3_load(domain->dimension, centers, cell);
    nearest = vec3_norm(vec3_sub(center, x)) < vec3_norm(vec3_sub(nearest, x)) ? center : nearest;
  }
  nearest = sve_position_to_world(domain, nearest);
  char text[SVE_MESSAGE_SIZE] = "";
  sve_append(text, sizeof text, "%s: %s The nearest fluid is at %g, %g, %g.", name,
             sve_context_message(context), nearest.at[0], nearest.at[1], nearest.at[2]);
  return sve_context_fail(context, status, text);
}

static sve_status add_plane(sve_call *call, const sve_domain *domain, int k, sve_section **section)
{
  const double parallel = 1e-12; /* The squared sine below which the plane is the data's own. */
  const vec3 origin = sve_settings_vector(call->series->settings, k ? "SecondOrigin" : "FirstOrigin");
  const vec3 normal = sve_settings_vector(call->series->settings, k ? "SecondNormal" : "FirstNormal");
  vec3 start = origin, direction = sve_vector_to_mesh(domain, normal);
  const vec3 in_plane = sve_vector_to_world(domain, direction);
  const double squared = vec3_dot(in_plane, in_plane);
  if (squared <= parallel * vec3_dot(normal, normal))
    direction = (vec3){{0}};
  else if (domain->dimension ==
           2) { /* Slide the origin within the user's plane until it lies in the data's. */
    const vec3 foot = sve_position_to_world(domain, sve_position_to_mesh(domain, origin));
    start = vec3_add(start, (vec3_dot(origin, normal) - vec3_dot(foot, normal)) / squared, in_plane);
  }
  start = sve_position_to_mesh(domain, start);
  return explain(call->context,
                 sve_section_create_plane(call->context, domain->mesh, start.at, direction.at, section),
                 domain, k ? "Second plane" : "First plane", start);
}

static sve_status add_sphere(sve_call *call, const sve_domain *domain, int k, sve_section **section)
{
  const vec3 center = sve_position_to_mesh(
      domain, sve_settings_vector(call->series->settings, k ? "SecondCenter" : "FirstCenter"));
  const double radius = sve_number(call, k ? "SecondRadius" : "FirstRadius") * call->series->unit.length;
  return explain(call->context,
                 sve_section_create_sphere(call->context, domain->mesh, center.at, radius, section), domain,
                 k ? "Second sphere" : "First sphere", center);
}

static bool coincide(const sve_settings *settings, const char *first, const char *second)
{
  return vec3_norm(vec3_sub(sve_settings_vector(settings, first), sve_settings_vector(settings, second))) ==
         0;
}

static sve_status create(sve_call *call, int64_t index, sve_sections **result)
{
  const sve_settings *settings = call->series->settings;
  const int between = (int)sve_number(call, "Between");
  if (between == SVE_BETWEEN_PLANES && coincide(settings, "FirstOrigin", "SecondOrigin"))
    return sve_fail(call->context, SVE_ERR_INPUT,
                    "The two planes have one origin. Set FirstOrigin and SecondOrigin.");
  if (between == SVE_BETWEEN_SPHERES && coincide(settings, "FirstCenter", "SecondCenter"))
    return sve_fail(call->context, SVE_ERR_INPUT,
                    "The two spheres have one center. Set FirstCenter and SecondCenter.");
  sve_series_frame *frame;
  sve_layout *layout;
  sve_patches *patches = NULL;
  if (between == SVE_BETWEEN_OPENINGS)
    SVE_TRY(sve_get_patches(call, index, &patches));
  SVE_TRY(sve_get_layout(call, index, &frame, &layout));
  sve_sections *sections = *result = sve_call_create(call, sizeof *sections, finish);
  if (!sections)
    return SVE_ERR_MEMORY;
  const sve_domain *domain = sections->domain = sve_share(layout->domain);
  const int count = patches ? patches->n_openings : 2;
  sections->places = SVE_TAKE(&sections->shared.pool, count, sve_section *);
  SVE_TRY(sve_pool_check(call->context, &sections->shared.pool));
  sections->count = count;
  if (patches)
    return sve_section_create_patches(call->context, domain->mesh, patches->ids, SVE_INLET, count,
                                      sections->places);
  for (int k = 0; k < count; ++k)
    SVE_TRY((between == SVE_BETWEEN_PLANES ? add_plane : add_sphere)(call, domain, k, &sections->places[k]));
  return SVE_OK;
}

bool sve_is_connected(const sve_sections *sections, int k)
{
  const sve_section *first = sections->places[0], *other = sections->places[k];
  return first && other && sve_section_region(other) >= 0 &&
         sve_section_region(other) == sve_section_region(first);
}

static sve_status check(sve_call *call, int64_t index, const sve_sections *sections)
{
  if (sections->count < 2)
    return sve_fail(
        call->context, SVE_ERR_INPUT,
        "A drop needs an inlet and an outlet, but the flow has %s. Check the Mask, give a LabelledSurface, "
        "or use PressureDrop between planes or spheres.",
        sections->count ? "only one opening" : "no opening");
  if (sections->places[0] && sections->places[1] && !sve_is_connected(sections, 1))
    return sve_fail(
        call->context, SVE_ERR_INPUT,
        "The two ends of the drop lie in disconnected regions of the fluid, whose pressures have no common "
        "level. Mend the Mask so that it joins them or keeps one vessel, or put two planes in one region.");
  for (int k = 0; k < sections->count; ++k)
    if (!sections->places[k])
      SVE_TRY(sve_warn(call->context, "missing opening", index,
                       "The mask changes, and some frames lack an opening: its values are NaN there."));
    else if (sections->places[0] && !sve_is_connected(sections, k))
      SVE_TRY(sve_warn(call->context, "disconnected opening", index,
                       "Opening %d is disconnected from the inlet. The drop to any such opening is NaN.",
                       k + 1));
  return SVE_OK;
}

sve_status sve_update_sections(sve_call *call, int64_t index, const sve_domain *domain, sve_sections **kept)
{
  if (!*kept || (*kept)->domain != domain) {
    sve_sections *made = NULL;
    SVE_TRY(create(call, index, &made));
    SVE_REPLACE(*kept, sve_share(made));
  }
  return check(call, index, *kept);
}
