// Second sound over temperatures and grating periods, and its netCDF file.
#pragma once

#include <optional>

#include "core/table.hpp"
#include "netcdf/reader.hpp"
#include "netcdf/writer.hpp"
#include "transport/material.hpp"

namespace viscoheat {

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
  std::optional<double> size = {};
  std::vector<double> periods = {}, times = {}, temperatures = {};
  std::vector<AtTemperature> summaries = {};
  std::vector<AtPeriod> waves = {};  // [temperature][period]
  std::vector<double> signals = {};  // [temperature][period][time]
};

/// Fills in a result that has its direction, size and periods. Without times, it chooses ones that cover all signals.
SecondSound second_sound(const std::vector<Material>& materials, SecondSound request);

Table second_sound_table(const SecondSound& sound);
std::string second_sound_summary(const SecondSound& sound);

void write_second_sound(netcdf::Writer& file, const SecondSound& sound);
SecondSound read_second_sound(const netcdf::Reader& file);

}  // namespace viscoheat
