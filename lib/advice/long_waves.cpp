// No process is looked for. The mesh's own rates are smoothed into a law of frequency, and the single-mode κ that this
// gives with a sample of the true waves is set beside what it gives on the mesh.
#include "advice/long_waves.hpp"

#include <bit>
#include <map>
#include <numeric>

#include "algebra/quasi_random.hpp"
#include "core/strings.hpp"
#include "monte_carlo/modes/linear_sound.hpp"
#include "monte_carlo/processes/point_to_sample.hpp"

namespace viscoheat {
namespace {

constexpr int acoustic_bands = 3;

/// Each fractional coordinate is the cube of an even one. That crowds the waves towards Γ, and towards the axis of a
/// layered crystal. A large cell gets fewer, lest this check take longer than the run.
Phonons sampled_waves(const Crystal& crystal, const std::vector<Matrix3>& rotations) {
  const Zone zone(crystal.structure.reciprocal(), rotations);
  const Crystal mended = with_linear_sound(crystal);
  const Dynamics dynamics(mended);
  constexpr long at_once = 32;
  const long count = std::bit_floor(std::clamp(150'000U / (dynamics.bands * dynamics.bands), 256U, 2048U));
  Phonons waves{crystal.volume(), rotations, std::vector<IrreduciblePoint>(count)};
  ModeBatch batch(dynamics);
  std::vector<Vector3> wavevectors(at_once);
  for (long first = 0; first < count; first += at_once) {
    for (long n = 0; n < at_once; ++n) {
      const Eigen::Array3d even = 2 * sobol_point(1, first + n).array() - 1;
      const Vector3 q = zone.basis() * (even.cube() / 2).matrix();
      wavevectors[n] = q - zone.excess(q);
      waves.points[first + n] = {{}, (3 * even.square()).prod(), wavevectors[n], Matrix3::Zero()};
    }
    batch.find(wavevectors);
    for (long n = 0; n < at_once; ++n) {
      IrreduciblePoint& point = waves.points[first + n];
      point.frequency = Eigen::VectorXd::Map(batch.frequencies(n), acoustic_bands);
      point.velocity.resize(3, acoustic_bands);
      for (int band = 0; band < acoustic_bands; ++band) point.velocity.col(band) = batch.velocity(n, band);
    }
  }
  std::erase_if(waves.points, [](const IrreduciblePoint& point) { return !(point.frequency[0] > 0); });
  return waves;
}

/// A band's rate as Aω² for three phonons plus Bω⁴ for isotopes, with A and B for each of some stretches of frequency.
class RateLaw {
 public:
  RateLaw(const Phonons& phonons, const Linewidths& linewidths, int band) {
    std::vector<long> order(phonons.points.size());
    std::iota(order.begin(), order.end(), 0);
    const auto frequency = [&](long star) { return phonons.points[star].frequency[band]; };
    std::sort(order.begin(), order.end(), [&](long a, long b) { return frequency(a) < frequency(b); });
    const double spoilt = std::min(most_spoilt, phonons.total_weight() / 4);
    for (double below = 0, end = spoilt; const long star : order) {
      const double weight = phonons.points[star].weight, square = frequency(star) * frequency(star);
      if ((below += weight) <= spoilt || square == 0) continue;
      if (below > end) {
        stretches_.push_back({frequency(star)});
        end = 3 * below;
      }
      stretches_.back().weight += weight;
      stretches_.back().phonons += weight * (linewidths.normal(band, star) + linewidths.umklapp(band, star)) / square;
      stretches_.back().isotopes += weight * linewidths.isotope(band, star) / (square * square);
    }
  }

  bool is_spoilt(double frequency) const { return stretches_.empty() || frequency < stretches_.front().start; }
  double operator()(double frequency) const {
    if (stretches_.empty()) return 0;
    auto stretch = stretches_.begin();
    while (stretch + 1 != stretches_.end() && stretch[1].start <= frequency) ++stretch;
    return frequency * frequency * (stretch->phonons + frequency * frequency * stretch->isotopes) / stretch->weight;
  }

 private:
  /// The smearing spoils the rates at about this many points nearest to Γ.
  static constexpr double most_spoilt = 60;
  struct Stretch {
    double start, weight = 0, phonons = 0, isotopes = 0;
  };

  std::vector<Stretch> stretches_;
};

std::array<RateLaw, acoustic_bands> acoustic_laws(const Phonons& phonons, const Linewidths& linewidths) {
  return {{{phonons, linewidths, 0}, {phonons, linewidths, 1}, {phonons, linewidths, 2}}};
}

/// `added` may be empty.
template <typename Rate>
Matrix3 acoustic_conductivity(const Phonons& phonons, double temperature, const Eigen::MatrixXd& added,
                              const Rate& rate) {
  return tensor_sum(phonons, temperature, [&](const ThermalMode& mode) -> Matrix3 {
    if (mode.band >= acoustic_bands) return Matrix3::Zero();
    const double whole =
        rate(mode, mode.point.frequency[mode.band]) + (added.size() > 0 ? added(mode.band, mode.star) : 0);
    return mode.a * mode.a / std::max(whole, 1e-30) * mode.velocity_square();
  });
}

std::string temperatures_text(const std::vector<double>& temperatures) {
  constexpr std::size_t most_listed = 20;
  if (temperatures.size() <= most_listed) return listed(temperatures, ", ", "{:g}");
  return fmt::format("{} temperatures from {:g} to {:g}", temperatures.size(), temperatures.front(),
                     temperatures.back());
}

/// Roughly how much κ lacks, at each temperature.
std::vector<Matrix3> missing_conductivities(const Crystal& crystal, const RelaxonSettings& settings,
                                            const Relaxons& relaxons) {
  const Phonons& phonons = relaxons.phonons;
  const Phonons waves = sampled_waves(crystal, phonons.rotations);
  std::vector<Matrix3> missing;
  for (const Spectrum& spectrum : relaxons.spectra) {
    // One temperature at a time, since the plan has no memory set aside for this.
    const Eigen::MatrixXd added = added_rates_at(crystal, settings.added, waves, {spectrum.temperature}).front();
    const Linewidths& own = spectrum.linewidths;
    const auto laws = acoustic_laws(phonons, own);
    const auto by_law = [&](const ThermalMode& mode, double frequency) { return laws.at(mode.band)(frequency); };
    const auto on_mesh = [&](const ThermalMode& mode, double frequency) {
      if (!laws.at(mode.band).is_spoilt(frequency)) return by_law(mode, frequency);
      return own.normal(mode.band, mode.star) + own.umklapp(mode.band, mode.star) + own.isotope(mode.band, mode.star);
    };
    missing.emplace_back(acoustic_conductivity(waves, spectrum.temperature, added, by_law) -
                         acoustic_conductivity(phonons, spectrum.temperature, own.extra, on_mesh));
  }
  return missing;
}

/// The share of the single-mode κ that acoustic modes carry by living ten times as long as others of their frequency.
double share_of_outliers(const Phonons& phonons, const Spectrum& spectrum) {
  constexpr double longer = 10;
  const Linewidths& own = spectrum.linewidths;
  const Eigen::MatrixXd rates = own.total();
  const auto laws = acoustic_laws(phonons, own);
  double all = 0, outliers = 0;
  for_each_mode(phonons, spectrum.temperature, [&](const ThermalMode& mode) {
    const double rate = rates(mode.band, mode.star);
    const double part = mode.point.weight * mode.a * mode.a * mode.velocity_square().trace() / rate;
    all += part;
    if (mode.band < acoustic_bands && longer * rate < laws.at(mode.band)(mode.point.frequency[mode.band]))
      outliers += part;
  });
  return outliers / all;
}

}  // namespace

void warn_of_long_lived_modes(const Relaxons& relaxons, Reporter& reporter) {
  constexpr double much = 0.4;  // MgO with nearest neighbours has 0.8, graphite up to 0.13, and silicon none
  std::vector<double> temperatures;
  for (const Spectrum& spectrum : relaxons.spectra)
    if (share_of_outliers(relaxons.phonons, spectrum) > much) temperatures.push_back(spectrum.temperature);
  if (!temperatures.empty())
    reporter.warn(fmt::format(
        "at {} K much of the heat is in a few modes that are hardly scattered, as those on a mirror plane may be. Each "
        "stands for a whole cell of the mesh, so κ may be far too high: {}",
        temperatures_text(temperatures),
        relaxons.is_free_layer() ? "in a free layer, trust only samples with walls, such as bte-solve --ribbon"
                                 : "use --accuracy, and give the sample's size"));
}

void warn_of_missing_long_waves(const Crystal& crystal, const RelaxonSettings& settings, const Relaxons& relaxons,
                                Reporter& reporter) {
  constexpr double much = 0.15;
  if (crystal.thickness > 0) return;  // a free layer has no limit to fall short of
  const std::vector<Matrix3> missing = missing_conductivities(crystal, settings, relaxons);
  std::array<std::vector<double>, 3> short_at;  // the temperatures, for each axis
  for (std::size_t row = 0; row < missing.size(); ++row)
    for (int axis = 0; axis < 3; ++axis)
      if (missing[row](axis, axis) > much * (missing[row] + conductivity(relaxons.spectra[row]))(axis, axis))
        short_at.at(axis).push_back(settings.temperatures[row]);
  std::map<std::vector<double>, std::vector<std::string>> components;
  for (int axis = 0; axis < 3; ++axis)
    if (!short_at.at(axis).empty()) components[short_at.at(axis)].push_back(fmt::format("κ{0}{0}", "xyz"[axis]));
  for (const auto& [temperatures, names] : components)
    reporter.warn(
        fmt::format("this mesh misses long waves, so {} may be {:g}% too low or more at {} K: use --accuracy in "
                    "place of a mesh",
                    names.size() == 3 ? "κ" : listed(names, " and "), 100 * much, temperatures_text(temperatures)));
}

}  // namespace viscoheat
