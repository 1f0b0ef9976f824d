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

/// A cheap view: the data object must outlive it. Entries are numbered leaf after leaf.
class Input
{
public:
  /// Throws, saying what to do, if the object holds no data set (a table, for instance).
  explicit Input(vtkDataObject* data);

  /// The data sets that have points.
  const std::vector<vtkDataSet*>& Leaves() const { return this->DataSets; }
  int64_t Count(sve_location location) const;

  /// NaN on the leaves that lack the array. Throws if all do. It has 0 components if they differ in those.
  Field Read(sve_location location, const std::string& name) const;

  /// 0 for each entry that is blanked, or whose vtkValidPointMask is 0; otherwise 1.
  std::vector<uint8_t> Visible(sve_location location) const;

private:
  std::vector<vtkDataSet*> DataSets;
};

int64_t Count(vtkDataSet* data, sve_location location);
vtkDataSetAttributes* Attributes(vtkDataSet* data, sve_location location);

/// Adds doubles in Input(output).Count(location) tuples, shared out among the leaves.
void AddArray(vtkDataObject* output, sve_location location, vtkDataArray* array);

/// Like PassInput(), but with no point or cell arrays.
void CopyCells(vtkDataObject* input, vtkDataObject* output);
vtkSmartPointer<vtkDataObject> ShallowCopyOf(vtkDataObject* data);

std::vector<double> PointsOf(const Input& input);
void AppendValues(vtkDataArray* array, int64_t count, std::vector<double>& values);
} // namespace sve

#endif
