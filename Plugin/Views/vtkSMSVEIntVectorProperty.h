#ifndef vtkSMSVEIntVectorProperty_h
#define vtkSMSVEIntVectorProperty_h

#include "InheritingProperty.h"
#include "vtkSVEViewsModule.h"

#include <vtkSMIntVectorProperty.h>

class VTKSVEVIEWS_EXPORT vtkSMSVEIntVectorProperty
#ifdef __VTK_WRAP__ // The wrappers cannot see through a template.
    : public vtkSMIntVectorProperty
#else
    : public sve::InheritingProperty<vtkSMIntVectorProperty>
#endif
{
public:
  static vtkSMSVEIntVectorProperty *New();
  vtkTypeMacro(vtkSMSVEIntVectorProperty, vtkSMIntVectorProperty);
};

#endif
