// A data set, or a collection of them, seen as one list of points and one of cells.
#ifndef sve_Leaves_h
#define sve_Leaves_h

#include <sve/mesh.h>
#include <vtkSmartPointer.h>

#include <cstdint>
#include <string>
#include <vector>

class vtkDataArray;
class vtkDataObject;
class vtkDataSet;
class vtkDataSetAttributes;

namespace sve
{
/// Values on all the user's points or cells, entry after entry, in world axes.
struct Field
{
  sve_location Location = SVE_AT_POINTS;
  int Components = 1;
  std::vector<double> Values;
};

struct ArrayInfo
{
  std::string Name;
  sve_location Location;
  int Components;
  bool ActiveVectors;
};

/// A cheap view: the data object must outlive it. Entries are numbered leaf after leaf.
class Input
{
public:
  /// Throws, saying what to do, if the object holds no data set (a table, for instance).
  explicit Input(vtkDataObject* data);

  /// The data sets that have points.
  const std::vector<vtkDataSet*>& Leaves() const { return this->DataSets; }
  int64_t Count(sve_location location) const;

  /// The named numeric arrays of any leaf, each once.
  std::vector<ArrayInfo> Arrays() const;
  bool Has(sve_location location, const std::string& name) const;
  /// NaN on the leaves that lack the array. Throws if all do. It has 0 components if they differ in those.
  Field Read(sve_location location, const std::string& name) const;

  /// 0 for each entry that is blanked, or whose vtkValidPointMask is 0; otherwise 1.
  std::vector<uint8_t> Visible(sve_location location) const;

  /// A hash of all that a Domain built from the same arguments depends on.
  uint64_t Fingerprint(sve_location location, const std::vector<uint8_t>& fluid, double lengthFactor) const;

private:
  std::vector<vtkDataSet*> DataSets;
};

int64_t Count(vtkDataSet* data, sve_location location);
vtkDataSetAttributes* Attributes(vtkDataSet* data, sve_location location);

/// Makes `output`, of the input's type, a shallow copy with leaves of its own, so that arrays can
/// be added to it and the input stays as it is.
void CopyForResults(vtkDataObject* input, vtkDataObject* output);
/// Adds an array of Input(output).Count(location) tuples, shared out among the leaves.
void AddArray(vtkDataObject* output, sve_location location, vtkDataArray* array);

/// Like CopyForResults(), but with no point or cell arrays.
void CopyCells(vtkDataObject* input, vtkDataObject* output);
vtkSmartPointer<vtkDataObject> ShallowCopyOf(vtkDataObject* data);

/// The points, or the centres of the cells.
Field PositionsOf(const Input& input, sve_location location);
void AppendValues(vtkDataArray* array, int64_t count, std::vector<double>& values);
} // namespace sve

#endif
