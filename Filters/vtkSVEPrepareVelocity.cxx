#include "vtkSVEPrepareVelocity.h"

#include "Common/Context.h"
#include "Convert/Input.h"
#include "Convert/Leaves.h"
#include "Convert/Output.h"
#include "Parallel/Feed.h"
#include "Pipeline/Upstream.h"

#include <sve/prepare.h>

#include <vtkDataSet.h>
#include <vtkInformation.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVEPrepareVelocity);

/** What the whole series has told about each leaf. Leaves go one by one, since joined grids are no grid. */
struct vtkSVEPrepareVelocity::Survey
{
  struct Leaf
  {
    sve::Upstream& Frames;
    size_t Index;
  };

  static sve_status ReadLeaf(sve_context* context, void* leaf, int64_t index, sve_data* frame)
  {
    try
    {
      const auto& [frames, place] = *static_cast<Leaf*>(leaf);
      const sve::Input view(frames.Read(index));
      if (place >= view.Leaves().size())
      {
        throw sve::Error("The blocks change in time. Turn UnwrapInTime and BackgroundPhase off.");
      }
      *frame = sve::ToData(view.Leaves()[place]);
      return SVE_OK;
    }
    catch (...)
    {
      return sve_context_fail(context, SVE_ERR_INPUT, sve::DescribeException().c_str());
    }
  }

  std::string Stamp;
  std::map<size_t, sve::Handle<sve_preparation, sve_preparation_destroy>> Leaves;
};

vtkSVEPrepareVelocity::vtkSVEPrepareVelocity() : Surveyed(std::make_unique<Survey>())
{
  this->SetTool("PrepareVelocity");
}

vtkSVEPrepareVelocity::~vtkSVEPrepareVelocity() = default;

int vtkSVEPrepareVelocity::RequestData(vtkInformation*, vtkInformationVector** inputs,
                                       vtkInformationVector* outputs)
{
  sve::Upstream upstream(this, this->GetFeed());
  const std::vector<double>& times = upstream.Times();
  const bool inTime = this->GetSettingNumber("BackgroundPhase") != 0 ||
                      (this->GetUndoAliasing() && this->GetSettingNumber("UnwrapInTime") != 0);
  vtkDataObject* output = vtkDataObject::GetData(outputs);
  sve::PassInput(inTime ? upstream.Read(upstream.Current()) : vtkDataObject::GetData(inputs[0]), output);
  const sve::Context& context = this->GetContext();
  const sve::Data whole = sve::ToData(output);
  const auto settings =
      context.Create<sve::Handle<sve_settings, sve_settings_destroy>>(sve_settings_copy, this->GetSettings());
  context.Call(sve_prepare_choose_velocity, &whole, settings.get());
  const sve::Input view(output);
  const std::string name = sve_settings_text(settings.get(), "Velocity");
  const sve_location location = sve_settings_location(settings.get(), "Velocity");
  const std::string stamp =
      sve::Text(upstream.Stamp(), ' ', this->GetMTime(), ' ', times.size(), ' ', name, location);
  if (stamp != this->Surveyed->Stamp)
  {
    *this->Surveyed = {stamp, {}};
  }
  for (size_t k = 0; k < view.Leaves().size(); ++k)
  {
    const sve::Data frame = sve::ToData(view.Leaves()[k]);
    if (!sve_data_array(&frame, name.c_str(), location) &&
        !sve_data_array(&frame, name.substr(0, name.find(',')).c_str(), location))
    {
      continue;
    }
    auto& preparation = this->Surveyed->Leaves[k];
    if (!preparation)
    {
      Survey::Leaf leaf{upstream, k};
      const sve_source source{static_cast<int64_t>(times.size()), nullptr, &leaf, Survey::ReadLeaf, 0};
      preparation = context.Create<sve::Handle<sve_preparation, sve_preparation_destroy>>(
          sve_preparation_create, &source, settings.get());
    }
    sve::Data prepared;
    context.Call(sve_preparation_apply, preparation.get(), upstream.Current(), &frame, &prepared);
    sve::AddResults(prepared, view.Leaves()[k]);
  }
  if (inTime && times.size() > 1)
  {
    output->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(), times[upstream.Current()]);
  }
  return 1;
}
