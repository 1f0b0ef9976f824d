#include "vtkSVEReferenceFlow.h"

#include "Common/Context.h"
#include "Flow/Settings.h"
#include "Measurement/MeanRecord.h"
#include "Reference/Grids.h"

#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkMath.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkUnstructuredGrid.h>

#include <cmath>

vtkStandardNewMacro(vtkSVEReferenceFlow);

namespace
{
using Pipeline = vtkStreamingDemandDrivenPipeline;

struct Fields
{
  std::vector<double> Velocity, Pressure, Stress, BodyForce, Fraction;

  /** A state in the solid becomes NaN. */
  void Add(const sve_reference_state& state, bool fluid = true, double velocityFactor = 1)
  {
    const auto keep = [&](double value) { return fluid ? value : NAN; };
    this->Pressure.push_back(keep(state.pressure));
    std::transform(state.stress, state.stress + 9, std::back_inserter(this->Stress), keep);
    for (int i = 0; i < 3; ++i)
    {
      this->Velocity.push_back(keep(velocityFactor * state.velocity[i]));
      this->BodyForce.push_back(keep(state.body_force[i]));
    }
  }

  /** The velocity's mean is over the whole voxel, the others' over its fluid. */
  void AddVoxel(const sve_reference_flow& flow, const double* center, const double* size, double time,
                bool means)
  {
    const double distance = sve_reference_flow_wall_distance(&flow, center);
    double fraction = distance > 0;
    sve_reference_state state{};
    if (means || std::abs(distance) < size[0])
    {
      state = sve_reference_flow_mean(&flow, center, size, time, &fraction);
    }
    if (!means && distance > 0)
    {
      state = sve_reference_flow_at(&flow, center, time);
    }
    this->Add(state, means ? fraction > 0 : distance > 0, means ? fraction : 1);
    this->Fraction.push_back(fraction);
  }
};

void RecordFluid(const sve_reference_flow& flow, vtkDataSet* output)
{
  sve::Settings settings;
  settings.Velocity.Name = "Velocity";
  settings.Density = flow.density;
  settings.Viscosity = flow.viscosity;
  settings.Periodic = flow.kind == SVE_FLOW_WOMERSLEY;
  settings.BodyForce.Name = flow.kind == SVE_FLOW_STOKES ? "BodyForce" : "";
  settings.Mask.Name = sve::RecordedWholeVoxelMeans(output).value_or(false) ? "FluidFraction" : "";
  settings.Record(output);
}
} // namespace

vtkSVEReferenceFlow::vtkSVEReferenceFlow()
{
  this->SetNumberOfInputPorts(0);
}

sve::ReferenceGrid vtkSVEReferenceFlow::CheckedGrid()
{
  sve_reference_flow flow{};
  flow.kind = static_cast<sve_reference_flow_kind>(this->Flow);
  flow.dimension = this->Flow == SVE_FLOW_BELTRAMI ? 3 : this->Dimension;
  flow.density = this->Density;
  flow.viscosity = this->Viscosity;
  flow.length = this->Length;
  flow.speed = this->Speed;
  flow.period = this->Period;
  std::copy_n(this->Axis, 3, flow.axis);
  this->GetContext().Call(sve_reference_flow_check, &flow);
  if (this->Resolution < 2 || !(this->AspectRatio > 0))
  {
    throw sve::Error("Resolution must be 2 or more, and AspectRatio above 0.");
  }
  if (this->NumberOfFrames < 1 || this->NumberOfFrames > 1000000)
  {
    throw sve::Error("NumberOfFrames is ", this->NumberOfFrames, ". Give 1 to 1000000.");
  }
  return {flow, this->Resolution, this->AspectRatio};
}

std::vector<double> vtkSVEReferenceFlow::Times() const
{
  // One period, or the time in which the velocity decays by a factor of e.
  const double diffusion = this->Density / this->Viscosity * std::pow(this->Length / vtkMath::Pi(), 2);
  const double span = this->Flow == SVE_FLOW_WOMERSLEY      ? this->Period
                      : this->Flow == SVE_FLOW_TAYLOR_GREEN ? diffusion / 8
                      : this->Flow == SVE_FLOW_BELTRAMI     ? diffusion
                                                            : 0;
  std::vector<double> times;
  for (int frame = 0; span > 0 && frame < this->NumberOfFrames; ++frame)
  {
    times.push_back(span * frame / this->NumberOfFrames);
  }
  return times;
}

