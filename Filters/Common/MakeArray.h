// A VTK array with a copy of our values.
#ifndef sveMakeArray_h
#define sveMakeArray_h

#include <vtkDoubleArray.h>
#include <vtkSmartPointer.h>

#include <algorithm>
#include <new>
#include <vector>

namespace sve
{

/** Throws if there is no memory. */
inline vtkSmartPointer<vtkDoubleArray> MakeArray(const char* name, int components,
                                                 const std::vector<double>& values)
{
  auto array = vtkSmartPointer<vtkDoubleArray>::New();
  array->SetName(name);
  array->SetNumberOfComponents(components);
  if (!array->SetNumberOfValues(static_cast<vtkIdType>(values.size())))
  {
    throw std::bad_alloc();
  }
  std::copy(values.begin(), values.end(), array->GetPointer(0));
  return array;
}

} // namespace sve

#endif
