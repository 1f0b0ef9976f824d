#include "Flow/Arrays.h"

#include "Common/Error.h"

#include <vtksys/SystemTools.hxx>

#include <algorithm>
#include <set>

namespace sve
{
namespace
{
using Choices = std::vector<ArrayChoice>;

/** Lower case, without spaces, underscores or a unit in brackets: "Velocity_X [m/s]" is "velocityx". */
std::string Simplified(const std::string& name)
{
  std::string simple = vtksys::SystemTools::LowerCase(name.substr(0, name.find_first_of("[(")));
  simple.erase(std::remove_if(simple.begin(), simple.end(),
                              [](char c) { return std::string(" _-:.").find(c) != std::string::npos; }),
               simple.end());
  return simple;
}

ArrayChoice ChoiceOf(const ArrayInfo& array)
{
  return {array.Name, array.Location == SVE_AT_CELLS};
}

template <typename Predicate>
Choices Select(const std::vector<ArrayInfo>& arrays, Predicate wanted)
{
  Choices choices;
  for (const ArrayInfo& array : arrays)
  {
    if (wanted(array))
    {
      choices.push_back(ChoiceOf(array));
    }
  }
  return choices;
}

std::string Listed(const Choices& choices)
{
  std::string list;
  for (const ArrayChoice& choice : choices)
  {
    list += Text(list.empty() ? "'" : ", '", choice.Name, choice.OnCells ? "' (cells)" : "' (points)");
  }
  return list.empty() ? "none" : list;
}

std::string ListedArrays(const Input& input)
{
  return Listed(Select(input.Arrays(), [](const ArrayInfo&) { return true; }));
}

bool IsVector(const ArrayInfo& array)
{
  static const std::set<std::string> others = {"normals",   "tcoords",    "texturecoordinates",
                                               "vorticity", "correction", "correctedvelocity",
                                               "bodyforce"};
  return (array.Components == 2 || array.Components == 3) && !others.count(Simplified(array.Name));
}

bool HasUsualName(const ArrayInfo& array)
{
  static const std::set<std::string> usual = {"velocity",        "velocities",      "vel", "u", "v", "uvw",
                                              "velocityvectors", "measuredvelocity"};
  return IsVector(array) && usual.count(Simplified(array.Name));
}

Choices FindScalarSets(const std::vector<ArrayInfo>& arrays)
{
  static const std::vector<std::array<const char*, 3>> spellings = {{"u", "v", "w"},
                                                                    {"ux", "uy", "uz"},
                                                                    {"vx", "vy", "vz"},
                                                                    {"velx", "vely", "velz"},
                                                                    {"velocityx", "velocityy", "velocityz"},
                                                                    {"xvelocity", "yvelocity", "zvelocity"},
                                                                    {"velocity0", "velocity1", "velocity2"}};
  Choices sets;
  for (const sve_location location : {SVE_AT_POINTS, SVE_AT_CELLS})
  {
    for (const auto& spelling : spellings)
    {
      std::vector<std::string> names;
      for (const char* component : spelling)
      {
        const Choices found = Select(arrays,
                                     [&](const ArrayInfo& array) {
                                       return array.Location == location && array.Components == 1 &&
                                              Simplified(array.Name) == component;
                                     });
        if (found.size() != 1)
        {
          break;
        }
        names.push_back(found[0].Name);
      }
      if (names.size() >= 2)
      {
        sets.push_back({vtksys::SystemTools::Join(names, ","), location == SVE_AT_CELLS});
      }
    }
  }
  return sets;
}

/** Readers that offer one field on both cells and points, as OpenFOAM's does, have interpolated the latter.
 */
void DropInterpolatedTwin(Choices& choices)
{
  if (choices.size() == 2 && choices[0].Name == choices[1].Name)
  {
    choices = {{choices[0].Name, true}};
  }
}

bool Exists(const Input& input, const std::string& name)
{
  return input.Has(SVE_AT_POINTS, name) || input.Has(SVE_AT_CELLS, name);
}
} // namespace

Field ReadArray(const Input& input, const ArrayChoice& choice, const char* property,
                std::initializer_list<int> components)
{
  if (!Exists(input, choice.Name))
  {
    throw Error("The input has no array '", choice.Name, "' for ", property,
                ". Its arrays are: ", ListedArrays(input), ".");
  }
  // A script may give a name alone, which stands for points.
  const bool onCells =
      choice.OnCells ? input.Has(SVE_AT_CELLS, choice.Name) : !input.Has(SVE_AT_POINTS, choice.Name);
  Field field = input.Read(onCells ? SVE_AT_CELLS : SVE_AT_POINTS, choice.Name);
  if (std::find(components.begin(), components.end(), field.Components) == components.end())
  {
    std::string allowed;
    for (const int count : components)
    {
      allowed += Text(allowed.empty() ? "" : " or ", count);
    }
    throw Error(property, " needs an array whose number of components is ", allowed, ", but '", choice.Name,
                "' has ", field.Components, ". Choose another array.");
  }
  return field;
}

ArrayChoice FindVelocity(const Input& input)
{
  const std::vector<ArrayInfo> arrays = input.Arrays();
  const Choices vectors = Select(arrays, IsVector);
  const Choices active =
      Select(arrays, [](const ArrayInfo& array) { return IsVector(array) && array.ActiveVectors; });
  const Choices sets = FindScalarSets(arrays);
  const Choices usual = Select(arrays, HasUsualName);
  for (Choices candidates :
       {active, usual, usual.empty() ? sets : Choices(), sets.empty() ? vectors : Choices()})
  {
    DropInterpolatedTwin(candidates);
    if (candidates.size() == 1)
    {
      return candidates[0];
    }
  }
  Choices all = vectors;
  all.insert(all.end(), sets.begin(), sets.end());
  if (all.empty())
  {
    throw Error("No velocity was found. Velocity needs an array of 2 or 3 components, or scalars u, v and w; "
                "the input's arrays are: ",
                ListedArrays(input), ".");
  }
  throw Error("The velocity is ambiguous. Set Velocity to one of: ", Listed(all), ".");
}

Field ReadVelocity(const Input& input, const ArrayChoice& choice)
{
  const std::vector<std::string> names = vtksys::SystemTools::SplitString(choice.Name, ',');
  if (Exists(input, choice.Name) || names.size() < 2 || names.size() > 3)
  {
    return ReadArray(input, choice, "Velocity", {2, 3});
  }
  Field velocity;
  velocity.Components = static_cast<int>(names.size());
  for (size_t axis = 0; axis < names.size(); ++axis)
  {
    const Field component = ReadArray(input, {names[axis], choice.OnCells}, "Velocity", {1});
    if (axis > 0 && component.Location != velocity.Location)
    {
      throw Error("The Velocity components '", choice.Name,
                  "' are on both points and cells. Put them on one.");
    }
    velocity.Location = component.Location;
    velocity.Values.resize(component.Values.size() * names.size());
    for (size_t i = 0; i < component.Values.size(); ++i)
    {
      velocity.Values[i * names.size() + axis] = component.Values[i];
    }
  }
  return velocity;
}

} // namespace sve
