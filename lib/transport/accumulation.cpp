#include "transport/accumulation.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace viscoheat {
namespace {

/// What one irreducible mode adds for its whole star, before the average over the group.
struct ModePart {
  double path;  // m
  Carried carried;
};

ModePart single_mode_part(const ThermalMode& mode, double lifetime) {
  const Matrix3 flight = mode.point.weight * lifetime * mode.velocity_square();
  return {mode.speed() * lifetime,
          {mode.a * mode.a * flight, interleaved_product(mode.b * mode.b * mode.point.wavevector_square(), flight)}};
}

/// The response takes the place of the drive times τ. What the zone boundary adds stays as it is.
ModePart exact_part(const ThermalMode& mode, double lifetime, const double* response) {
  ModePart part = single_mode_part(mode, lifetime);
  const Vector3 v = mode.velocity(), q = mode.point.wavevector, further = Vector3::Map(response) - lifetime * v;
  if (mode.speed() > 0) part.path += v.dot(further) / mode.speed();
  for (int row = 0; row < 9; ++row) {
    const int i = row / 3, j = row % 3;
    part.carried.conductivity(i, j) += mode.point.weight * mode.a * mode.a * v[i] * further[j];
    for (int column = 0; column < 9; ++column)
      part.carried.viscosity.pairs(row, column) += mode.point.weight * mode.b * mode.b * q[i] * v[j] *
                                                   (response[3 + column] - q[column / 3] * v[column % 3] * lifetime);
  }
  return part;
}

/// Calls `visit(exact, place on the abscissa, carried)` for both parts of each mode.
template <typename Visit>
void for_each_part(const Phonons& phonons, const Spectrum& spectrum, Abscissa abscissa, const Visit& visit) {
  const Eigen::MatrixXd rates = spectrum.linewidths.total();
  for_each_mode(phonons, spectrum.temperature, [&](const ThermalMode& mode) {
    const long index = mode.star * rates.rows() + mode.band;
    const auto offer = [&](bool exact, const ModePart& part) {
      visit(exact, abscissa == Abscissa::frequency ? mode.point.frequency[mode.band] : part.path, part.carried);
    };
    offer(false, single_mode_part(mode, 1 / rates(index)));
    if (spectrum.responses.size() > 0) offer(true, exact_part(mode, 1 / rates(index), &spectrum.responses(0, index)));
  });
}

std::vector<double> thresholds_up_to(double largest, Abscissa abscissa) {
  constexpr int frequencies = 100, per_decade = 20, shortest = -10 * per_decade, longest = 6 * per_decade;
  std::vector<double> thresholds;
  if (abscissa == Abscissa::frequency) {
    for (int n = 0; n <= frequencies; ++n) thresholds.push_back(largest * (static_cast<double>(n) / frequencies));
    return thresholds;
  }
  for (int n = shortest; n <= longest && (thresholds.empty() || thresholds.back() < largest); ++n)
    thresholds.push_back(std::pow(10.0, static_cast<double>(n) / per_decade));
  return thresholds;
}

/// Turns the parts between thresholds into running sums over the whole mesh.
void accumulate_bins(const Phonons& phonons, std::vector<Carried>& bins) {
  Carried sum;
  for (Carried& bin : bins) {
    sum.conductivity += bin.conductivity;
    sum.viscosity.pairs += bin.viscosity.pairs;
    bin = {phonons.symmetrised(sum.conductivity), phonons.symmetrised(sum.viscosity)};
  }
}

}  // namespace

Accumulation accumulation(const Phonons& phonons, const Spectrum& spectrum, Abscissa abscissa) {
  double largest = 0;
  for_each_part(phonons, spectrum, abscissa,
                [&](bool, double place, const Carried&) { largest = std::max(largest, place); });
  const std::vector<double> thresholds = thresholds_up_to(largest, abscissa);
  Accumulation result{thresholds, std::vector<Carried>(spectrum.responses.size() > 0 ? thresholds.size() : 0),
                      std::vector<Carried>(thresholds.size())};
  for_each_part(phonons, spectrum, abscissa, [&](bool exact, double place, const Carried& carried) {
    const long index = std::lower_bound(thresholds.begin(), thresholds.end() - 1, place) - thresholds.begin();
    Carried& bin = (exact ? result.exact : result.single_mode)[index];
    bin.conductivity += carried.conductivity;
    bin.viscosity.pairs += carried.viscosity.pairs;
  });
  accumulate_bins(phonons, result.exact);
  accumulate_bins(phonons, result.single_mode);
  return result;
}

Table accumulation_table(const Phonons& phonons, const std::vector<Spectrum>& spectra, Abscissa abscissa) {
  constexpr std::array<std::string_view, 6> pairs = {"xx", "yy", "zz", "xy", "xz", "yz"};
  const bool by_frequency = abscissa == Abscissa::frequency;
  Table table{{"T_K", by_frequency ? "frequency_THz" : "mean_free_path_m"}, {}};
  for (const char* kind : {"", "SMA_"}) {
    for (int axis = 0; axis < 3; ++axis)
      table.header.push_back(fmt::format("kappa_{}{}_W_per_mK", kind, pairs.at(axis)));
    for (const std::string_view pair : pairs) table.header.push_back(fmt::format("mu_{0}{1}{1}_Pa_s", kind, pair));
  }
  for (const Spectrum& spectrum : spectra) {
    const Accumulation sums = accumulation(phonons, spectrum, abscissa);
    for (std::size_t n = 0; n < sums.thresholds.size(); ++n) {
      std::vector<Table::Cell> row = {spectrum.temperature, sums.thresholds[n] / (by_frequency ? terahertz : 1)};
      for (const std::vector<Carried>* kind : {&sums.exact, &sums.single_mode}) {
        for (int axis = 0; axis < 3; ++axis)
          row.emplace_back(kind->empty() ? NAN : (*kind)[n].conductivity(axis, axis));
        for (const std::string_view pair : pairs) {
          const int i = pair[0] - 'x', j = pair[1] - 'x';
          row.emplace_back(kind->empty() ? NAN : (*kind)[n].viscosity(i, j, i, j));
        }
      }
      table.rows.push_back(std::move(row));
    }
  }
  return table;
}

}  // namespace viscoheat
