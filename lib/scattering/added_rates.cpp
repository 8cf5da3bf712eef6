#include "scattering/added_rates.hpp"

#include <algorithm>
#include <map>

#include "core/error.hpp"
#include "core/lists.hpp"
#include "core/strings.hpp"
#include "text/formula.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;

Formula rate_formula(const std::string& text) { return {text, {"omega", "v", "T"}}; }

MatrixXd formula_rates(const Formula& formula, const Phonons& phonons, double temperature) {
  MatrixXd rates = MatrixXd::Zero(phonons.bands(), std::ssize(phonons.points));
  for_each_mode(phonons, temperature, [&](const ThermalMode& mode) {
    const double omega = mode.point.frequency[mode.band], speed = mode.speed();
    const double rate = rates(mode.band, mode.star) = formula({omega, speed, temperature});
    if (!(rate >= 0 && std::isfinite(rate)))
      fail(
          "--rate-formula gives {:g} for omega = {:.4g} rad/s, v = {:.4g} m/s and T = {:g} K, but a rate must be "
          "finite, and zero or more",
          rate, omega, speed, temperature);
  });
  return rates;
}

/// The frequencies tell whether the table is of this crystal, with the same lattice vectors.
void check_same_crystal(const TabulatedRates& table, const Crystal& crystal) {
  constexpr double tolerance = 0.05;  // of the highest frequency: room for other isotopes or another dipole term
  const ForeignMesh& mesh = table.mesh;
  for (const RatesAtTemperature& given : table.tables)
    if (given.rates.rows() != 3L * crystal.structure.size())
      fail("they have {} bands, and the crystal has {}", given.rates.rows(), 3 * crystal.structure.size());
  const MatrixXd& theirs = table.tables.front().frequencies;
  for (const std::size_t point : spread_indices(mesh.addresses.size(), 40)) {
    if (mesh.addresses[point].isZero()) continue;
    const Vector3 q = mesh.addresses[point].cast<double>().cwiseQuotient(mesh.divisions.cast<double>());
    const Eigen::VectorXd ours = frequencies_at(crystal, q);
    long band = 0;
    if ((ours - theirs.col(point)).cwiseAbs().maxCoeff(&band) > tolerance * ours.maxCoeff())
      fail(
          "at q = ({}) they have {:.4g} THz where the crystal has {:.4g} THz, so they belong to another crystal or "
          "to other lattice vectors",
          listed(q, ", ", "{:.4g}"), theirs(band, point) / terahertz, ours[band] / terahertz);
  }
}

/// For each star of `mesh`, the listed point that stands for it.
std::vector<int> listed_points(const ForeignMesh& listed, const Mesh& mesh) {
  std::vector<int> points(mesh.stars().size(), -1);
  for (int n = 0; n < std::ssize(listed.addresses); ++n) points[mesh.star_of(mesh.index(listed.addresses[n]))] = n;
  if (std::count(points.begin(), points.end(), -1) > 0)
    fail("their points do not cover the zone: they assume a higher symmetry than the crystal has, or another cell");
  return points;
}

/// The weight of each star of `source` in the linear interpolation to `fractional`. The mean over the group keeps
/// the symmetry, which the cells of a mesh do not.
std::map<int, double> interpolation_weights(const Mesh& source, const Vector3& fractional) {
  std::map<int, double> weights;
  for (const LaueOperation& operation : source.group()) {
    const Eigen::Array3d place =
        operation.on_mesh.cast<double>() * fractional.cwiseProduct(source.divisions().cast<double>());
    for (int corner = 0; corner < 8; ++corner) {
      const Eigen::Array3d address = place.floor() + Eigen::Array3d(corner & 1, corner >> 1 & 1, corner >> 2);
      const double weight = (1 - (address - place).abs()).prod();
      if (weight > 1e-9) weights[source.star_of(source.index(address.cast<int>()))] += weight;
    }
  }
  return weights;
}

