// The figures that each kind of file has.
#pragma once

#include <functional>

#include "comparison/laws.hpp"
#include "comparison/measurements.hpp"
#include "netcdf/reader.hpp"
#include "plot/figure.hpp"

namespace viscoheat::plot {

/// A plane through a three-dimensional device.
struct Slice {
  int axis;
  double position;  // in the device's unit
};

/// What the user has chosen. Each figure takes the nearest value that its file has, or a default of its own.
struct Choices {
  std::string figure;  // "" for the file's first
  std::optional<double> temperature = {}, size = {}, length = {}, time = {}, frequency = {};
  std::optional<Slice> slice = {};
  std::vector<double> window = {};         // the corners of the part of a device to show, in its unit
  std::vector<Measurement> measured = {};  // the figure shows what can be set beside these
  std::vector<HeatLaw> laws = {};          // none for all

  bool shows(HeatLaw law) const { return laws.empty() || std::count(laws.begin(), laws.end(), law) > 0; }
};

/// How a law's curve is drawn.
struct LawLook {
  std::string label;
  Style style;
  int colour;
};
/// That of the Boltzmann equation depends on the file's collisions.
LawLook look_of(HeatLaw law, const netcdf::Reader& file);

/// The panels of the chosen figure, for a file of any kind.
Panels panels_of(const netcdf::Reader& file, const Choices& choices);

/// The figures of one file, by name.
using Menu = std::vector<std::pair<std::string, std::function<Panels()>>>;

/// Draws the chosen one. Fails, listing the menu, if there is no such figure.
Panels chosen_from(const Menu& menu, const Choices& choices);

Panels crystal_panels(const netcdf::Reader& file, const Choices& choices);
Panels relaxon_panels(const netcdf::Reader& file, const Choices& choices);
Panels coefficient_panels(const netcdf::Reader& file, const Choices& choices);
Panels deviation_panels(const netcdf::Reader& file, const Choices& choices);
Panels second_sound_panels(const netcdf::Reader& file, const Choices& choices);
Panels boltzmann_panels(const netcdf::Reader& file, const Choices& choices);
Panels stack_panels(const netcdf::Reader& file, const Choices& choices);
Panels device_panels(const netcdf::Reader& file, const Choices& choices);

inline const Axis temperature_label{"temperature (K)", true};

}  // namespace viscoheat::plot
