#include "vtkSVEPIVReader.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVEPIVReader);
