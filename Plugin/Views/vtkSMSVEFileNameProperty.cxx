#include "vtkSMSVEFileNameProperty.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSMSVEFileNameProperty);
