// Second sound over temperatures and grating periods, and its netCDF file.
#pragma once

#include <optional>

#include "netcdf/reader.hpp"
#include "netcdf/writer.hpp"
#include "text/table.hpp"
#include "transport/conduction.hpp"

namespace viscoheat {

/// For one size of the sample.
struct SecondSound {
  struct AtTemperature {
    double relaxation_time;                  // τ_ss, s
    double velocity;                         // v_ss, m/s
    double shortest_period, longest_period;  // of a grating that oscillates, m; NaN if none does
  };
  struct AtPeriod {
    double angular_frequency;  // rad/s; 0 if overdamped
    double decay_rate;         // 1/s
  };

  Vector3 direction = Vector3::UnitX();
  Conduction conduction = Conduction::unstated;
  std::optional<double> size = {};
  std::vector<double> periods = {}, times = {}, temperatures = {};
  std::vector<AtTemperature> summaries = {};
  std::vector<AtPeriod> waves = {};  // [temperature][period]
  std::vector<double> signals = {};  // [temperature][period][time]
};

/// A result for each of `sizes`, or one for the bulk, from a `request` that has the direction, conduction and periods.
/// Without times, it chooses ones that cover all signals.
std::vector<SecondSound> second_sound(const std::vector<Material>& materials, const SecondSound& request,
                                      const std::vector<double>& sizes, Reporter& reporter);

/// Several sizes get a column, or a dimension, after the temperature.
Table second_sound_table(const std::vector<SecondSound>& sounds);
std::string second_sound_summary(const std::vector<SecondSound>& sounds);
void write_second_sound(netcdf::Writer& file, const std::vector<SecondSound>& sounds);

/// Of several sizes, the one nearest to `size`, or else the largest.
SecondSound read_second_sound(const netcdf::Reader& file, std::optional<double> size = {});

}  // namespace viscoheat
