/* Where the sections lie: at the user's points, or evenly along each branch. */
#include "series/vessel/vessel.h"
#include "settings/settings.h"

#include <string.h>

enum { MOST_SECTIONS = 1000, NAME_SIZE = 128 };
static const char BLANKS[] = " \t\r\n";
/* In radii from the centre line. A point on the wall of an oval vessel is nearer than the first. */
static const double OUTSIDE = 1.5, FAR = 4;
static const double EVEN_SPACING = 4; /* In radii. */

static sve_station nearest_place(const sve_line *line, vec3 x)
{
  const sve_station *best = line->stations;
  double least = INFINITY, along = best->along;
  for (const sve_station *a = line->stations; a + 1 < line->stations + line->n_stations; ++a) {
    const vec3 step = vec3_sub(a[1].x, a->x);
    const double t = fmin(fmax(vec3_dot(vec3_sub(x, a->x), step) / vec3_dot(step, step), 0), 1);
    const double distance = vec3_distance(vec3_add(a->x, t, step), x);
    if (a[1].branch == a->branch && distance < least) {
      best = a;
      least = distance;
      along = a->along + t * (a[1].along - a->along);
    }
  }
  return sve_station_at(line, best->branch, along);
}

static bool is_clear(const sve_vessel *vessel, const sve_station *at)
{
  const sve_branch *branch = &vessel->line.branches[at->branch];
  const sve_station *first = &vessel->line.stations[branch->first];
  return vessel->clear[branch->first + lround((at->along - first->along) / (first[1].along - first->along))];
}

static sve_status add_section(sve_call *call, sve_vessel *vessel, const char *name, sve_station at)
{
  if (vessel->n_sections == MOST_SECTIONS)
    return sve_fail(call->context, SVE_ERR_INPUT,
                    "That gives more than %d sections. Raise SectionSpacing, which is in the length unit, or "
                    "name fewer.",
                    MOST_SECTIONS);
  for (int k = 0; k < vessel->n_sections; ++k)
    if (strcmp(vessel->names[k], name) == 0)
      return sve_fail(call->context, SVE_ERR_INPUT, "Two sections are called '%s'. Give each its own name.",
                      name);
  vessel->names[vessel->n_sections] = SVE_COPY(&call->pool, name, (int64_t)strlen(name) + 1, char);
  vessel->sections[vessel->n_sections++] = at;
  return sve_call_check(call);
}

static sve_status add_named(sve_call *call, sve_vessel *vessel, const char *name, vec3 point)
{
  const sve_station at = nearest_place(&vessel->line, sve_position_to_mesh(vessel->domain, point));
  const vec3 foot = sve_position_to_world(vessel->domain, at.x);
  const double distance = vec3_distance(foot, point), radius = at.radius / call->series->unit.length;
  const char *unit = sve_settings_text(call->series->settings, "LengthUnit");
  char text[SVE_MESSAGE_SIZE] = "";
  sve_append(text, sizeof text,
             "The point of the section '%s' lies %.3g %s from the centre line, where the radius is %.3g %s. "
             "The nearest whole section is at %.4g, %.4g, %.4g %s.",
             name, distance, unit, radius, unit, foot.at[0], foot.at[1], foot.at[2], unit);
  if (!(distance <= FAR * radius))
    return sve_fail(call->context, SVE_ERR_INPUT,
                    "%s Give a point in the vessel: check its unit and signs, and that the Mask holds that "
                    "vessel.",
                    text);
  const vec3 tangent = sve_vector_to_world(vessel->domain, at.tangent);
  if (distance > OUTSIDE * radius || fabs(vec3_dot(vec3_sub(point, foot), tangent)) > radius)
    SVE_TRY(sve_warn_by_text(call->context, "far section", SVE_NO_FRAME,
                             "%s It is taken there. Check that this is the vessel you mean.", text));
  if (!is_clear(vessel, &at))
    SVE_TRY(sve_warn_by_text(
        call->context, "section at branching", SVE_NO_FRAME,
        "The section '%s' opens into another vessel, as at a branching, so its area and wall shear are "
        "rough. "
        "Its flow is that of branch %d, from where that runs alone, if it does. Move the point along.",
        name, at.branch + 1));
  return add_section(call, vessel, name, at);
}

/* One NAME=X,Y,Z of `length` bytes, with no blanks before it. Returns how many numbers it has; 0 if it is
 * faulty. */
