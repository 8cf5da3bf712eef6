// From the response to heating that varies as exp(st), to what an instrument records.
//
// A signal in time is an integral along a line to the right of all poles, so it misses no wave. A smooth window ends
// that integral where it no longer matters at the time in question.
#pragma once

#include <functional>

#include "layer/coverage.hpp"
#include "stack/stack.hpp"

namespace viscoheat {

/// A temperature in K for each abscissa. Against frequency it is the phasor, and in TDTR its parts are the two phases.
/// A scan has them for one offset after the other.
using Signal = std::vector<Complex>;

/// The sums and integrals are taken with much to spare. Those that are `rough` have less, and show what is left.
/// So the error of their orders, steps and windows is measured in every run, as a part of its estimate.
enum class Care { fine, rough };

/// The rates s that a signal needs. `fastest_wave` is the highest angular frequency at which the stack can swing.
Coverage rates_for(const Timing& timing, double fastest_wave);

/// `response` is called from several threads, and is followed to within `tolerance`. The time 0 of a pulse without a
/// duration is left at zero.
Signal signal_of(const Timing& timing, const std::function<Complex(Complex s)>& response, double fastest_wave,
                 double tolerance, Care care);

/// Fails if a delay of TDTR is so near a pulse that its sum would have too many terms.
void check_delays(const Timing& timing);

}  // namespace viscoheat
