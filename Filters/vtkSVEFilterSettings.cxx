// The part of vtkSVEFilter that passes values to the tool's settings.
#include "vtkSVEFilter.h"

#include "Common/Context.h"
#include "Convert/Input.h"

#include <sve/settings.h>

#include <vtkCompositeDataSet.h>
#include <vtkDoubleArray.h>
#include <vtkFieldData.h>
#include <vtkInformation.h>
#include <vtkPolyData.h>

#include <cmath>

namespace
{
using SettingsCopy = sve::Handle<sve_settings, sve_settings_destroy>;
}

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
    const auto before = context.Create<SettingsCopy>(sve_settings_copy, this->ToolSettings);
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

void vtkSVEFilter::SetTyped(const char* name, const std::vector<double>& numbers)
{
  this->ChangeSettings(sve_settings_set_numbers, name, static_cast<int>(numbers.size()), numbers.data());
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
  this->SetTyped(name, numbers);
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

void vtkSVEFilter::SetPanelArray(const char* name, int index, int port, int connection, int association,
                                 const char* array)
{
  // ParaView converts an array that the pipeline knows of, if asked to; 5.11 aborts on arrays of two inputs.
  if (port == 0)
  {
    this->Superclass::SetInputArrayToProcess(index, port, connection, association, array);
  }
  this->SetSettingArray(name, association, array);
}

vtkDoubleArray* vtkSVEFilter::GetSettingsInUse()
{
  this->InUse->Reset();
  vtkDataObject* input =
      this->GetTotalNumberOfInputConnections() > 0 ? this->GetInputDataObject(0, 0) : nullptr;
  const std::vector<vtkDataSet*> leaves = vtkCompositeDataSet::GetDataSets(input);
  try
  {
    const sve::Context context;
    const auto settings = context.Create<SettingsCopy>(sve_settings_copy, this->ToolSettings);
    context.Call(sve_settings_apply_preset, settings.get());
    if (!leaves.empty() && this->GetSettingNumber("UseRecordedSettings") != 0)
    {
      vtkNew<vtkPolyData> notes; // Spares the conversion of the cells.
      notes->SetFieldData(
          (input->GetFieldData()->HasArray("SVE_Velocity") ? input : leaves[0])->GetFieldData());
      const sve::Data record = sve::ToData(notes);
      context.Call(sve_settings_inherit, settings.get(), &record);
    }
    for (int k = 0; const sve_setting* row = sve_tool_setting(sve_settings_tool(settings.get()), k); ++k)
    {
      for (int i = 0; row->record >= SVE_INHERITED && row->type != SVE_SETTING_ARRAY && i < row->count; ++i)
      {
        const double number = sve_settings_numbers(settings.get(), row->name)[i];
        this->InUse->InsertNextValue(std::isnan(number) ? row->defaults[i] : number);
      }
    }
  }
  catch (const std::exception& error)
  {
    vtkErrorMacro(<< error.what());
  }
  return this->InUse;
}
