#ifndef vtkSMSVEEstimatorProxy_h
#define vtkSMSVEEstimatorProxy_h

#include "vtkSVEViewsModule.h"

#include <vtkSMSourceProxy.h>

/** The proxy of an estimator. It has a grid first shown as Fluid Surface, where ParaView would draw an
 * outline and drop the colours. An XML hint cannot do that: it is read after they are dropped. */
class VTKSVEVIEWS_EXPORT vtkSMSVEEstimatorProxy : public vtkSMSourceProxy
{
public:
  static vtkSMSVEEstimatorProxy *New();
  vtkTypeMacro(vtkSMSVEEstimatorProxy, vtkSMSourceProxy);

protected:
  vtkSMSVEEstimatorProxy() = default;
  ~vtkSMSVEEstimatorProxy() override = default;

  void AddConsumer(vtkSMProperty *property, vtkSMProxy *consumer) override;

private:
  vtkSMSVEEstimatorProxy(const vtkSMSVEEstimatorProxy &) = delete;
  void operator=(const vtkSMSVEEstimatorProxy &) = delete;
};

#endif
