#include "vtkSVEWriter.h"

#include "Pipeline/Job.h"

#include <sve/readers.h>

#include <vtkDemandDrivenPipeline.h>
#include <vtkIdTypeArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkTable.h>

namespace
{
/** A column of texts becomes a note of its name, beside the rows' numbers. */
sve::Data RowsOf(vtkTable* table)
{
  vtkNew<vtkImageData> line;
  line->SetDimensions(static_cast<int>(table->GetNumberOfRows()), 1, 1);
  line->GetFieldData()->ShallowCopy(table->GetFieldData());
  for (vtkIdType k = 0; k < table->GetNumberOfColumns(); ++k)
  {
    vtkAbstractArray* column = table->GetColumn(k);
    vtkNew<vtkIdTypeArray> numbers;
    numbers->SetName(column->GetName());
    for (vtkIdType row = 0; !column->IsNumeric() && row < table->GetNumberOfRows(); ++row)
    {
      numbers->InsertNextValue(row + 1);
    }
    line->GetPointData()->AddArray(column->IsNumeric() ? column : numbers.Get());
    if (!column->IsNumeric())
    {
      line->GetFieldData()->AddArray(column);
    }
  }
  sve::Data rows = sve::ToData(line);
  rows.geometry = {};
  rows.geometry.kind = SVE_TABLE;
  rows.geometry.n_points = table->GetNumberOfRows();
  return rows;
}
} // namespace

vtkStandardNewMacro(vtkSVEWriter);

vtkSVEWriter::vtkSVEWriter()
{
  this->SetNumberOfInputPorts(1);
}

int vtkSVEWriter::FillInputPortInformation(int, vtkInformation* info)
{
  info->Set(INPUT_REQUIRED_DATA_TYPE(), "vtkDataObject");
  return 1;
}

int vtkSVEWriter::Write()
{
  this->Written = false;
  this->Modified();
  this->Update();
  return this->Written;
}

void vtkSVEWriter::WriteFrames()
{
  const sve::Context context;
  const auto show = [](void* writer, const char*, double fraction)
  {
    static_cast<vtkSVEWriter*>(writer)->UpdateProgress(fraction);
    return !static_cast<vtkSVEWriter*>(writer)->GetAbortExecute();
  };
  sve_context_set_progress(context, show, this);
  sve::Upstream upstream(this, nullptr);
  sve_source source = sve::SourceOf(upstream);
  auto* table = vtkTable::SafeDownCast(this->GetInputDataObject(0, 0));
  sve::Data rows = table ? RowsOf(table) : sve::Data();
  if (table)
  {
    source = {1, nullptr, &rows, nullptr, 0};
    source.read = [](sve_context*, void* from, int64_t, sve_data* frame)
    {
      *frame = std::exchange<sve_data>(*static_cast<sve::Data*>(from), {});
      return SVE_OK;
    };
  }
  else if (!this->AllFrames)
  {
    source.n_frames = 1;
    source.times += upstream.Current();
    source.read = [](sve_context* inner, void* from, int64_t, sve_data* frame)
    { return sve::ReadFrame(inner, from, static_cast<sve::Upstream*>(from)->Current(), frame); };
  }
  context.Call(sve_export, this->FileName.c_str(), &source);
  for (int k = 0; const sve_warning* warning = sve_context_warning(context, k); ++k)
  {
    vtkWarningMacro(<< warning->text);
  }
  this->Written = true;
}

vtkTypeBool vtkSVEWriter::ProcessRequest(vtkInformation* request, vtkInformationVector**,
                                         vtkInformationVector*)
{
  try
  {
    if (request->Has(vtkDemandDrivenPipeline::REQUEST_DATA()))
    {
      this->WriteFrames();
    }
  }
  catch (...)
  {
    vtkErrorMacro(<< sve::DescribeException());
  }
  return 1;
}
