#include "vtkSVEFilter.h"

vtkSVEFilter::vtkSVEFilter() = default;
