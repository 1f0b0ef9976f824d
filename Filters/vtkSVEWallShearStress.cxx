#include "vtkSVEWallShearStress.h"

#include "Wall/WallSeries.h"

#include <vtkDemandDrivenPipeline.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVEWallShearStress);

vtkSVEWallShearStress::vtkSVEWallShearStress()
{
  this->SetNumberOfInputPorts(2);
  this->SetOutputType("vtkPolyData");
}

vtkSVEWallShearStress::~vtkSVEWallShearStress() = default;

int vtkSVEWallShearStress::FillInputPortInformation(int port, vtkInformation* info)
{
  if (port == 1)
  {
    info->Set(vtkAlgorithm::INPUT_IS_OPTIONAL(), 1);
  }
  return this->Superclass::FillInputPortInformation(port, info);
}

void vtkSVEWallShearStress::Execute(sve::Series& series, vtkInformationVector** inputs,
                                    vtkInformationVector* outputs)
{
  if (this->Method < VELOCITY_FIT || this->Method > RECOVERED_TRACTION || this->Sampling < 0 ||
      this->Sampling > SVE_VOXEL_MEANS || this->WallMotion < 0 || this->WallMotion > SVE_WALL_MOVING)
  {
    throw sve::Error("Method, Sampling or WallMotion is none of its choices. Pick one from the list.");
  }
  vtkDataObject* surface =
      inputs[1]->GetNumberOfInformationObjects() > 0 ? vtkDataObject::GetData(inputs[1]) : nullptr;
  const vtkMTimeType revision =
      std::max(vtkDemandDrivenPipeline::SafeDownCast(this->GetExecutive())->GetPipelineMTime(),
               surface ? surface->GetMTime() : 0);
  if (!this->Walls || !this->Walls->Serves(revision))
  {
    sve::WallChoices choices;
    choices.FromTraction = this->Method == RECOVERED_TRACTION;
    choices.Sampling = static_cast<sve_sampling>(this->Sampling);
    choices.Motion = static_cast<sve_wall_motion>(this->WallMotion);
    choices.Surface = surface ? sve::MergedSurface(surface) : nullptr;
    this->Walls = std::make_unique<sve::WallSeries>(this->GetContext(), series, choices, revision);
  }
  const auto progress = [this](double fraction) { this->ReportProgress("Averaging over time", fraction); };
  vtkPolyData::GetData(outputs)->ShallowCopy(this->Walls->Result(progress));
  for (const sve::Finding& finding : this->Walls->Doubts())
  {
    this->WarnOnce(finding.Topic, finding.Text);
  }
}
