#include "vtkSVEVoxelMeasurement.h"

#include "Flow/Arrays.h"
#include "Measurement/MeanRecord.h"
#include "Measurement/Reconstruction.h"
#include "Measurement/WorldFields.h"

#include <sve/noise.h>

#include <vtkAlgorithmOutput.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkMatrix3x3.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <cmath>

vtkStandardNewMacro(vtkSVEVoxelMeasurement);

/** Each part is kept until a setting that it depends on changes; a new seed keeps the factor. */
struct vtkSVEVoxelMeasurement::Cache
{
  std::vector<double> GridKey, FactorKey, ReconstructionKey;
  sve::VoxelGrid Grid;
  std::optional<sve::VoxelSpace> Space;
  std::optional<sve::Reconstruction> Reverse;
};

namespace
{
using Pipeline = vtkStreamingDemandDrivenPipeline;
constexpr const char* ResultName = "MeasuredVelocity";

void ShapeImage(const sve::VoxelGrid& grid, vtkImageData* image)
{
  const auto& a = grid.Axes;
  image->SetDimensions(grid.Counts.data());
  image->SetOrigin(grid.FirstCenter.data());
  image->SetSpacing(grid.Size.data());
  image->SetDirectionMatrix(a[0][0], a[1][0], a[2][0], a[0][1], a[1][1], a[2][1], a[0][2], a[1][2], a[2][2]);
}

/** Makes the result what the filters downstream take as the velocity. */
void Announce(sve::Settings settings, sve_location location, vtkDataObject* output)
{
  const sve::Input result(output);
  for (vtkDataSet* leaf : result.Leaves())
  {
    for (const sve_location place : {SVE_AT_POINTS, SVE_AT_CELLS})
    {
      sve::Attributes(leaf, place)->SetActiveAttribute(-1, vtkDataSetAttributes::VECTORS);
    }
    sve::Attributes(leaf, location)->SetActiveVectors(ResultName);
  }
  settings.Velocity = {ResultName, location == SVE_AT_CELLS};
  settings.Record(output);
}

/** Adds a field in world axes at the Domain's samples to a copy of `data`. */
void WriteOnDomain(const sve::Domain& domain, const std::vector<double>& velocity, double misfit,
                   sve_location location, vtkDataObject* data, vtkDataObject* output)
{
  sve::CopyForResults(data, output);
  sve::AddAtSamples(domain, ResultName, velocity, location, output);
  output->GetFieldData()->AddArray(sve::MakeArray("Misfit", 1, {misfit}));
}
} // namespace

vtkSVEVoxelMeasurement::vtkSVEVoxelMeasurement() : Kept(std::make_unique<Cache>())
{
  this->SetNumberOfInputPorts(2);
}

vtkSVEVoxelMeasurement::~vtkSVEVoxelMeasurement() = default;

int vtkSVEVoxelMeasurement::FillInputPortInformation(int port, vtkInformation* info)
{
  info->Set(vtkAlgorithm::INPUT_IS_OPTIONAL(), port == 1);
  return this->Superclass::FillInputPortInformation(port, info);
}

int vtkSVEVoxelMeasurement::FillOutputPortInformation(int, vtkInformation* info)
{
  info->Set(vtkDataObject::DATA_TYPE_NAME(), "vtkDataObject");
  return 1;
}

int vtkSVEVoxelMeasurement::RequestDataObject(vtkInformation* request, vtkInformationVector** inputs,
                                              vtkInformationVector* outputs)
{
  if (vtkDataObject* model = vtkDataObject::GetData(inputs[this->GetNumberOfInputConnections(1)]))
  {
    this->SetOutputType(this->GivesImage() ? "vtkImageData" : model->GetClassName());
  }
  return this->Superclass::RequestDataObject(request, inputs, outputs);
}

int vtkSVEVoxelMeasurement::RequestInformation(vtkInformation* request, vtkInformationVector** inputs,
                                               vtkInformationVector* outputs)
{
  vtkInformation* info = outputs->GetInformationObject(0);
  vtkInformation* model = inputs[this->GetNumberOfInputConnections(1)]->GetInformationObject(0);
  info->CopyEntry(model, Pipeline::WHOLE_EXTENT());
  for (auto* key : {vtkDataObject::ORIGIN(), vtkDataObject::SPACING(), vtkDataObject::DIRECTION()})
  {
    info->CopyEntry(model, key);
  }
  if (!this->GivesImage())
  {
    return this->Superclass::RequestInformation(request, inputs, outputs);
  }
  // Writers and viewers ask for an image's extent before its data, and it follows from the input's bounds.
  vtkNew<vtkImageData> image;
  this->OnlyPlanning = true;
  try
  {
    this->PlanImage(inputs, image,
                    [&](vtkInformationVector** whole)
                    {
                      this->RequestData(request, whole, outputs);
                      ShapeImage(this->Kept->Grid, image);
                    });
  }
  catch (const std::exception&)
  {
    image->SetDimensions(1, 1, 1); // The request for the data meets the same fault, and reports it.
  }
  this->OnlyPlanning = false;
  info->Set(Pipeline::WHOLE_EXTENT(), image->GetExtent(), 6);
  info->Set(vtkDataObject::ORIGIN(), image->GetOrigin(), 3);
  info->Set(vtkDataObject::SPACING(), image->GetSpacing(), 3);
  info->Set(vtkDataObject::DIRECTION(), image->GetDirectionMatrix()->GetData(), 9);
  return this->Superclass::RequestInformation(request, inputs, outputs);
}

