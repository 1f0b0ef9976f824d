#include "vtkSVEPIVReader.h"

#include "Common/MakeArray.h"
#include "PIV/Files.h"
#include "Preparation/Repair.h"

#include <vtkCellArray.h>
#include <vtkImageData.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkRectilinearGrid.h>

#include <algorithm>
#include <cmath>

namespace piv = sve::piv;

namespace
{
vtkSmartPointer<vtkDataSet> MakeGrid(const piv::Grid& grid)
{
  int size[3];
  double origin[3], spacing[3];
  std::array<std::vector<double>, 3> lines = grid.Lines;
  for (int a = 0; a < 3; ++a)
  {
    for (double& x : lines[a])
    {
      x *= grid.ToMetres[a];
    }
    size[a] = static_cast<int>(lines[a].size());
    origin[a] = lines[a][0];
    spacing[a] = grid.Spacing[a] * grid.ToMetres[a];
  }
  if (!grid.IsEven())
  {
    auto uneven = vtkSmartPointer<vtkRectilinearGrid>::New();
    uneven->SetDimensions(size);
    uneven->SetXCoordinates(sve::MakeArray("x", 1, lines[0]));
    uneven->SetYCoordinates(sve::MakeArray("y", 1, lines[1]));
    uneven->SetZCoordinates(sve::MakeArray("z", 1, lines[2]));
    return uneven;
  }
  std::replace(spacing, spacing + 3, 0.0, +*std::max_element(spacing, spacing + 3));
  auto image = vtkSmartPointer<vtkImageData>::New();
  image->SetDimensions(size);
  image->SetOrigin(origin);
  image->SetSpacing(spacing);
  return image;
}

/** A vertex for each valid row, and those rows. */
std::vector<int64_t> MakeVertices(const piv::Frame& frame, vtkPolyData* output)
{
  std::vector<int64_t> rows;
  std::vector<double> positions;
  vtkNew<vtkCellArray> vertices;
  for (size_t row = 0; row < frame.Rows(); ++row)
  {
    if (!std::isnan(frame.Velocity[3 * row]))
    {
      vertices->InsertNextCell({static_cast<vtkIdType>(rows.size())});
      rows.push_back(static_cast<int64_t>(row));
      for (int a = 0; a < 3; ++a)
      {
        positions.push_back(frame.Position[a][row] * frame.ToMetres[a]);
      }
    }
  }
  vtkNew<vtkPoints> points;
  points->SetData(sve::MakeArray("Points", 3, positions));
  output->SetPoints(points);
  output->SetVerts(vertices);
  return rows;
}

std::vector<double> AtPoints(const std::vector<double>& values, size_t components,
                             const std::vector<int64_t>& rowAt)
{
  std::vector<double> placed(components * rowAt.size(), std::nan(""));
  for (size_t point = 0; point < rowAt.size(); ++point)
  {
    if (rowAt[point] >= 0)
    {
      std::copy_n(&values[components * rowAt[point]], components, &placed[components * point]);
    }
  }
  return placed;
}

template <typename T>
T FromList(std::initializer_list<T> list, int choice, const char* property)
{
  if (choice < 0 || choice >= static_cast<int>(list.size()))
  {
    throw sve::Error(property, " is ", choice, ". Choose from its list.");
  }
  return list.begin()[choice];
}
} // namespace

vtkStandardNewMacro(vtkSVEPIVReader);

vtkSVEPIVReader::vtkSVEPIVReader() = default;
vtkSVEPIVReader::~vtkSVEPIVReader() = default;

int vtkSVEPIVReader::CanReadFile(const char* fileName)
{
  return fileName && piv::LooksLikePIV(fileName);
}

void vtkSVEPIVReader::AddFileName(const char* fileName)
{
  if (fileName && *fileName)
  {
    this->FileNames.emplace_back(fileName);
    this->Modified();
  }
}

void vtkSVEPIVReader::RemoveAllFileNames()
{
  this->FileNames.clear();
  this->Modified();
}

void vtkSVEPIVReader::SetColumn(int role, const char* choice)
{
  this->Columns[role] = choice ? choice : "";
  this->Modified();
}