static int parse(const char *text, size_t length, char name[NAME_SIZE], vec3 *point)
{
  static const char between[] = ", \t\r\n", ends[] = ", \t\r\n;";
  size_t numbers = length;
  while (numbers > 0 && text[numbers - 1] != '=')
    --numbers;
  size_t letters = numbers - (numbers > 0);
  while (letters > 0 && strchr(BLANKS, text[letters - 1]))
    --letters;
  if (letters == 0 || letters >= NAME_SIZE)
    return 0;
  memcpy(name, text, letters);
  name[letters] = '\0';
  int count = 0;
  for (const char *word = text + numbers; (word += strspn(word, between)) < text + length;
       word += strcspn(word, ends))
    if (count == 3 || !sve_parse_setting_number(word, strcspn(word, ends), &point->at[count++]))
      return 0;
  return isfinite(vec3_norm(*point)) ? count : 0;
}

static sve_status add_all_named(sve_call *call, sve_vessel *vessel, const char *text)
{
  for (size_t length = 0; *(text += length + strspn(text + length, "; \t\r\n"));) {
    char name[NAME_SIZE];
    vec3 point = {{0, 0, sve_position_to_world(vessel->domain, (vec3){{0}}).at[2]}};
    length = strcspn(text, ";");
    const int n_given = parse(text, length, name, &point);
    if (n_given != 3 && (n_given != 2 || vessel->domain->dimension != 2))
      return sve_fail(
          call->context, SVE_ERR_INPUT,
          "Sections holds '%.*s'. Give NAME=X,Y,Z for each section, with a name of up to %d bytes, "
          "and semicolons between them.",
          (int)fmin((double)length, 2 * NAME_SIZE), text, NAME_SIZE - 1);
    SVE_TRY(add_named(call, vessel, name, point));
  }
  return SVE_OK;
}

static sve_status add_even(sve_call *call, sve_vessel *vessel, int b)
{
  const sve_branch *branch = &vessel->line.branches[b];
  double first = INFINITY, last = -INFINITY, radius = 0, n = 0;
  for (int k = branch->first; k < branch->first + branch->count; ++k)
    if (vessel->clear[k]) {
      first = fmin(first, vessel->line.stations[k].along);
      last = vessel->line.stations[k].along;
      radius += (vessel->line.stations[k].radius - radius) / ++n;
    }
  const double given = sve_number(call, "SectionSpacing") * call->series->unit.length;
  const double spacing = given > 0 ? given : EVEN_SPACING * radius;
  const double count = n > 0 ? fmin(fmax(round((last - first) / spacing), 1), 2 * MOST_SECTIONS) : 0;
  for (int k = 0, number = 0; k < count; ++k) {
    const sve_station at =
        sve_station_at(&vessel->line, b, (first + last) / 2 + (k - (count - 1) / 2) * spacing);
    if (!is_clear(vessel, &at))
      continue;
    char name[NAME_SIZE] = "";
    sve_append(name, sizeof name, "B%d_%d", b + 1, ++number);
    SVE_TRY(add_section(call, vessel, name, at));
  }
  return SVE_OK;
}

sve_status sve_place_sections(sve_call *call, sve_vessel *vessel)
{
  vessel->sections = SVE_TAKE(&call->pool, MOST_SECTIONS, sve_station);
  vessel->names = SVE_TAKE(&call->pool, MOST_SECTIONS, const char *);
  SVE_TRY(sve_call_check(call));
  SVE_TRY(add_all_named(call, vessel, sve_settings_text(call->series->settings, "Sections")));
  const bool named = vessel->n_sections > 0;
  for (int b = 0; !named && b < vessel->line.n_branches; ++b)
    SVE_TRY(add_even(call, vessel, b));
  return vessel->n_sections > 0
             ? SVE_OK
             : sve_fail(call->context, SVE_ERR_INPUT,
                        "No branch of the fluid runs alone for long enough to take a section. Choose a Mask "
                        "that holds a vessel, or name points in Sections.");
}

int sve_sector_of(const sve_vessel *vessel, int section, int n_sectors, vec3 offset)
{
  const vec3 normal = sve_vector_to_world(vessel->domain, vessel->sections[section].tangent);
  const vec3 axis = fabs(normal.at[0]) < sqrt(0.5) ? (vec3){{1, 0, 0}} : (vec3){{0, 1, 0}};
  const vec3 first = vessel->domain->dimension == 2 ? vec3_cross(sve_domain_axis(vessel->domain, 2), normal)
                                                    : vec3_normal_to(axis, normal);
  const double turns =
      atan2(vec3_dot(offset, vec3_cross(normal, first)), vec3_dot(offset, first)) / (2 * acos(-1));
  return (int)(lround(turns * n_sectors) + n_sectors) % n_sectors;
}
