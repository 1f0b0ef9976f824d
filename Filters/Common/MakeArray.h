// VTK arrays for our values. Both functions throw if there is no memory.
#ifndef sveMakeArray_h
#define sveMakeArray_h

#include <sve/solver.h>

#include <vtkDoubleArray.h>
#include <vtkSmartPointer.h>

#include <algorithm>
#include <new>
#include <vector>

namespace sve
{

/** Its values are not set. */
inline vtkSmartPointer<vtkDoubleArray> NewResultArray(vtkIdType tuples, int components)
{
  auto array = vtkSmartPointer<vtkDoubleArray>::New();
  array->SetNumberOfComponents(components);
  if (!array->SetNumberOfValues(tuples * components))
  {
    throw std::bad_alloc();
  }
  // The allocator recycles smaller arrays from frame to frame.
  if (const size_t bytes = array->GetNumberOfValues() * sizeof(double); bytes >= size_t{32} << 20)
  {
    sve_prepare_array(array->GetPointer(0), bytes);
  }
  return array;
}

inline vtkSmartPointer<vtkDoubleArray> MakeArray(const char* name, int components,
                                                 const std::vector<double>& values)
{
  auto array = NewResultArray(static_cast<vtkIdType>(values.size()) / components, components);
  array->SetName(name);
  std::copy_n(values.begin(), array->GetNumberOfValues(), array->GetPointer(0));
  return array;
}

} // namespace sve

#endif
