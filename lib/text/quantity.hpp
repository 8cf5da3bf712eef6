// Numbers with units, and lists of them, as users type them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace viscoheat {

/// What a quantity measures. Values are returned in the unit named here.
enum class Dimension {
  none,
  length,            // m
  time,              // s
  temperature,       // K; the only dimension for which a bare number is accepted
  phonon_frequency,  // rad/s, typed as cm-1, THz or meV
  frequency,         // Hz
  angle,             // rad
  heat_flux,         // W/m²
  conductance,       // W/(m² K)
  conductivity,      // W/(m K)
  specific_heat,     // J/(m³ K)
  power_density,     // W/m³
  memory,            // bytes
  power,             // W
  energy,            // J
  fluence,           // J/m²
};

inline constexpr std::size_t max_list_length = 10000;

/// Reads `10um`, `10 µm`, `1e-5m` and the like.
double parse_quantity(std::string_view text, Dimension dimension);

/// The units of a dimension, for a message.
std::string unit_names(Dimension dimension);

/// The size of a unit, such as 1e-6 for `um`.
double parse_unit(std::string_view unit, Dimension dimension);

/// Reads `50,100,300`, `50:300:50` (stop included) or `0.1um:100um:61log`, and any mixture joined by commas.
std::vector<double> parse_list(std::string_view text, Dimension dimension);

/// Such as "roughly 3 min".
std::string duration_text(double seconds);

/// A value with three digits and an SI prefix, such as `15 µm`, for messages and labels.
std::string with_prefix(double value, std::string_view unit);

}  // namespace viscoheat
