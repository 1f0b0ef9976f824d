// What the data checks tell the user: the cause and the cure. Each text is empty if all is well.
#ifndef sveCheckMessages_h
#define sveCheckMessages_h

#include <sve/checks.h>

#include <string>
#include <vector>

namespace sve
{

std::string DivergenceMessage(const sve_velocity_report& report, int dimension);
std::string AliasingMessage(const std::vector<int64_t>& frames, double limit);
std::string DropoutMessage(const sve_velocity_report& report);
std::string ThicknessMessage(const sve_geometry_report& report);
std::string RegionsMessage(int64_t regions);
std::string CountedTimesMessage(const std::vector<double>& times);
std::string RepeatedFrameMessage(bool repeated);
/** In SI units. */
std::string ScalesMessage(double size, double speed, double density, double viscosity);

} // namespace sve

#endif
