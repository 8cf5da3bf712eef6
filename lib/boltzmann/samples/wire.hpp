// Steady flow along an endless wire or bar.
//
// For a unit gradient,  v · ∇g + Ω g = a vˣ  in the cross-section. That is a plane device with one more source.
#pragma once

#include "boltzmann/phonon_gas.hpp"
#include "boltzmann/samples/cross_section.hpp"

namespace viscoheat {

struct ExactWire {
  double conductivity;  // the mean flux over the gradient, W/(m K)
  ErrorBudget error;    // relative
};

/// The gas keeps three axes: along the wire, across its width, and through its thickness.
ExactWire exact_wire(const PhononGas& gas, const CrossSection& section, double tolerance);

}  // namespace viscoheat
