#include "vtkSVEPrepareVelocity.h"

#include "Common/Context.h"
#include "Convert/Input.h"
#include "Convert/Leaves.h"
#include "Convert/Output.h"

#include <sve/prepare.h>

#include <vtkDataSet.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVEPrepareVelocity);

int vtkSVEPrepareVelocity::RequestData(vtkInformation*, vtkInformationVector** inputs,
                                       vtkInformationVector* outputs)
{
  vtkDataObject* output = vtkDataObject::GetData(outputs);
  sve::PassInput(vtkDataObject::GetData(inputs[0]), output);
  const sve::Context& context = this->GetContext();
  const sve::Data whole = sve::ToData(output);
  const auto settings =
      context.Create<sve::Handle<sve_settings, sve_settings_destroy>>(sve_settings_copy, this->GetSettings());
  context.Call(sve_prepare_choose_velocity, &whole, settings.get());
  // Leaf by leaf, since joined grids are a grid no more.
  const sve::Input view(output);
  const std::string name = sve_settings_text(settings.get(), "Velocity");
  const sve_location location = sve_settings_location(settings.get(), "Velocity");
  for (vtkDataSet* leaf : view.Leaves())
  {
    const sve::Data frame = sve::ToData(leaf);
    if (sve_data_array(&frame, name.c_str(), location) ||
        sve_data_array(&frame, name.substr(0, name.find(',')).c_str(), location))
    {
      sve::Data prepared;
      context.Call(sve_prepare_velocity, &frame, settings.get(), &prepared);
      sve::AddResults(prepared, leaf);
    }
  }
  return 1;
}
