// What each mode adds to κ and η, and the table of the modes.
#pragma once

#include "relaxon/relaxons.hpp"

namespace viscoheat {

/// The components of a symmetric tensor, as the columns of a table name them.
inline constexpr std::array<std::string_view, 6> axis_pairs = {"xx", "yy", "zz", "xy", "xz", "yz"};

/// The parts of κ and η that some modes carry. Components such as xxxx and xyxy are the same in η and μ.
struct Carried {
  Matrix3 conductivity = Matrix3::Zero();
  Tensor4 viscosity;
};

/// What one irreducible mode adds for its whole star, before the average over the group.
struct ModePart {
  double path;  // its mean free path, m
  Carried carried;
};

/// The path is |v|τ.
ModePart single_mode_part(const ThermalMode& mode, double lifetime);
/// From the mode's column of `Spectrum::responses`. The path is the mean free displacement along the velocity.
ModePart exact_part(const ThermalMode& mode, double lifetime, const double* response);

/// A row for each irreducible mode, which stands for all its images. The exact columns need the responses.
Table mode_table(const Phonons& phonons, const Spectrum& spectrum);

}  // namespace viscoheat
