// The Fourier deviation number, its map over temperature and length, and the map's netCDF file.
#pragma once

#include <optional>

#include "netcdf/reader.hpp"
#include "netcdf/writer.hpp"
#include "text/table.hpp"
#include "transport/conduction.hpp"

namespace viscoheat {

/// For the paper's device scaled to one total length, with heat flowing along x.
struct Deviation {
  double fdn, pi1, pi2, pi3;
  double drift_velocity;                           // the estimate u₀, m/s
  double drift_velocity_low, drift_velocity_high;  // its limits u_L and u_H at low and high temperature
  double l2_distance = not_given;                  // K, from a full solution
  double mean_drift_velocity = not_given;          // m/s, likewise
};

/// The ends are at T̄ ± `delta_t`.
Deviation fourier_deviation(const Medium& medium, double total_length, double delta_t);

struct DeviationMap {
  std::vector<double> temperatures, lengths;
  std::optional<double> grain_size;
  double delta_t = 10;
  std::vector<Deviation> points;                 // [temperature][length]
  Conduction conduction = Conduction::unstated;  // of the full solutions

  /// L_S for a device of this total length.
  double size_for(double length) const { return std::min(length, grain_size.value_or(length)); }
  bool solved() const { return !std::isnan(points.front().l2_distance); }
  /// The index of the point with the largest FDN, overall or at one temperature.
  std::size_t peak(std::optional<std::size_t> row = {}) const;
};

DeviationMap deviation_map(const std::vector<Material>& materials, std::vector<double> lengths,
                           std::optional<double> grain_size, double delta_t);

/// Whether x and y are alike, as the formulas of the deviation number assume.
bool isotropic_in_plane(const Material& material);

Table deviation_table(const DeviationMap& map);
/// Where the map peaks, overall and at each temperature.
std::string deviation_summary(const DeviationMap& map);

void write_deviation_map(netcdf::Writer& file, const DeviationMap& map);
DeviationMap read_deviation_map(const netcdf::Reader& file);

}  // namespace viscoheat
