// The formulas of a device file, each with where it holds, and what its numbers give away.
//
// Sampling can miss a spot or a pulse however fine it is. But a formula nearly always says where and when that is.
#pragma once

#include "device/device.hpp"
#include "fem/integration.hpp"

namespace viscoheat {

struct Drive {
  Drive(Expression formula, const Device& device, std::optional<int> tag, double level = 0,
        std::optional<int> region = {});

  Expression formula;
  std::optional<int> tag;     // of its boundary; none for the volume
  std::optional<int> region;  // if it holds in one region only
  double level;               // the value at which it does nothing
  std::vector<double> times;  // a few at which to look at its shape

  double operator()(const Vector3& position, double time) const { return formula(position, time) - level; }

  /// A sum over `times`, and so with the features of them all. NaN where the formula is not finite.
  double shape(const Vector3& position) const;

  /// Quadrature that follows the jumps of the shape. It refers to this drive.
  fem::Integration integration(bool fine = false) const;
};

/// The volume sources of the device and of its regions.
std::vector<Drive> heat_sources(const Device& device);

/// The conductance of an interface, on the side of its first region. A black one has 1 in its place.
Drive conductance_of(const Interface& interface, const Device& device);

/// The weight of an average, where it holds.
Drive weight_of(const Average& average, const Device& device);

/// Those that depend on place or time.
std::vector<Drive> varying_drives(const Device& device);

/// Zero, up to `count` of the formula's numbers that are no larger than `reach`, their negatives, and the middles
/// between all those. Sorted.
std::vector<double> landmarks(const Expression& formula, double reach, std::size_t count);

}  // namespace viscoheat
