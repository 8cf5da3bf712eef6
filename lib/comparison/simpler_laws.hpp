// The laws that approximate the Boltzmann equation, for the same gratings, slabs and wires.
#pragma once

#include "boltzmann/samples/cross_section.hpp"
#include "boltzmann/samples/grating.hpp"
#include "boltzmann/samples/slab.hpp"
#include "comparison/laws.hpp"
#include "transport/material.hpp"

namespace viscoheat {

/// The rows of `axes` are as in `phonon_gas`, and `size` is L_S. For kinetic walls that is the size of the grains
/// alone. Each fails where its law has no sound solution.
struct SimplerLaw {
  HeatLaw law;
  const Material& material;
  const Matrix3& axes;
  std::optional<double> size;

  ExponentialSum grating(double period) const;
  /// Only kinetic walls let the drift slip, and know of a specularity.
  SlabFlow ribbon(double width, double specularity = 0) const;
  SlabFlow film(double thickness) const;
  /// Its effective conductivity.
  double wire(const CrossSection& section) const;
};

}  // namespace viscoheat
