// Physical constants and units in SI (CODATA 2018).
#pragma once

#include <numbers>

namespace viscoheat {

inline constexpr double pi = std::numbers::pi;
inline constexpr double hbar = 6.62607015e-34 / (2 * pi);        // J s
inline constexpr double boltzmann = 1.380649e-23;                // J/K
inline constexpr double speed_of_light = 299792458.0;            // m/s
inline constexpr double elementary_charge = 1.602176634e-19;     // C
inline constexpr double vacuum_permittivity = 8.8541878128e-12;  // F/m
inline constexpr double electron_mass = 9.1093837015e-31;        // kg

inline constexpr double dalton = 1.66053906660e-27;        // kg
inline constexpr double angstrom = 1e-10;                  // m
inline constexpr double bohr = 5.29177210903e-11;          // m
inline constexpr double electronvolt = elementary_charge;  // J
inline constexpr double rydberg = 2.1798723611035e-18;     // J

// Frequencies are angular everywhere; these are the usual units in rad/s.
inline constexpr double terahertz = 2 * pi * 1e12;
inline constexpr double inverse_centimetre = 2 * pi * 100 * speed_of_light;

}  // namespace viscoheat
