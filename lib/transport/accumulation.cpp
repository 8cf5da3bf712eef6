#include "transport/accumulation.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace viscoheat {
namespace {

/// Calls `visit(band, exact, place on the abscissa, carried)` for both parts of each mode.
template <typename Visit>
void for_each_part(const Phonons& phonons, const Spectrum& spectrum, Abscissa abscissa, const Visit& visit) {
  const Eigen::MatrixXd rates = spectrum.linewidths.total();
  for_each_mode(phonons, spectrum.temperature, [&](const ThermalMode& mode) {
    const long index = mode.star * rates.rows() + mode.band;
    const auto offer = [&](bool exact, const ModePart& part) {
      visit(mode.band, exact, abscissa == Abscissa::frequency ? mode.point.frequency[mode.band] : part.path,
            part.carried);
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

/// They are empty if there are no sums.
void append_cells(const std::vector<Carried>& sums, std::size_t n, std::vector<Table::Cell>& row) {
  for (int axis = 0; axis < 3; ++axis) row.emplace_back(sums.empty() ? NAN : sums[n].conductivity(axis, axis));
  for (const std::string_view pair : axis_pairs) {
    const int i = pair[0] - 'x', j = pair[1] - 'x';
    row.emplace_back(sums.empty() ? NAN : sums[n].viscosity(i, j, i, j));
  }
}

}  // namespace

Accumulation accumulation(const Phonons& phonons, const Spectrum& spectrum, Abscissa abscissa,
                          std::optional<int> band) {
  double largest = 0;
  for_each_part(phonons, spectrum, abscissa,
                [&](int, bool, double place, const Carried&) { largest = std::max(largest, place); });
  const std::vector<double> thresholds = thresholds_up_to(largest, abscissa);
  Accumulation result{thresholds, std::vector<Carried>(spectrum.responses.size() > 0 ? thresholds.size() : 0),
                      std::vector<Carried>(thresholds.size())};
  for_each_part(phonons, spectrum, abscissa, [&](int own, bool exact, double place, const Carried& carried) {
    if (own != band.value_or(own)) return;
    const long index = std::lower_bound(thresholds.begin(), thresholds.end() - 1, place) - thresholds.begin();
    Carried& bin = (exact ? result.exact : result.single_mode)[index];
    bin.conductivity += carried.conductivity;
    bin.viscosity.pairs += carried.viscosity.pairs;
  });
  accumulate_bins(phonons, result.exact);
  accumulate_bins(phonons, result.single_mode);
  return result;
}

Table accumulation_table(const Phonons& phonons, const std::vector<Spectrum>& spectra, Abscissa abscissa,
                         bool by_band) {
  const bool by_frequency = abscissa == Abscissa::frequency;
  Table table{{"T_K", by_frequency ? "frequency_THz" : "mean_free_path_m"}, {}};
  if (by_band) table.header.emplace(table.header.begin() + 1, "band");
  for (const char* kind : {"", "SMA_"}) {
    for (int axis = 0; axis < 3; ++axis)
      table.header.push_back(fmt::format("kappa_{}{}_W_per_mK", kind, axis_pairs.at(axis)));
    for (const std::string_view pair : axis_pairs) table.header.push_back(fmt::format("mu_{0}{1}{1}_Pa_s", kind, pair));
  }
  for (const Spectrum& spectrum : spectra)
    for (int band = 0; band < (by_band ? phonons.bands() : 1); ++band) {
      const Accumulation sums = accumulation(phonons, spectrum, abscissa, by_band ? std::optional(band) : std::nullopt);
      for (std::size_t n = 0; n < sums.thresholds.size(); ++n) {
        std::vector<Table::Cell>& row = table.rows.emplace_back(1, spectrum.temperature);
        if (by_band) row.emplace_back(band + 1.0);
        row.emplace_back(sums.thresholds[n] / (by_frequency ? terahertz : 1));
        for (const std::vector<Carried>* kind : {&sums.exact, &sums.single_mode}) append_cells(*kind, n, row);
      }
    }
  return table;
}

}  // namespace viscoheat