/// Each band's rate/ω² is interpolated, since that stays finite towards Γ, and by its logarithm, since it spans
/// decades. A zero says only that the other mesh found no process, and is passed over.
MatrixXd interpolated(const RatesAtTemperature& table, const std::vector<int>& listed, const Mesh& source,
                      const std::vector<Vector3>& places, const Phonons& phonons) {
  MatrixXd rates = MatrixXd::Zero(phonons.bands(), std::ssize(phonons.points));
  for (int star = 0; star < rates.cols(); ++star) {
    const Modes& modes = phonons.points[star];
    const std::map<int, double> weights = interpolation_weights(source, places[star]);
    Eigen::VectorXd own = Eigen::VectorXd::Zero(modes.bands());
    for (int band = modes.first_band; band < modes.bands(); ++band) {
      double sum = 0, total = 0;
      for (const auto& [corner, weight] : weights) {
        const double rate = table.rates(band, listed[corner]), omega = table.frequencies(band, listed[corner]);
        if (!(rate > 0 && omega > multiplet_width) || (corner == 0 && band < 3)) continue;
        sum += weight * std::log(rate / (omega * omega));
        total += weight;
      }
      if (total > 0) own[band] = std::exp(sum / total) * modes.frequency[band] * modes.frequency[band];
    }
    for (int band = modes.first_band; band < modes.bands(); ++band)
      rates(band, star) = own.segment(modes.multiplet_start(band), modes.multiplet_size(band)).mean();
  }
  return rates;
}

/// Between two of the listed temperatures each rate follows a power of T.
RatesAtTemperature table_at(const std::vector<RatesAtTemperature>& tables, double temperature) {
  for (const RatesAtTemperature& table : tables)
    if (std::abs(table.temperature - temperature) <= 0.5) return table;
  const auto above =
      std::find_if(tables.begin(), tables.end(), [&](const auto& table) { return table.temperature > temperature; });
  if (above == tables.begin() || above == tables.end())
    fail("they are given from {:g} to {:g} K, so not at {:g} K: choose temperatures in that range, or compute more",
         tables.front().temperature, tables.back().temperature, temperature);
  const RatesAtTemperature& below = *(above - 1);
  const double share = std::log(temperature / below.temperature) / std::log(above->temperature / below.temperature);
  return {temperature, below.frequencies, below.rates.array().pow(1 - share) * above->rates.array().pow(share)};
}

}  // namespace

std::string RateSources::description() const {
  std::vector<std::string> parts;
  if (table) {
    double sum = 0;
    for (const RatesAtTemperature& listed : table->tables)
      sum += listed.rates.mean() / static_cast<double>(table->tables.size());
    parts.push_back(
        fmt::format("a table on the mesh {} with a mean of {:.8g} /s", listed(table->mesh.divisions, ","), sum));
  }
  if (!formula.empty()) parts.push_back(replace_all(formula, " ", ""));
  return listed(parts, "; ");
}

void check_rate_formula(const std::string& text) { rate_formula(text); }

std::vector<MatrixXd> added_rates(const RateSources& sources, const Crystal& crystal,
                                  const std::vector<Vector3>& places, const Phonons& phonons,
                                  const std::vector<double>& temperatures) {
  if (sources.empty()) return std::vector<MatrixXd>(temperatures.size());
  std::vector<MatrixXd> rates(temperatures.size(), MatrixXd::Zero(phonons.bands(), std::ssize(phonons.points)));
  for (std::size_t n = 0; n < rates.size() && !sources.formula.empty(); ++n)
    rates[n] = formula_rates(rate_formula(sources.formula), phonons, temperatures[n]);
  if (!sources.table) return rates;
  const TabulatedRates& table = *sources.table;
  with_context("the four-phonon rates", [&] {
    check_same_crystal(table, crystal);
    const Vector3i& divisions = table.mesh.divisions;
    const Mesh source(crystal.structure.reciprocal(), divisions, laue_group(space_group(crystal.structure), divisions));
    const std::vector<int> listed = listed_points(table.mesh, source);
    for (std::size_t n = 0; n < rates.size(); ++n)
      rates[n] += interpolated(table_at(table.tables, temperatures[n]), listed, source, places, phonons);
  });
  return rates;
}

}  // namespace viscoheat