int vtkSVEReferenceFlow::FillOutputPortInformation(int, vtkInformation* info)
{
  info->Set(vtkDataObject::DATA_TYPE_NAME(), "vtkDataSet");
  return 1;
}

int vtkSVEReferenceFlow::RequestDataObject(vtkInformation* request, vtkInformationVector** inputs,
                                           vtkInformationVector* outputs)
{
  this->SetOutputType(this->Grid == IMAGE ? "vtkImageData" : "vtkUnstructuredGrid");
  return this->Superclass::RequestDataObject(request, inputs, outputs);
}

int vtkSVEReferenceFlow::RequestInformation(vtkInformation*, vtkInformationVector**,
                                            vtkInformationVector* outputs)
{
  vtkInformation* info = outputs->GetInformationObject(0);
  info->Remove(Pipeline::WHOLE_EXTENT());
  info->Remove(Pipeline::TIME_STEPS());
  info->Remove(Pipeline::TIME_RANGE());
  const sve::ReferenceGrid grid = this->CheckedGrid();
  if (this->Grid == IMAGE)
  {
    const auto image = grid.Image();
    info->Set(Pipeline::WHOLE_EXTENT(), image->GetExtent(), 6);
    image->CopyInformationToPipeline(info);
  }
  const std::vector<double> times = this->Times();
  if (!times.empty())
  {
    const double range[2] = {times.front(), times.back()};
    info->Set(Pipeline::TIME_STEPS(), times.data(), static_cast<int>(times.size()));
    info->Set(Pipeline::TIME_RANGE(), range, 2);
  }
  return 1;
}

int vtkSVEReferenceFlow::RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  vtkInformation* info = outputs->GetInformationObject(0);
  const sve::ReferenceGrid grid = this->CheckedGrid();
  const bool timed = !this->Times().empty(), means = this->Sampling == VOXEL_MEANS;
  const double time =
      timed && info->Has(Pipeline::UPDATE_TIME_STEP()) ? info->Get(Pipeline::UPDATE_TIME_STEP()) : 0;
  vtkDataSet* output = vtkDataSet::GetData(info);
  auto* image = vtkImageData::SafeDownCast(output);
  output->CopyStructure(image ? vtkSmartPointer<vtkDataSet>(grid.Image())
                              : vtkSmartPointer<vtkDataSet>(grid.Mesh()));

  Fields fields;
  const vtkIdType count = output->GetNumberOfPoints();
  for (vtkIdType point = 0; point < count; ++point)
  {
    if (point % 16384 == 0)
    {
      this->ReportProgress("Sampling the flow", static_cast<double>(point) / static_cast<double>(count));
    }
    double x[3];
    output->GetPoint(point, x);
    if (image)
    {
      fields.AddVoxel(grid.Flow, x, image->GetSpacing(), time, means);
    }
    else
    {
      fields.Add(sve_reference_flow_at(&grid.Flow, x, time));
    }
  }

  vtkPointData* arrays = output->GetPointData();
  arrays->SetVectors(sve::MakeArray("Velocity", 3, fields.Velocity));
  arrays->SetScalars(sve::MakeArray("ExactPressure", 1, fields.Pressure));
  arrays->AddArray(sve::MakeArray("ExactStress", 9, fields.Stress));
  if (this->Flow == SVE_FLOW_STOKES)
  {
    arrays->AddArray(sve::MakeArray("BodyForce", 3, fields.BodyForce));
  }
  if (image && grid.IsDuct())
  {
    arrays->AddArray(sve::MakeArray("FluidFraction", 1, fields.Fraction));
    sve::RecordWholeVoxelMeans(output, means);
  }
  RecordFluid(grid.Flow, output);
  if (timed)
  {
    output->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(), time);
  }
  return 1;
}
