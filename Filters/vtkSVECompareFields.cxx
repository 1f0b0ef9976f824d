#include "vtkSVECompareFields.h"

#include "Common/Context.h"
#include "Convert/Input.h"
#include "Convert/Leaves.h"
#include "Convert/Output.h"

#include <sve/compare.h>

#include <vtkCellDataToPointData.h>
#include <vtkCompositeDataProbeFilter.h>
#include <vtkDataArray.h>
#include <vtkDataSet.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>

vtkStandardNewMacro(vtkSVECompareFields);

namespace
{
/** Cell values go to the points first. */
void ProbeReference(vtkDataObject* reference, const sve_array& values, int64_t n, const double* positions,
                    double* result)
{
  auto source = vtk::TakeSmartPointer(reference->NewInstance());
  sve::CopyCells(reference, source);
  const auto given = sve::NewArray(values, sve::Input(source).Count(values.location));
  std::copy_n(static_cast<const double*>(values.values), given->GetNumberOfValues(),
              static_cast<double*>(given->GetVoidPointer(0)));
  sve::AddValues(values, given, source);
  if (values.location == SVE_AT_CELLS)
  {
    vtkNew<vtkCellDataToPointData> toPoints;
    toPoints->SetInputData(source);
    toPoints->Update();
    source = toPoints->GetOutputDataObject(0);
  }
  sve_data cloud{};
  cloud.geometry.kind = SVE_CELLS;
  cloud.geometry.n_points = n;
  cloud.geometry.points = positions;
  vtkNew<vtkCompositeDataProbeFilter> probe;
  probe->SetInputData(sve::ToObject(cloud));
  probe->SetSourceData(source);
  probe->Update();
  vtkDataArray* probed = probe->GetOutput()->GetPointData()->GetArray(values.name);
  vtkDataArray* found = probe->GetOutput()->GetPointData()->GetArray(probe->GetValidPointMaskArrayName());
  for (vtkIdType i = 0; probed && i < n; ++i)
  {
    if (found->GetComponent(i, 0) != 0)
    {
      probed->GetTuple(i, &result[i * values.components]);
    }
  }
}

sve_status InterpolateReference(sve_context* context, void* reference, const sve_array* values, int64_t n,
                                const double* positions, double* result)
{
  try
  {
    ProbeReference(static_cast<vtkDataObject*>(reference), *values, n, positions, result);
    return SVE_OK;
  }
  catch (const std::exception& error)
  {
    return sve_context_fail(context, SVE_ERR_INPUT, error.what());
  }
}
} // namespace

vtkSVECompareFields::vtkSVECompareFields()
{
  this->SetTool("CompareFields");
  this->SetNumberOfInputPorts(2);
  this->SetNumberOfOutputPorts(2);
  this->SetOutputType("vtkTable", 1);
}

void vtkSVECompareFields::ChooseArray(int index, int, int, int association, const char* name)
{
  this->SetSettingArray(index == 0 ? "Field" : "ReferenceField", association, name);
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

int vtkSVECompareFields::RequestData(vtkInformation*, vtkInformationVector** inputs,
                                     vtkInformationVector* outputs)
{
  vtkDataObject* input = vtkDataObject::GetData(inputs[0]);
  vtkDataObject* other = vtkDataObject::GetData(inputs[this->GetNumberOfInputConnections(1)]);
  const sve::Data data = sve::ToData(input), reference = other == input ? sve_data{} : sve::ToData(other);
  vtkInformationDoubleKey* key = vtkDataObject::DATA_TIME_STEP();
  const double times[2] = {input->GetInformation()->Get(key), other->GetInformation()->Get(key)};
  const bool timed = input->GetInformation()->Has(key) && other->GetInformation()->Has(key);
  const sve_compare_options options{timed ? times : nullptr, InterpolateReference, other};
  sve::Data difference, norms;
  this->GetContext().Call(sve_compare_data, &data, other == input ? &data : &reference, this->GetSettings(),
                          &options, &difference, &norms);
  sve::PassInput(input, vtkDataObject::GetData(outputs, 0));
  sve::AddResults(difference, vtkDataObject::GetData(outputs, 0));
  sve::Fill(norms, vtkDataObject::GetData(outputs, 1));
  return 1;
}
