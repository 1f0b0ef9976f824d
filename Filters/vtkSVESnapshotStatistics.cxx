#include "vtkSVESnapshotStatistics.h"

#include "Common/MakeArray.h"
#include "Domain/Interpolation.h"
#include "Flow/Motion.h"
#include "Flow/Series.h"
#include "Measurement/WorldFields.h"

#include <sve/statistics.h>

#include <vtkDataSet.h>
#include <vtkDataSetAttributes.h>
#include <vtkObjectFactory.h>

#include <cmath>

vtkStandardNewMacro(vtkSVESnapshotStatistics);

void vtkSVESnapshotStatistics::Execute(sve::Series& series, vtkInformationVector**,
                                       vtkInformationVector* outputs)
{
  const int needed = std::max(this->MinimumSnapshots, 1);
  const auto first = series.GetFrame(0);
  const sve_location location = first->Velocity.Location;
  const size_t n = first->Fluid.size();
  std::vector<int64_t> count(n);
  std::vector<double> mean(3 * n), covariance(6 * n);
  const sve_snapshot_statistics statistics{static_cast<int64_t>(n), count.data(), mean.data(),
                                           covariance.data()};
  for (int64_t index = 0; index < series.Count(); ++index)
  {
    this->ReportProgress("Reading snapshots",
                         static_cast<double>(index) / static_cast<double>(series.Count()));
    const auto frame = series.GetFrame(index);
    if (sve::Relate(*first, *frame) != sve::Relation::Same)
    {
      throw sve::Error("The snapshot at time ", series.DataTimes()[index],
                       " has other points than the first. Resample all to one grid.");
    }
    sve_snapshot_statistics_add(&statistics, sve::WithThreeComponents(frame->Velocity).Values.data());
  }
  if (*std::max_element(count.begin(), count.end()) < needed)
  {
    throw sve::Error("No place has ", needed, " valid vectors in the input's ", series.Count(),
                     " snapshots. Open the files as one series, check the mask, or lower MinimumSnapshots.");
  }
  for (size_t i = 0; i < n; ++i)
  {
    if (count[i] < needed)
    {
      std::fill_n(&mean[3 * i], 3, NAN);
      std::fill_n(&covariance[6 * i], 6, NAN);
    }
  }

  vtkDataObject* output = vtkDataObject::GetData(outputs);
  sve::CopyCells(first->Data, output);
  sve::Settings settings = series.GetSettings();
  settings.Mask = settings.BodyForce = settings.ViscosityArray = {};
  settings.Velocity = {"MeanVelocity", location == SVE_AT_CELLS};
  settings.ReynoldsStress = {"VelocityCovariance", location == SVE_AT_CELLS};
  sve::AddArray(output, location, sve::MakeArray(settings.Velocity.Name.c_str(), 3, mean));
  sve::AddArray(output, location, sve::MakeArray(settings.ReynoldsStress.Name.c_str(), 6, covariance));
  sve::AddArray(output, location,
                sve::MakeArray("ValidSnapshots", 1, std::vector<double>(count.begin(), count.end())));
  settings.Record(output);
}
