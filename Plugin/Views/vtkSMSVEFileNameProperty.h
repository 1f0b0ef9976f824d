#ifndef vtkSMSVEFileNameProperty_h
#define vtkSMSVEFileNameProperty_h

#include "vtkSVEViewsModule.h"

#include <vtkSMStringVectorProperty.h>

/** A list of files that scripts read as a plain text while it holds one, as they did when it could hold no
 * more. */
class VTKSVEVIEWS_EXPORT vtkSMSVEFileNameProperty : public vtkSMStringVectorProperty
{
public:
  static vtkSMSVEFileNameProperty *New();
  vtkTypeMacro(vtkSMSVEFileNameProperty, vtkSMStringVectorProperty);

  int GetRepeatable() override { return this->GetNumberOfElements() != 1; }

protected:
  vtkSMSVEFileNameProperty() = default;
};

#endif
