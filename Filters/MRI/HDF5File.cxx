#include "MRI/HDF5File.h"

#include "Common/Error.h"

namespace sve
{

HDF5File::Id::~Id()
{
  if (this->Value >= 0)
  {
    H5Idec_ref(this->Value);
  }
}

HDF5File::Silence::Silence()
{
  H5Eget_auto2(H5E_DEFAULT, &this->Handler, &this->Data);
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

HDF5File::Silence::~Silence()
{
  H5Eset_auto2(H5E_DEFAULT, this->Handler, this->Data);
}

HDF5File::HDF5File(const std::string& path)
    : Path(path), File(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT))
{
  if (this->File < 0)
  {
    throw Error(path, ": the file is missing, truncated, open for writing, or not HDF5.");
  }
}

void HDF5File::Require(bool success, const char* name) const
{
  if (!success)
  {
    throw Error(this->Path, ": the data set '", name,
                "' is missing, damaged or not numeric. Expected are u, v, w and dx, and perhaps mask.");
  }
}

bool HDF5File::Has(const char* name) const
{
  return H5Lexists(this->File, name, H5P_DEFAULT) > 0;
}

HDF5File::Shape HDF5File::ShapeOf(const char* name) const
{
  const Id set = H5Dopen2(this->File, name, H5P_DEFAULT), space = H5Dget_space(set);
  const int rank = H5Sget_simple_extent_ndims(space);
  this->Require(rank >= 0, name);
  Shape shape(rank);
  H5Sget_simple_extent_dims(space, shape.data(), nullptr);
  return shape;
}

std::vector<double> HDF5File::ReadAll(const char* name) const
{
  const Id set = H5Dopen2(this->File, name, H5P_DEFAULT), space = H5Dget_space(set);
  const hssize_t count = H5Sget_simple_extent_npoints(space);
  this->Require(count > 0 && count < 1'000'000, name);
  std::vector<double> values(count);
  this->Require(H5Dread(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()) >= 0, name);
  return values;
}

std::vector<double> HDF5File::ReadVolume(const char* name, size_t frame) const
{
  Shape count = this->ShapeOf(name), start(count.size());
  this->Require(count.size() == 3 || count.size() == 4, name);
  if (count.size() == 4)
  {
    start[0] = count[0] > 1 ? frame : 0;
    count[0] = 1;
  }
  const hsize_t* size = &count[count.size() - 3];
  const Id set = H5Dopen2(this->File, name, H5P_DEFAULT), space = H5Dget_space(set);
  const Id memory = H5Screate_simple(3, size, nullptr);
  std::vector<double> stored(size[0] * size[1] * size[2]), values(stored.size());
  this->Require(H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr) >=
                        0 &&
                    H5Dread(set, H5T_NATIVE_DOUBLE, memory, space, H5P_DEFAULT, stored.data()) >= 0,
                name);
  for (size_t n = 0; n < stored.size(); ++n)
  {
    const size_t i = n / (size[1] * size[2]), j = n / size[2] % size[1], k = n % size[2];
    values[i + size[0] * (j + size[1] * k)] = stored[n];
  }
  return values;
}

} // namespace sve
