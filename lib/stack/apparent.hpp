// The conductivity that a laboratory would report, if it fitted Fourier's law to the exact signal.
#pragma once

#include "stack/readings.hpp"

namespace viscoheat {

/// Conductivities are in W/(m K): along x, or along z if only that part is fitted. NaN where Fourier's law finds none.
struct Apparent {
  std::string part;   // as the stack file spells it
  double bulk = NAN;  // what the twin has
  double conductivity = NAN;
  double conductance = NAN;  // between the crystal and the light, if it was fitted too
  double residual = NAN;     // the root mean square, in the unit of the reading that is fitted
  /// What gives the phase at each frequency on its own, with the conductances held.
  std::vector<double> by_frequency = {};
};

/// The stack must have its crystal's coefficients.
Apparent apparent_conductivity(Stack stack, const Signal& exact);

}  // namespace viscoheat
