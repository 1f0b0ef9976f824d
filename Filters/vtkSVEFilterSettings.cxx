// The part of vtkSVEFilter that passes values to the tool's settings.
#include "vtkSVEFilter.h"

#include "Common/Context.h"

#include <sve/settings.h>

#include <vtkDataObject.h>
#include <vtkInformation.h>

#include <algorithm>

void vtkSVEFilter::SetTool(const char* tool)
{
  sve_settings_destroy(this->ToolSettings);
  sve::Context().Call(sve_settings_create, tool, &this->ToolSettings);
}

template <typename Function, typename... Arguments>
void vtkSVEFilter::ChangeSettings(Function function, Arguments... arguments)
{
  try
  {
    const sve::Context context;
    const auto before = context.Create<sve::Handle<sve_settings, sve_settings_destroy>>(sve_settings_copy,
                                                                                        this->ToolSettings);
    context.Call(function, this->ToolSettings, arguments...);
    if (!sve_settings_equal(before.get(), this->ToolSettings))
    {
      this->Modified();
    }
  }
  catch (const std::exception& error)
  {
    vtkErrorMacro(<< error.what());
  }
}

void vtkSVEFilter::SetSetting(const char* name, const char* text)
{
  this->ChangeSettings(sve_settings_set, name, text);
}

void vtkSVEFilter::SetNumbers(const char* name, const std::vector<double>& numbers)
{
  this->ChangeSettings(sve_settings_set_numbers, name, static_cast<int>(numbers.size()), numbers.data());
}

void vtkSVEFilter::SetTyped(const char* name, const std::vector<double>& numbers)
{
  // The panels push every default, which must not overrule the record.
  if (std::equal(numbers.begin(), numbers.end(), sve_settings_numbers(nullptr, name)) &&
      !sve_settings_describe(this->ToolSettings, name))
  {
    return this->UnsetSetting(name);
  }
  const sve_setting* row = sve_settings_describe(this->ToolSettings, name);
  row&& std::equal(numbers.begin(), numbers.end(), row->defaults) ? this->UnsetSetting(name)
                                                                  : this->SetNumbers(name, numbers);
}

void vtkSVEFilter::SetSettingArray(const char* name, int fieldAssociation, const char* array)
{
  this->ChangeSettings(sve_settings_set_array, name, array,
                       fieldAssociation == vtkDataObject::FIELD_ASSOCIATION_CELLS ? SVE_AT_CELLS
                                                                                  : SVE_AT_POINTS);
}

void vtkSVEFilter::AppendToSetting(const char* name, double value)
{
  const double* present = this->GetSettingNumbers(name);
  std::vector<double> numbers(present, present + sve_settings_count(this->ToolSettings, name));
  numbers.push_back(value);
  this->SetNumbers(name, numbers);
}

void vtkSVEFilter::UnsetSetting(const char* name)
{
  if (sve_settings_is_set(this->ToolSettings, name))
  {
    sve_settings_unset(this->ToolSettings, name);
    this->Modified();
  }
}

const double* vtkSVEFilter::GetSettingNumbers(const char* name) const
{
  return sve_settings_numbers(this->ToolSettings, name);
}

const char* vtkSVEFilter::GetSettingText(const char* name) const
{
  return sve_settings_text(this->ToolSettings, name);
}

void vtkSVEFilter::SetInputArrayToProcess(int index, int port, int connection, int association,
                                          const char* name)
{
  this->Superclass::SetInputArrayToProcess(index, port, connection, association, name);
  constexpr std::pair<int, const char*> arrays[] = {
      {0, "Velocity"},  {0, "SourceMask"},     {1, "Mask"},     {2, "ViscosityArray"},
      {3, "BodyForce"}, {4, "ReynoldsStress"}, {5, "Pressure"}, {5, "Stress"}};
  for (const auto& [place, setting] : arrays)
  {
    if (place == index && sve_settings_describe(this->ToolSettings, setting))
    {
      this->SetSettingArray(setting, association, name);
    }
  }
}

void vtkSVEFilter::SetInputArrayToProcess(int index, vtkInformation* info)
{
  this->SetInputArrayToProcess(index, info->Get(INPUT_PORT()), info->Get(INPUT_CONNECTION()),
                               info->Get(vtkDataObject::FIELD_ASSOCIATION()),
                               info->Get(vtkDataObject::FIELD_NAME()));
}