double vtkSVEVoxelMeasurement::Deviation() const
{
  const bool given = this->NoiseModel == DEVIATION;
  const double deviation =
      given ? this->NoiseLevel
            : sve_noise_deviation(this->NoiseModel == PAPER ? SVE_NOISE_PAPER : SVE_NOISE_PHASE_CONTRAST,
                                  this->VENC, this->SNR);
  if (!(deviation >= 0) || !std::isfinite(deviation) || (!given && !(this->VENC > 0)))
  {
    throw sve::Error(given ? "NoiseLevel must be finite, and 0 or more." : "VENC and SNR must be above 0.");
  }
  return deviation;
}

// A plane's data gets no noise across the plane.
void vtkSVEVoxelMeasurement::AddNoise(sve::Series& series, std::vector<double>& velocity) const
{
  const double deviation = this->Deviation();
  if (deviation == 0)
  {
    return;
  }
  const auto geometry = series.GetGeometry(series.Current());
  const int d = geometry->GetDomain().Dimension();
  std::vector<double> noise(velocity.size() / 3 * d);
  sve_noise_add(deviation, this->Seed, 0, series.Current(), static_cast<int64_t>(noise.size()), noise.data());
  for (size_t i = 0; 3 * i < velocity.size(); ++i)
  {
    const sve::Domain::Triple world = geometry->GetDomain().VectorToWorld(&noise[d * i]);
    std::transform(world.begin(), world.end(), &velocity[3 * i], &velocity[3 * i], std::plus<>());
  }
}

// The first frame fixes the grid: a scanner does not follow a moving mesh.
void vtkSVEVoxelMeasurement::PlanGrid(sve::Series& series)
{
  sve::VoxelLayout layout;
  std::copy_n(this->VoxelEdges, 3, layout.Size.begin());
  std::copy_n(this->VoxelCounts, 3, layout.Counts.begin());
  std::vector<double> key{static_cast<double>(series.Revision())};
  key.insert(key.end(), layout.Size.begin(), layout.Size.end());
  key.insert(key.end(), layout.Counts.begin(), layout.Counts.end());
  if (this->UseVoxelOrigin)
  {
    layout.Origin = {this->VoxelOrigin[0], this->VoxelOrigin[1], this->VoxelOrigin[2]};
    key.insert(key.end(), layout.Origin->begin(), layout.Origin->end());
  }
  Cache& kept = *this->Kept;
  if (key != kept.GridKey)
  {
    kept.Space.reset();
    kept.Grid = sve::VoxelGrid::Around(this->GetContext(), sve::Input(series.GetFrame(0)->Data),
                                       series.GetGeometry(0)->GetDomain(),
                                       series.GetSettings().LengthFactor(), layout);
    kept.GridKey = key;
  }
}

/** The current frame's noisy voxel means. */
std::vector<double> vtkSVEVoxelMeasurement::Measure(sve::Series& series)
{
  this->PlanGrid(series);
  Cache& kept = *this->Kept;
  const auto domain = series.GetGeometry(series.Current())->ShareDomain();
  if (!kept.Space || &kept.Space->GetDomain() != domain.get())
  {
    kept.Space.emplace(this->GetContext(), domain,
                       sve::LocationOnMesh(*domain, series.GetFrame(series.Current())->Velocity.Location),
                       kept.Grid.InMesh(*domain, series.GetSettings().LengthFactor()));
  }
  const sve::Field velocity = sve::WithThreeComponents(series.GetFrame(series.Current())->Velocity);
  std::vector<double> means =
      kept.Space->Means(domain->Gather(velocity, sve::Quantity::Scalar, kept.Space->GetLocation()),
                        static_cast<sve_mean_kind>(this->Average));
  this->AddNoise(series, means);
  return means;
}

void vtkSVEVoxelMeasurement::WriteImage(sve::Series& series, vtkDataObject* output)
{
  const std::vector<double> means = this->Measure(series);
  const sve::VoxelSpace& space = *this->Kept->Space;
  auto* image = vtkImageData::SafeDownCast(output);
  ShapeImage(this->Kept->Grid, image);
  vtkPointData* arrays = image->GetPointData();
  arrays->AddArray(sve::MakeArray(ResultName, 3, means));
  arrays->SetScalars(
      sve::MakeArray("FluidFraction", 1, {space.Fractions(), space.Fractions() + space.Count()}));

  // The other arrays that the record names, and that an estimator would need.
  sve::Settings settings = series.GetSettings();
  const auto frame = series.GetFrame(series.Current());
  for (sve::ArrayChoice* choice : {&settings.BodyForce, &settings.ViscosityArray, &settings.ReynoldsStress})
  {
    const sve_location location = choice->OnCells ? SVE_AT_CELLS : SVE_AT_POINTS;
    if (*choice && sve::Input(frame->Data).Has(location, choice->Name))
    {
      const sve::Field field = sve::Input(frame->Data).Read(location, choice->Name);
      const std::vector<double> samples =
          space.GetDomain().Gather(field, sve::Quantity::Scalar, space.GetLocation());
      arrays->AddArray(
          sve::MakeArray(choice->Name.c_str(), field.Components, space.Means(samples, SVE_MEAN_OF_FLUID)));
    }
    choice->OnCells = false;
  }
  settings.Mask = {"FluidFraction"};
  settings.MaskThreshold = sve::Settings().MaskThreshold;
  settings.InvertMask = false;
  Announce(settings, SVE_AT_POINTS, output);
  sve::RecordWholeVoxelMeans(output, this->Average == SVE_MEAN_OF_VOXEL);
}

