// The numeric data sets at the root of an HDF5 file.
#ifndef sveHDF5File_h
#define sveHDF5File_h

#include <vtk_hdf5.h>

#include <string>
#include <vector>

namespace sve
{

class HDF5File
{
public:
  using Shape = std::vector<hsize_t>;

  /** Throws if the file is not HDF5. */
  explicit HDF5File(const std::string& path);

  bool Has(const char* name) const;
  Shape ShapeOf(const char* name) const;
  /** All of a small data set. */
  std::vector<double> ReadAll(const char* name) const;
  /** One frame of a data set of shape (t, x, y, z), or all of one of shape (x, y, z), with x running fastest.
   */
  std::vector<double> ReadVolume(const char* name, size_t frame) const;

private:
  /** Owns an identifier. */
  struct Id
  {
    hid_t Value;
    Id(hid_t value) : Value(value) {}
    Id(const Id&) = delete;
    ~Id();
    operator hid_t() const { return this->Value; }
  };

  /** Keeps HDF5 from printing its error stack while a file is open: we report failures ourselves. */
  struct Silence
  {
    H5E_auto2_t Handler = nullptr;
    void* Data = nullptr;
    Silence();
    ~Silence();
  };

  void Require(bool success, const char* name) const;

  std::string Path;
  Silence Quiet;
  Id File;
};

} // namespace sve

#endif