piv::Options vtkSVEPIVReader::GetOptions() const
{
  using piv::FlagRule, piv::ZeroRule;
  piv::Options options;
  for (int role = 0; role < piv::RoleCount; ++role)
  {
    options.Columns[role] = this->Columns.count(role) ? this->Columns.at(role) : "";
  }
  options.Flags = FromList(
      {FlagRule::Automatic, FlagRule::ZeroIsValid, FlagRule::NonZeroIsValid, FlagRule::PositiveIsValid},
      this->FlagMeaning, "FlagMeaning");
  options.Zeros =
      FromList({ZeroRule::Automatic, ZeroRule::Valid, ZeroRule::Invalid}, this->ZeroVectors, "ZeroVectors");
  options.LengthUnit = FromList({"", "m", "cm", "mm", "um", "px"}, this->LengthUnit, "LengthUnit");
  options.VelocityUnit =
      FromList({"", "m/s", "cm/s", "mm/s", "um/s", "px/s", "px/frame"}, this->VelocityUnit, "VelocityUnit");
  options.PixelSize = this->PixelSize;
  options.PulseGap = this->PulseGap;
  options.FlipY = this->FlipY;
  options.FlipV = this->FlipV;
  options.Scattered = this->ScatteredPoints;
  return options;
}

vtkSmartPointer<vtkDataSet> vtkSVEPIVReader::Open(std::vector<double>& times)
{
  if (this->FileNames.empty())
  {
    throw sve::Error("No file is given. Set FileName.");
  }
  this->Series = this->WholeSeries ? piv::FindSeries(this->FileNames[0]) : this->FileNames;
  times = this->FrameInterval == 0 && this->Series.size() > 1 ? piv::LoadTimes(this->Series)
                                                              : std::vector<double>();
  times = times.empty() ? EvenTimes(this->Series.size()) : times;
  if (this->ScatteredPoints)
  {
    return vtkSmartPointer<vtkPolyData>::New();
  }
  this->Lines = std::make_unique<piv::Grid>(piv::LoadGrid(this->Series, this->GetOptions()));
  return MakeGrid(*this->Lines);
}

void vtkSVEPIVReader::ReadFrame(size_t index, vtkDataSet* output)
{
  const std::string& path = this->Series[index];
  piv::Frame frame = piv::LoadFrame(path, this->GetOptions());
  const std::vector<int64_t> rowAt =
      this->ScatteredPoints ? MakeVertices(frame, vtkPolyData::SafeDownCast(output))
                            : piv::InFile(path, [&] { return this->Lines->Place(frame, frame.Doubts); });
  vtkPointData* arrays = output->GetPointData();
  for (const piv::Column& column : frame.Rest.Columns)
  {
    const std::string& name = column.Title.Text;
    const bool taken = name == "Velocity" || name == sve::VectorStatusName || arrays->HasArray(name.c_str());
    const std::string shown = taken ? sve::Text(name, " ", arrays->GetNumberOfArrays() + 1) : name;
    arrays->AddArray(sve::MakeArray(shown.c_str(), 1, AtPoints(column.Values, 1, rowAt)));
  }
  std::vector<double> velocity = AtPoints(frame.Velocity, 3, rowAt);
  if (!this->ScatteredPoints)
  {
    sve_lattice lattice{};
    for (int a = 0; a < 3; ++a)
    {
      lattice.size[a] = static_cast<int64_t>(this->Lines->Lines[a].size());
      lattice.lines[a] = this->Lines->Spacing[a] > 0 ? nullptr : this->Lines->Lines[a].data();
    }
    const sve::Repairs repairs{nullptr, this->MedianTest, this->MedianThreshold, this->MedianNoise,
                               this->LargestHole};
    arrays->AddArray(sve::Repair(this->GetContext(), lattice, repairs, velocity));
  }
  arrays->SetVectors(sve::MakeArray("Velocity", 3, velocity));
  for (const std::string& doubt : frame.Doubts)
  {
    this->WarnOnce(doubt, sve::Text(path, ": ", doubt));
  }
}
