#ifndef vtkSVEFilter_h
#define vtkSVEFilter_h

#include "vtkSVEFiltersModule.h"

#include <vtkPassInputTypeAlgorithm.h>

/** The base of every filter of the plugin. */
class VTKSVEFILTERS_EXPORT vtkSVEFilter : public vtkPassInputTypeAlgorithm
{
public:
  vtkTypeMacro(vtkSVEFilter, vtkPassInputTypeAlgorithm);

protected:
  vtkSVEFilter();
};

#endif
