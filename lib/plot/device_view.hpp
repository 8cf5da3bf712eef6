// One time or frequency of a device's solution, in units that suit its size.
#pragma once

#include "plot/figures.hpp"
#include "solution/solution.hpp"

namespace viscoheat::plot {

/// A power of a thousand near the largest of some values, and its name.
struct ScaledUnit {
  ScaledUnit(double largest, std::string_view base);

  double size;
  std::string name;
};

struct DeviceView {
  /// Of the viscous laws beside a Boltzmann solution, the one that the device file chose is shown, unless the user has
  /// chosen.
  DeviceView(const Solution& solution, const netcdf::Reader& file, const Choices& choices);

  struct ShownLaw {
    std::string suffix, label;
    Style style;
  };
  bool has(const std::string& name) const { return solution.find(periodic() ? name + "_amplitude" : name) != nullptr; }

  /// A field at the chosen step, with a column for each point; its amplitude for periodic heating.
  Eigen::MatrixXd field(const std::string& name) const;
  /// `title`, with the time or frequency if there is one.
  std::string titled(const std::string& title) const;
  bool periodic() const { return solution.kind == Solution::Kind::frequency; }
  std::string temperature_label() const { return periodic() ? "temperature amplitude (K)" : "temperature (K)"; }

  const Solution& solution;
  const Choices& choices;
  ScaledUnit length;
  long step;
  std::vector<ShownLaw> laws;  // the solver's own first, if it is shown
};

/// Maps of a device of two or three dimensions.
Panels temperature_maps(const DeviceView& view);
Panels flux_maps(const DeviceView& view);
Panels difference_map(const DeviceView& view);
Panels drift_maps(const DeviceView& view);

}  // namespace viscoheat::plot
