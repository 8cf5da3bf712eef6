// Scattering that is known only by its out-scattering rates: four phonons, defects, electrons.
#pragma once

#include <optional>
#include <string>

#include "crystal/tabulated_rates.hpp"
#include "phonon/phonons.hpp"

namespace viscoheat {

struct RateSources {
  std::optional<TabulatedRates> table = {};
  std::string formula = {};  // in omega, v and T; none if empty

  bool empty() const { return !table && formula.empty(); }
  /// The same text for the same sources, wherever their files were.
  std::string description() const;
};

/// Fails unless the text is a formula in omega, v and T.
void check_rate_formula(const std::string& text);

/// The sum of the sources in 1/s at each temperature, with a row for each band and a column for each star.
/// `places` are the fractional coordinates of the points. Without sources the matrices are empty.
/// Fails if the table is of another crystal or lacks a temperature, or if the formula gives no rate.
std::vector<Eigen::MatrixXd> added_rates(const RateSources& sources, const Crystal& crystal,
                                         const std::vector<Vector3>& places, const Phonons& phonons,
                                         const std::vector<double>& temperatures);

}  // namespace viscoheat
