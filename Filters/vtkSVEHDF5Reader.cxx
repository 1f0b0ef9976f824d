#include "vtkSVEHDF5Reader.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVEHDF5Reader);
