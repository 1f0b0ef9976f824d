#include "Flow/Settings.h"

#include "Common/Error.h"
#include "Domain/Input.h"
#include "Measurement/MeanRecord.h"

#include <vtkDataSet.h>
#include <vtkDoubleArray.h>
#include <vtkFieldData.h>
#include <vtkNew.h>
#include <vtkSmartPointer.h>
#include <vtkStringArray.h>

#include <algorithm>
#include <cmath>

namespace sve
{
namespace
{
using Names = std::vector<std::string>;
using Triple = std::array<double, 3>;

/** A setting that is one of a list, and is recorded by its name there. */
struct Choice
{
  int Settings::*Member;
  Names Options;
};

/** Settings of one group only make sense together: if the user sets one, none is inherited. */
enum Group
{
  ALONE,
  VISCOSITY,
  NOT_INHERITED,
  GROUP_COUNT
};

template <typename Visitor>
void ForEachSetting(Visitor visit)
{
  using S = Settings;
  visit("Velocity", &S::Velocity, ALONE);
  visit("Mask", &S::Mask, ALONE);
  visit("MaskThreshold", &S::MaskThreshold, ALONE);
  visit("InvertMask", &S::InvertMask, ALONE);
  visit("LengthUnit", Choice{&S::LengthUnit, {"m", "cm", "mm", "um"}}, ALONE);
  visit("VelocityUnit", Choice{&S::VelocityUnit, {"m/s", "cm/s", "mm/s"}}, ALONE);
  visit("TimeUnit", Choice{&S::TimeUnit, {"s", "ms"}}, ALONE);
  visit("PressureUnit", Choice{&S::PressureUnit, {"Pa", "kPa", "mmHg"}}, ALONE);
  visit("Density", &S::Density, ALONE);
  visit("ViscosityModel",
        Choice{&S::ViscosityModel, {"Newtonian", "Array", "Carreau-Yasuda", "Power Law", "Casson"}},
        VISCOSITY);
  visit("Viscosity", &S::Viscosity, VISCOSITY);
  visit("ViscosityArray", &S::ViscosityArray, VISCOSITY);
  visit("ZeroShearViscosity", &S::ZeroShearViscosity, ALONE);
  visit("InfiniteShearViscosity", &S::InfiniteShearViscosity, ALONE);
  visit("RelaxationTime", &S::RelaxationTime, ALONE);
  visit("YasudaExponent", &S::YasudaExponent, ALONE);
  visit("CarreauIndex", &S::CarreauIndex, ALONE);
  visit("PowerLawConsistency", &S::PowerLawConsistency, ALONE);
  visit("PowerLawIndex", &S::PowerLawIndex, ALONE);
  visit("CassonViscosity", &S::CassonViscosity, ALONE);
  visit("YieldStress", &S::YieldStress, ALONE);
  visit("MinimumShearRate", &S::MinimumShearRate, ALONE);
  visit("TimeScheme",
        Choice{&S::TimeScheme, {"Central", "Central 4", "BDF1", "BDF2", "BDF2 Midpoint", "Steady"}}, ALONE);
  visit("TimeStep", &S::TimeStep, ALONE);
  visit("Periodic", &S::Periodic, ALONE);
  visit("BodyForce", &S::BodyForce, ALONE);
  visit("Gravity", &S::Gravity, ALONE);
  visit("ReynoldsStress", &S::ReynoldsStress, ALONE);
  visit("VoxelSize", &S::VoxelSize, NOT_INHERITED);
}

template <typename T>
T Settings::*MemberOf(T Settings::*member)
{
  return member;
}

int Settings::*MemberOf(const Choice& choice)
{
  return choice.Member;
}

std::string RecordName(const char* property)
{
  return Text("SVE_", property);
}

template <typename Array, typename List>
vtkSmartPointer<vtkAbstractArray> ToArray(const List& values)
{
  vtkNew<Array> array;
  for (const auto& value : values)
  {
    array->InsertNextValue(value);
  }
  return array;
}

template <typename Setting>
vtkSmartPointer<vtkAbstractArray> Encode(const Settings& settings, const Setting& setting)
{
  const auto& value = settings.*MemberOf(setting);
  using Value = std::decay_t<decltype(value)>;
  if constexpr (std::is_same_v<Setting, Choice>)
  {
    return ToArray<vtkStringArray>(Names{setting.Options.at(value)});
  }
  else if constexpr (std::is_same_v<Value, ArrayChoice>)
  {
    return ToArray<vtkStringArray>(Names{value.OnCells ? "CELLS" : "POINTS", value ? value.Name : "None"});
  }
  else if constexpr (std::is_same_v<Value, Triple>)
  {
    return ToArray<vtkDoubleArray>(value);
  }
  else
  {
    return ToArray<vtkDoubleArray>(std::array{static_cast<double>(value)});
  }
}

/** A record that another program has mangled gives values that Check() refuses. */
template <typename Setting>
void Decode(vtkAbstractArray* array, const Setting& setting, Settings& settings)
{
  const auto at = [&](int i)
  { return i < array->GetNumberOfValues() ? array->GetVariantValue(i) : vtkVariant(NAN); };
  auto& value = settings.*MemberOf(setting);
  using Value = std::decay_t<decltype(value)>;
  if constexpr (std::is_same_v<Setting, Choice>)
  {
    const Names& options = setting.Options;
    value = static_cast<int>(std::find(options.begin(), options.end(), at(0).ToString()) - options.begin());
  }
  else if constexpr (std::is_same_v<Value, ArrayChoice>)
  {
    const std::string name = at(1).ToString();
    value = {name == "None" ? "" : name, at(0).ToString() == "CELLS"};
  }
  else if constexpr (std::is_same_v<Value, Triple>)
  {
    value = {at(0).ToDouble(), at(1).ToDouble(), at(2).ToDouble()};
  }
  else
  {
    value = static_cast<Value>(at(0).ToDouble());
  }
}

std::vector<vtkFieldData*> FieldDataOf(vtkDataObject* data)
{
  std::vector<vtkFieldData*> all{data->GetFieldData()};
  const Input input(data);
  for (vtkDataSet* leaf : input.Leaves())
  {
    all.push_back(leaf->GetFieldData());
  }
  return all;
}

template <typename Setting>
void CheckSetting(const char* property, const Setting& setting, const Settings& settings)
{
  const auto& value = settings.*MemberOf(setting);
  using Value = std::decay_t<decltype(value)>;
  bool valid = true;
  if constexpr (std::is_same_v<Setting, Choice>)
  {
    if (value < 0 || value >= static_cast<int>(setting.Options.size()))
    {
      throw Error(property, " is none of its choices. Pick one from the list.");
    }
  }
  else if constexpr (std::is_same_v<Value, Triple>)
  {
    valid = std::isfinite(value[0] + value[1] + value[2]);
  }
  else if constexpr (std::is_same_v<Value, double>)
  {
    valid = std::isfinite(value);
  }
  if (!valid)
  {
    throw Error(property, " is not a finite number. Give one.");
  }
}
} // namespace

double Settings::LengthFactor() const
{
  return std::array{1.0, 1e-2, 1e-3, 1e-6}.at(this->LengthUnit);
}

double Settings::VelocityFactor() const
{
  return std::array{1.0, 1e-2, 1e-3}.at(this->VelocityUnit);
}

double Settings::TimeFactor() const
{
  return std::array{1.0, 1e-3}.at(this->TimeUnit);
}

double Settings::PressureFactor() const
{
  return std::array{1.0, 1e3, 133.322387415}.at(this->PressureUnit);
}

void Settings::Check() const
{
  ForEachSetting([&](const char* property, const auto& setting, Group)
                 { CheckSetting(property, setting, *this); });
  if (this->TimeStep < 0)
  {
    throw Error("TimeStep is ", this->TimeStep, ". Give the time between frames, or 0 for the data's times.");
  }
  if (*std::min_element(this->VoxelSize.begin(), this->VoxelSize.end()) < 0)
  {
    throw Error("VoxelSize is negative. Give the voxel's edges, or 0 0 0 for no projection.");
  }
}

void Settings::Record(vtkDataObject* output) const
{
  const std::vector<vtkFieldData*> places = FieldDataOf(output);
  ForEachSetting(
      [&](const char* property, const auto& setting, Group)
      {
        const auto array = Encode(*this, setting);
        array->SetName(RecordName(property).c_str());
        for (vtkFieldData* place : places)
        {
          place->AddArray(array);
        }
      });
}

void Settings::Inherit(vtkDataObject* input)
{
  const std::vector<vtkFieldData*> places = FieldDataOf(input);
  const auto record = std::find_if(places.begin(), places.end(),
                                   [](vtkFieldData* place)
                                   { return place && place->HasArray(RecordName("Velocity").c_str()); });
  if (record == places.end())
  {
    return;
  }
  const Settings given = *this;
  const auto isSet = [&](const auto& setting)
  { return !(given.*MemberOf(setting) == Settings().*MemberOf(setting)); };
  std::array<bool, GROUP_COUNT> overruled{};
  overruled[NOT_INHERITED] = true;
  ForEachSetting([&](const char*, const auto& setting, Group group)
                 { overruled[group] |= group != ALONE && isSet(setting); });
  ForEachSetting(
      [&](const char* property, const auto& setting, Group group)
      {
        vtkAbstractArray* array = (*record)->GetAbstractArray(RecordName(property).c_str());
        if (array && !overruled[group] && !isSet(setting))
        {
          Decode(array, setting, *this);
        }
      });
  // The threshold and polarity of the recorded mask say nothing about another one.
  if (given.Mask)
  {
    this->MaskThreshold = given.MaskThreshold;
    this->InvertMask = given.InvertMask;
  }
}

std::string Settings::IgnoredRecord(vtkDataObject* input) const
{
  Settings recorded = *this;
  recorded.Inherit(input);
  // These are a free choice. So is the mask of fluid means and point samples, whose solid is NaN.
  recorded.PressureUnit = this->PressureUnit;
  recorded.TimeScheme = this->TimeScheme;
  recorded.Periodic = this->Periodic;
  if (recorded.Mask.Name == "FluidFraction" && !RecordedWholeVoxelMeans(input).value_or(true))
  {
    recorded.Mask = this->Mask;
  }
  std::string list;
  ForEachSetting(
      [&](const char* property, const auto& setting, Group)
      {
        if (!(recorded.*MemberOf(setting) == this->*MemberOf(setting)))
        {
          list += Text(list.empty() ? "" : ", ", property);
        }
      });
  return list;
}

} // namespace sve