void vtkSVEVoxelMeasurement::WriteProjection(sve::Series& series, vtkDataObject* output)
{
  const std::vector<double> means = this->Measure(series);
  sve::VoxelSpace& space = *this->Kept->Space;
  sve_projection_options options{};
  options.kind = static_cast<sve_mean_kind>(this->Average);
  options.inexact = this->Deviation() > 0;
  options.length_scale = this->LengthScale * series.GetSettings().LengthFactor();
  const std::vector<double> key{1.0 * this->Average, 1.0 * options.inexact, options.length_scale};
  if (!space.IsFactored() || key != this->Kept->FactorKey)
  {
    space.Factor(this->GetContext(), options);
    this->Kept->FactorKey = key;
  }
  double misfit = 0;
  const std::vector<double> velocity = space.Fit(this->GetContext(), means, misfit);
  const auto frame = series.GetFrame(series.Current());
  WriteOnDomain(space.GetDomain(), velocity, misfit, frame->Velocity.Location, frame->Data, output);
  Announce(series.GetSettings(), frame->Velocity.Location, output);
}

void vtkSVEVoxelMeasurement::WriteSamples(sve::Series& series, vtkDataObject* output)
{
  const auto frame = series.GetFrame(series.Current());
  sve::Field velocity = sve::WithThreeComponents(frame->Velocity);
  this->AddNoise(series, velocity.Values);
  sve::CopyForResults(frame->Data, output);
  sve::AddArray(output, velocity.Location, sve::MakeArray(ResultName, 3, velocity.Values));
  Announce(series.GetSettings(), velocity.Location, output);
}

void vtkSVEVoxelMeasurement::WriteReconstruction(sve::Series& series, vtkDataObject* mesh,
                                                 vtkDataObject* output)
{
  if (this->Deviation() > 0)
  {
    throw sve::Error(
        "No noise is added on the way to a Mesh. Add it with another VoxelMeasurement before this one.");
  }
  const auto recorded = sve::RecordedWholeVoxelMeans(series.GetFrame(series.Current())->Data);
  const bool whole =
      this->Average == SVE_MEAN_OF_VOXEL || (this->UseRecordedSettings && recorded.value_or(false));
  const sve::Reconstruction::Options options{whole ? SVE_MEAN_OF_VOXEL : SVE_MEAN_OF_FLUID, this->NoSlip,
                                             static_cast<bool>(this->GetArrayChoice(MASK)),
                                             this->LengthScale};
  const std::vector<double> key{1.0 * whole, 1.0 * options.NoSlip, 1.0 * options.UseMask,
                                options.LengthScale};
  auto& reverse = this->Kept->Reverse;
  if (!reverse || key != this->Kept->ReconstructionKey || !reverse->Serves(series, sve::Input(mesh)))
  {
    reverse.emplace(this->GetContext(), series, sve::Input(mesh), options);
    this->Kept->ReconstructionKey = key;
  }
  double misfit = 0;
  const std::vector<double> velocity = reverse->Solve(this->GetContext(), series, misfit);
  WriteOnDomain(reverse->GetDomain(), velocity, misfit, SVE_AT_POINTS, mesh, output);
  sve::Settings settings = series.GetSettings();
  settings.Mask = settings.BodyForce = settings.ViscosityArray = settings.ReynoldsStress = {};
  Announce(settings, SVE_AT_POINTS, output);

  for (const std::string& warning : reverse->Warnings())
  {
    this->WarnOnce(warning, warning);
  }
}

void vtkSVEVoxelMeasurement::Execute(sve::Series& series, vtkInformationVector** inputs,
                                     vtkInformationVector* outputs)
{
  vtkDataObject* output = vtkDataObject::GetData(outputs);
  if (this->OnlyPlanning)
  {
    this->PlanGrid(series);
  }
  else if (vtkDataObject* mesh = vtkDataObject::GetData(inputs[1]))
  {
    this->WriteReconstruction(series, mesh, output);
  }
  else if (this->OutputMode == VOXEL_MEANS)
  {
    this->WriteImage(series, output);
  }
  else if (this->OutputMode == PROJECTION)
  {
    this->WriteProjection(series, output);
  }
  else
  {
    this->WriteSamples(series, output);
  }
}
