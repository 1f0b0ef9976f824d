#include "vtkSVECompareFields.h"

#include "Common/Context.h"
#include "Common/MakeArray.h"
#include "Domain/Domain.h"
#include "Domain/Interpolation.h"
#include "Measurement/WorldFields.h"

#include <sve/statistics.h>

#include <vtkFieldData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkTable.h>

#include <cmath>
#include <functional>
#include <numeric>

vtkStandardNewMacro(vtkSVECompareFields);

namespace
{
/** The chosen array, or else the first that there is of `usual`, at `location` if it can be. */
sve::ArrayInfo Choose(const sve::Input& input, const sve::ArrayChoice& choice, const char* property,
                      std::vector<std::string> usual, sve_location location)
{
  if (choice)
  {
    usual = {choice.Name};
    location = choice.OnCells ? SVE_AT_CELLS : SVE_AT_POINTS;
  }
  for (const std::string& name : usual)
  {
    for (const sve_location place : {location, SVE_AT_POINTS, SVE_AT_CELLS})
    {
      if (input.Has(place, name))
      {
        return {name, place, 0, false};
      }
    }
  }
  std::string present;
  for (const sve::ArrayInfo& array : input.Arrays())
  {
    present += (present.empty() ? "'" : ", '") + array.Name + "'";
  }
  throw sve::Error("There is no array '", usual.front(), "'. Set ", property, " to one of: ", present, ".");
}

std::vector<std::string> ReferenceNames(const std::string& name)
{
  if (name == "RecoveredPressure")
  {
    return {"ExactPressure", "true_pressure", name, "Pressure", "pressure"};
  }
  if (name == "RecoveredStress")
  {
    return {"ExactStress", name};
  }
  return name == "MeasuredVelocity" ? std::vector<std::string>{"Velocity", "velocity", name}
                                    : std::vector{name};
}

/** NaN where it is blanked. */
sve::Field ReadVisible(const sve::Input& input, const sve::ArrayInfo& array, double factor)
{
  sve::Field field = input.Read(array.Location, array.Name);
  const std::vector<uint8_t> visible = input.Visible(array.Location);
  for (size_t k = 0; k < field.Values.size(); ++k)
  {
    field.Values[k] *= visible[k / field.Components] ? factor : NAN;
  }
  return field;
}

/** Flags the entries where both are finite, and returns their share of those where `field` is. */
double Overlap(const sve::Field& field, const sve::Field& reference, std::vector<uint8_t>& both)
{
  const int n = field.Components;
  const auto isFinite = [n](const double* value)
  { return std::isfinite(std::accumulate(value, value + n, 0.0)); };
  double own = 0, shared = 0;
  for (size_t k = 0; k < field.Values.size(); k += n)
  {
    own += isFinite(&field.Values[k]);
    shared += both.emplace_back(isFinite(&field.Values[k]) && isFinite(&reference.Values[k]));
  }
  if (shared == 0)
  {
    throw sve::Error("The two fields have values at no common place. Check that the data sets overlap, and "
                     "have the same length unit.");
  }
  return shared / own;
}

/** A first row for all regions together, then one for each if there are several. */
void WriteNorms(std::vector<sve_comparison> rows, vtkTable* table, vtkFieldData* totals)
{
  sve_comparison all{};
  for (const sve_comparison& region : rows)
  {
    const double share = region.volume / (all.volume += region.volume);
    const auto merge = [&](double sofar, double next)
    { return std::sqrt((1 - share) * sofar * sofar + share * next * next); };
    all.offset += share * (region.offset - all.offset);
    all.rms_difference = merge(all.rms_difference, region.rms_difference);
    all.rms_reference = merge(all.rms_reference, region.rms_reference);
    all.max_difference = std::max(all.max_difference, region.max_difference);
  }
  rows.resize(rows.size() > 1 ? rows.size() : 0);
  rows.insert(rows.begin(), all);
  const auto add = [&](const char* name, auto measure)
  {
    std::vector<double> column(rows.size());
    std::transform(rows.begin(), rows.end(), column.begin(), measure);
    table->AddColumn(sve::MakeArray(name, 1, column));
    return column[0];
  };
  const auto addNorm = [&](const char* name, auto measure)
  { totals->AddArray(sve::MakeArray(name, 1, {add(name, measure)})); };
  add("Region", [&](const sve_comparison& row) { return &row - rows.data(); });
  add("Volume", std::mem_fn(&sve_comparison::volume));
  add("Offset", std::mem_fn(&sve_comparison::offset));
  addNorm("RelativeError", [](const sve_comparison& row) { return row.rms_difference / row.rms_reference; });
  addNorm("L2Error", [](const sve_comparison& row) { return row.rms_difference * std::sqrt(row.volume); });
  addNorm("RMSError", std::mem_fn(&sve_comparison::rms_difference));
  addNorm("MaxError", std::mem_fn(&sve_comparison::max_difference));
}
} // namespace

vtkSVECompareFields::vtkSVECompareFields()
{
  this->SetNumberOfInputPorts(2);
  this->SetNumberOfOutputPorts(2);
  this->SetOutputType("vtkTable", 1);
}

