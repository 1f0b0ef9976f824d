// From the library's data to VTK's. All values are copied, and every failure throws.
#ifndef sveOutput_h
#define sveOutput_h

#include "Convert/Data.h"

#include <vtkSmartPointer.h>

class vtkDataArray;
class vtkDataObject;

namespace sve
{

/** "vtkImageData", "vtkRectilinearGrid", "vtkStructuredGrid", "vtkUnstructuredGrid" or "vtkTable". */
const char* ClassFor(const sve_geometry& geometry);

/** Empties `output` and gives it the geometry. It is of ClassFor(geometry), or a vtkPolyData if the cells are
 * vertices, then lines, then polygons. */
void SetGeometry(const sve_geometry& geometry, vtkDataObject* output);

/** Makes `output`, of the input's type, a shallow copy with leaves of its own, so that arrays can be added to
 * it and the input stays as it is. */
void PassInput(vtkDataObject* input, vtkDataObject* output);

/** A named array of the described type and components, whose values are not set. */
vtkSmartPointer<vtkDataArray> NewArray(const sve_array& description, int64_t tuples);

/** Adds `values` with the described location and role: as a table's column, or shared out among the leaves.
 */
void AddValues(const sve_array& description, vtkDataArray* values, vtkDataObject* output);

/** Adds the arrays, and the notes as field data of `output` and of each of its leaves. */
void AddResults(const sve_data& data, vtkDataObject* output);

/** SetGeometry(), AddResults(), and the blanking. */
void Fill(const sve_data& data, vtkDataObject* output);

/** For an image whose extent is only known once the data has been read, which is too late for the pipeline:
 * it becomes the only block of an output of this class. */
constexpr const char* WrappedImageClass = "vtkMultiBlockDataSet";
void FillWrapped(const sve_data& image, vtkDataObject* output);

/** The same in a new object of ClassFor(). */
vtkSmartPointer<vtkDataObject> ToObject(const sve_data& data);

} // namespace sve

#endif
