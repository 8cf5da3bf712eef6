// The result of bte-solve for gratings, ribbons, films, wires or bars, and its netCDF file.
#pragma once

#include <optional>

#include "algebra/tensor.hpp"
#include "comparison/laws.hpp"
#include "netcdf/reader.hpp"
#include "netcdf/writer.hpp"
#include "text/table.hpp"

namespace viscoheat {

/// The Boltzmann equation beside the simpler laws, over temperatures and sizes.
struct Comparison {
  enum class Specimen { grating, ribbon, film, wire, bar };

  /// One law's answer. It is NaN where the law has no sound solution.
  struct Answer {
    /// The effective conductivity in W/(m K); for a grating, how far below zero its signal first swings.
    double value;
    /// The signal at each time, or a ribbon's flux for each unit of gradient at each position.
    std::vector<double> curve;
    std::string why_empty = {};  // not kept in the file
  };
  struct Point {
    std::array<Answer, all_laws.size()> answers;
    double estimated_error;        // of the exact answer: absolute for a signal, else relative
    double single_mode_dip = NAN;  // of a grating, if each mode had one relaxation time

    /// What collective flow adds to a grating's swing. Free flight swings too, and is no second sound.
    double second_sound() const { return std::max(by(HeatLaw::boltzmann).value - single_mode_dip, 0.0); }
    const Answer& by(HeatLaw law) const { return answers.at(static_cast<int>(law)); }
  };

  Specimen specimen;
  std::vector<double> sizes;              // periods, widths, thicknesses or diameters, m
  std::vector<double> abscissae = {};     // of the curves: times in s, or shares of the width
  std::vector<double> temperatures = {};  // K
  Vector3 direction = Vector3::UnitX(), normal = Vector3::UnitY();
  double specularity = 0, face_specularity = 0, tolerance = 1e-3;
  std::optional<double> grain_size = {};
  std::optional<double> thickness = {};  // of a bar, or of the membrane that holds a grating, m
  std::vector<double> ballistic_conductances =
      {};                          // G_b along the flow at each temperature, W/(m² K); none in an older file
  std::vector<Point> points = {};  // [temperature][size]

  bool has_curves() const { return specimen == Specimen::grating || specimen == Specimen::ribbon; }
  const Point& at(std::size_t row, std::size_t column) const { return points[row * sizes.size() + column]; }
  /// How far a law is from the exact answer: the largest difference of a signal, or the relative one of a conductivity.
  double error_of(HeatLaw law, const Point& point) const;
};

/// A row for each temperature and size; for gratings, for each time too.
Table comparison_table(const Comparison& comparison);
/// A row for each temperature and size, with no more digits than the error allows.
std::string comparison_summary(const Comparison& comparison);

void write_comparison(netcdf::Writer& file, const Comparison& comparison);
Comparison read_comparison(const netcdf::Reader& file);

}  // namespace viscoheat