void vtkSVECompareFields::ChooseArray(int index, int, int, int association, const char* name)
{
  const bool none = !name || std::string(name) == "None";
  (index == 0 ? this->Field : this->ReferenceField) = {none ? "" : name, association == vtkDataObject::CELL};
  this->Modified();
}

int vtkSVECompareFields::FillInputPortInformation(int port, vtkInformation* info)
{
  info->Set(vtkAlgorithm::INPUT_IS_OPTIONAL(), port == 1);
  return this->Superclass::FillInputPortInformation(port, info);
}

int vtkSVECompareFields::RequestInformation(vtkInformation*, vtkInformationVector**,
                                            vtkInformationVector* outputs)
{
  outputs->GetInformationObject(1)->Remove(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT());
  return 1;
}

void vtkSVECompareFields::WarnOfMismatch(vtkDataObject* data, vtkDataObject* reference)
{
  sve::Settings ours, theirs;
  ours.Inherit(data);
  theirs.Inherit(reference);
  if (theirs.Velocity && ours.Velocity && this->ReferenceScale == 1 &&
      (ours.PressureUnit != theirs.PressureUnit || ours.VelocityUnit != theirs.VelocityUnit))
  {
    this->WarnOnce("units", "The two data sets record different units of pressure or velocity. Set "
                            "ReferenceScale if the compared arrays differ in theirs.");
  }
  vtkInformationDoubleKey* key = vtkDataObject::DATA_TIME_STEP();
  vtkInformation *first = data->GetInformation(), *second = reference->GetInformation();
  if (first->Has(key) && second->Has(key) &&
      std::abs(first->Get(key) - second->Get(key)) > 1e-6 * std::abs(first->Get(key)))
  {
    this->WarnOnce("times", "The Reference has no frame at the Input's time, so another is compared. Put a "
                            "Temporal Interpolator after it.");
  }
}

int vtkSVECompareFields::RequestData(vtkInformation*, vtkInformationVector** inputs,
                                     vtkInformationVector* outputs)
{
  vtkDataObject* data = vtkDataObject::GetData(inputs[0]);
  vtkDataObject* other = vtkDataObject::GetData(inputs[this->GetNumberOfInputConnections(1)]);
  const sve::Input input(data), referenceInput(other);
  const sve::ArrayInfo array =
      Choose(input, this->Field, "Field", {"RecoveredPressure", "MeasuredVelocity"}, SVE_AT_POINTS);
  const sve::ArrayInfo referenceArray = Choose(referenceInput, this->ReferenceField, "ReferenceField",
                                               ReferenceNames(array.Name), array.Location);
  if (data == other && array.Name == referenceArray.Name && array.Location == referenceArray.Location)
  {
    throw sve::Error("'", array.Name,
                     "' would be compared with itself. Give a Reference, or set ReferenceField.");
  }
  const sve::Field field = ReadVisible(input, array, 1);
  sve::Field reference = ReadVisible(referenceInput, referenceArray, this->ReferenceScale);
  const int width = field.Components;
  if (reference.Components != width)
  {
    throw sve::Error("'", array.Name, "' has ", width, " components, but '", referenceArray.Name, "' has ",
                     reference.Components, ". Choose arrays of one kind.");
  }
  const sve::Field positions = sve::PositionsOf(input, field.Location);
  if (positions.Values != sve::PositionsOf(referenceInput, reference.Location).Values)
  {
    reference = sve::Interpolate(other, reference, positions);
  }
  reference.Location = field.Location;
  std::vector<uint8_t> both;
  const double coverage = Overlap(field, reference, both);

  const auto domain = sve::Domain::Build(input, field.Location, both);
  const sve_location onMesh = sve::LocationOnMesh(*domain, field.Location);
  const std::vector<double> values = domain->Gather(field, sve::Quantity::Scalar, onMesh);
  std::vector<double> difference(values.size());
  std::vector<sve_comparison> regions(sve_mesh_region_count(domain->Mesh()));
  const sve_level natural =
      width == 1 ? SVE_LEVEL_MEAN : (width == 6 || width == 9 ? SVE_LEVEL_ISOTROPIC : SVE_LEVEL_NONE);
  this->GetContext().Call(sve_compare_fields, domain->Mesh(), onMesh, width,
                          this->RemoveLevel ? natural : SVE_LEVEL_NONE, values.data(),
                          domain->Gather(reference, sve::Quantity::Scalar, onMesh).data(), difference.data(),
                          regions.data());

  vtkDataObject* output = vtkDataObject::GetData(outputs, 0);
  sve::CopyForResults(data, output);
  sve::AddAtSamples(*domain, "Difference", difference, field.Location, output);
  WriteNorms(regions, vtkTable::GetData(outputs, 1), output->GetFieldData());
  output->GetFieldData()->AddArray(sve::MakeArray("Coverage", 1, {coverage}));
  if (coverage < 0.5)
  {
    this->WarnOnce("coverage", "The Reference has values at less than half of the Input's places; the norms "
                               "hold for that part only.");
  }
  this->WarnOfMismatch(data, other);
  return 1;
}
