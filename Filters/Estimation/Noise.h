// Error bars: the scatter of the pressure over noisy copies of a frame and its neighbours.
#ifndef sveNoise_h
#define sveNoise_h

#include "Estimation/Estimation.h"

namespace sve
{

/** `window` is that of the series' current frame, and `solution` its own. */
Uncertainty PropagateNoise(const Context& context, Series& series, const Method& method, const System& system,
                           const Window& window, const Solution& solution);

} // namespace sve

#endif
