#include "vtkSVEHDF5Reader.h"

#include "Common/Error.h"
#include "Common/MakeArray.h"
#include "MRI/HDF5File.h"

#include <vtkImageData.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace
{
constexpr const char* Components[3] = {"u", "v", "w"};
constexpr std::pair<const char*, const char*> Extras[] = {{"mask", "Mask"}, {"mag_u", "Magnitude"}};
constexpr double MaxEntries = 2e9;

/** Frames, then voxels along x, y and z. */
using Layout = std::array<hsize_t, 4>;

Layout LayoutOf(const sve::HDF5File& file, const std::string& path, const char* name)
{
  const sve::HDF5File::Shape shape = file.ShapeOf(name);
  Layout layout{1, 0, 0, 0};
  if (shape.size() == 3 || shape.size() == 4)
  {
    std::copy(shape.rbegin(), shape.rend(), layout.rbegin());
  }
  const double voxels =
      static_cast<double>(layout[1]) * static_cast<double>(layout[2]) * static_cast<double>(layout[3]);
  if (voxels == 0 || voxels > MaxEntries || layout[0] == 0 || layout[0] > 1'000'000)
  {
    throw sve::Error(path, ": '", name, "' must have the shape (t, x, y, z) or (x, y, z), with 1 to ",
                     MaxEntries, " voxels and at most a million frames.");
  }
  return layout;
}

/** The layout of u, once the other volumes are seen to fit it. */
Layout CheckedLayout(const sve::HDF5File& file, const std::string& path)
{
  const Layout layout = LayoutOf(file, path, "u");
  const auto check = [&](const char* name, bool mayBeStill)
  {
    Layout other = LayoutOf(file, path, name);
    other[0] = mayBeStill && other[0] == 1 ? layout[0] : other[0];
    if (other != layout)
    {
      throw sve::Error(path, ": '", name, "' and 'u' differ in shape. Save them on one grid.");
    }
  };
  check("v", false);
  check("w", false);
  for (const auto& extra : Extras)
  {
    if (file.Has(extra.first))
    {
      check(extra.first, true);
    }
  }
  return layout;
}

/** dx is one size or three, once or for each frame. */
std::array<double, 3> ReadVoxelSize(const sve::HDF5File& file, const std::string& path)
{
  if (!file.Has("dx"))
  {
    throw sve::Error(path, " has no data set 'dx'. Set VoxelSize.");
  }
  const std::vector<double> dx = file.ReadAll("dx");
  const size_t period = dx.size() % 3 == 0 ? 3 : 1;
  if (!std::equal(dx.begin() + static_cast<int>(period), dx.end(), dx.begin()))
  {
    throw sve::Error(path, ": 'dx' is not one voxel size for all frames. Set VoxelSize.");
  }
  return {dx[0], dx[1 % period], dx[2 % period]};
}
} // namespace

vtkStandardNewMacro(vtkSVEHDF5Reader);

int vtkSVEHDF5Reader::CanReadFile(const char* fileName)
{
  try
  {
    CheckedLayout(sve::HDF5File(fileName ? fileName : ""), "");
    return 1;
  }
  catch (const std::exception&)
  {
    return 0;
  }
}

vtkSmartPointer<vtkDataSet> vtkSVEHDF5Reader::Open(std::vector<double>& times)
{
  const sve::HDF5File file(this->FileName);
  const Layout layout = CheckedLayout(file, this->FileName);
  std::array<double, 3> spacing{this->VoxelSize[0], this->VoxelSize[1], this->VoxelSize[2]};
  spacing = spacing == std::array<double, 3>{} ? ReadVoxelSize(file, this->FileName) : spacing;
  for (double& size : spacing)
  {
    if (!(size > 0 && std::isfinite(size)))
    {
      throw sve::Error(this->FileName, ": a voxel size is ", size, ". Set VoxelSize to three sizes above 0.");
    }
    size *= MetresIn(this->LengthUnit, "LengthUnit");
  }
  auto image = vtkSmartPointer<vtkImageData>::New();
  image->SetDimensions(static_cast<int>(layout[1]), static_cast<int>(layout[2]), static_cast<int>(layout[3]));
  image->SetSpacing(spacing.data());
  times = EvenTimes(layout[0]);
  return image;
}

void vtkSVEHDF5Reader::ReadFrame(size_t index, vtkDataSet* output)
{
  const sve::HDF5File file(this->FileName);
  const auto count = static_cast<size_t>(output->GetNumberOfPoints());
  const auto read = [&](const char* name)
  {
    std::vector<double> values = file.ReadVolume(name, index);
    if (values.size() != count)
    {
      throw sve::Error(this->FileName, " has changed since it was opened. Reload it.");
    }
    return values;
  };
  const double scale = MetresIn(this->VelocityUnit, "VelocityUnit");
  std::vector<double> velocity(3 * count);
  for (size_t c = 0; c < 3; ++c)
  {
    const std::vector<double> component = read(Components[c]);
    for (size_t i = 0; i < count; ++i)
    {
      velocity[3 * i + c] = scale * component[i];
    }
  }
  output->GetPointData()->SetVectors(sve::MakeArray("Velocity", 3, velocity));
  for (const auto& [stored, shown] : Extras)
  {
    if (file.Has(stored))
    {
      output->GetPointData()->AddArray(sve::MakeArray(shown, 1, read(stored)));
    }
  }
}
