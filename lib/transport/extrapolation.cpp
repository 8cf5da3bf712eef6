// A coefficient is fitted as limit + c hᵖ in the step h. What depends on scattering has p = 1, since the long acoustic
// waves come in slowly, and a plain sum over modes has p = 2.
//
// That law is a guess, so half of the distance from the densest run to the limit is part of the uncertainty. Twice
// that covers all laws from one with half the power to one that is flat from there on. The other part is the noise of
// the runs, carried through the fit.
#include "transport/extrapolation.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

using Series = Eigen::ArrayXd;  // a value for each rung

// These were set on ladders of the three example crystals and of graphene. `make bench BENCH=limits` checks them.
/// How far the densest runs scatter about their line: a plain sum over modes, and what depends on scattering.
constexpr double noise_of_plain_sum = 3e-4, noise_of_scattering = 4e-3;
/// No limit is given if it is further than this from the densest run, as a share of that run's value.
constexpr double furthest_in_layer = 0.25, furthest_in_bulk = 1;
/// Runs that span less than this are too flat to show that they have no bound: in a layer as a multiple of the noise,
/// and in a bulk crystal as a share of the value.
constexpr double flat_in_layer = 20, flat_in_bulk = 0.33;

struct Law {
  double power;
  double least_noise;  // relative, on the densest mesh: a few runs can lie on a line by chance
};

Law law_of(const Coefficient& coefficient) {
  const std::set<std::string_view> plain_sums = {"specific_heat",       "specific_momentum",
                                                 "coupling_velocity",   "conductivity_ballistic",
                                                 "viscosity_ballistic", "momentum_dissipation_boundary"};
  return plain_sums.contains(coefficient.name) ? Law{2, noise_of_plain_sum} : Law{1, noise_of_scattering};
}

/// Least squares for a line in x, where the noise of a run goes as the square of its step.
class LineFit {
 public:
  LineFit(const Series& x, const Series& steps) : precision_(steps.pow(-4)) {
    mean_ = precision_ / precision_.sum();
    centre_ = (mean_ * x).sum();
    offsets_ = x - centre_;
    slope_ = precision_ * offsets_ / (precision_ * offsets_.square()).sum();
  }

  /// The factors of the runs in the line's value at x = 0, and in their mean.
  Series intercept() const { return mean_ - centre_ * slope_; }
  const Series& mean() const { return mean_; }

  /// The noise of the densest run, as the distances from the line show it.
  double noise(const Series& y) const {
    const Series residuals = y - (mean_ * y).sum() - (slope_ * y).sum() * offsets_;
    return std::sqrt((precision_ * residuals.square()).sum() / static_cast<double>(y.size() - 2));
  }
  /// How much that noise grows on the way to x = 0.
  double amplification() const { return std::sqrt((intercept().square() / precision_).sum()); }

 private:
  Series precision_, mean_, offsets_, slope_;
  double centre_;
};

double last_of(const Series& y) { return y[y.size() - 1]; }
double span_of(const Series& y) { return y.maxCoeff() - y.minCoeff(); }

bool is_monotone(const Series& y) {
  return std::is_sorted(y.begin(), y.end()) || std::is_sorted(y.begin(), y.end(), std::greater());
}

/// The components such as xx and xyxy, which are sums of squares.
std::vector<int> diagonal_of(const Coefficient& coefficient) {
  const int side = coefficient.rank == 0 ? 1 : coefficient.rank == 2 ? 3 : 9;
  std::vector<int> components(side);
  for (int n = 0; n < side; ++n) components[n] = n * (side + 1);
  return components;
}

/// Takes out the row and the column of a component on the diagonal.
void remove_component(const Coefficient& coefficient, int component, Material& material) {
  const int side = static_cast<int>(diagonal_of(coefficient).size()), index = component / side;
  for (int other = 0; other < side; ++other)
    coefficient.at(material, index * side + other) = coefficient.at(material, other * side + index) = not_given;
}

/// The limits at one temperature.
class Limits {
 public:
  Limits(const std::vector<Rung>& rungs, std::size_t row) : rungs_(rungs), row_(row), steps_(rungs.size()) {
    for (long n = 0; n < steps_.size(); ++n) steps_[n] = rungs[n].step;
    values.temperature = errors.temperature = rungs.back().coefficients.materials[row].temperature;
    for (const Coefficient& coefficient : all_coefficients()) fit(coefficient);
    // W, D and F_U are divided by A, and so have no limit but zero where A has none.
    for (const int component : std::set(diverging["specific_momentum"]))
      for (const char* name : {"coupling_velocity", "momentum_dissipation", "momentum_dissipation_boundary"})
        diverging[name].insert(component);
    for (const auto& [name, components] : diverging)
      for (const int component : components)
        for (Material* material : {&values, &errors}) remove_component(coefficient_named(name), component, *material);
  }

  Material values, errors;
  std::map<std::string, std::set<int>> diverging;  // components on the diagonal, by coefficient

 private:
  Series series(const Coefficient& coefficient, int component, std::vector<Material> Coefficients::*part) const {
    Series y = Series::Zero(steps_.size());
    for (long n = 0; n < y.size(); ++n)
      if (const std::vector<Material>& rows = rungs_[n].coefficients.*part; !rows.empty())
        y[n] = coefficient.at(rows[row_], component);
    return y;
  }

  void fit(const Coefficient& coefficient) {
    constexpr double rounding = 1e-9;  // of the trace
    const Law law = law_of(coefficient);
    const LineFit line(steps_.pow(law.power), steps_);
    double trace = 0;
    for (const int component : diagonal_of(coefficient))
      trace += std::fmax(0, std::abs(last_of(series(coefficient, component, &Coefficients::materials))));
    const Material& densest = rungs_.back().coefficients.materials[row_];
    const double least_error = coefficient.name == "conductivity_coherences" ? jump_of_coherences(densest) : 0;
    const bool erratic = least_error > 0;

    // Where the runs scatter by more than the whole trend, a line would only magnify that, and their mean is taken.
    // The components of a viscosity share one choice, which keeps the identities between them.
    std::vector<bool> trending;
    for (const int component : diagonal_of(coefficient)) {
      const Series y = series(coefficient, component, &Coefficients::materials);
      trending.push_back(!erratic && std::abs(last_of(y)) > rounding * trace &&
                         (is_monotone(y) || line.noise(y) * line.amplification() <= span_of(y)));
    }
    const std::size_t side = trending.size();
    if (coefficient.rank == 4) trending.assign(side, std::count(trending.begin(), trending.end(), true) > 0);

    for (int component = 0; component < coefficient.components(); ++component) {
      const bool on_line = trending[component / side] && trending[component % side];
      const Series factors = on_line ? line.intercept() : line.mean();
      const Series y = series(coefficient, component, &Coefficients::materials);
      const Series sampling = series(coefficient, component, &Coefficients::errors);
      const double limit = coefficient.at(values, component) = (factors * y).sum();
      const double noise = std::max(line.noise(y), law.least_noise * std::abs(last_of(y)));
      coefficient.at(errors, component) = std::hypot(
          on_line ? noise * line.amplification() : std::max({span_of(y), 2 * noise, least_error}),
          (limit - last_of(y)) / 2, sampling.allFinite() ? std::sqrt((factors * sampling).square().sum()) : 0);
    }
    for (const int component : diagonal_of(coefficient)) {
      const Series y = series(coefficient, component, &Coefficients::materials);
      if (!erratic && std::abs(last_of(y)) > rounding * trace &&
          !converges(y, coefficient.at(values, component), line, law))
        diverging[coefficient.name].insert(component);
    }
  }

  // Coarse meshes of a cold bulk crystal look like a logarithm, and yet it converges. In a layer such growth is real.
  bool converges(const Series& y, double limit, const LineFit& line, const Law& law) const {
    const bool layer = rungs_.back().run().is_free_layer();
    const double last = std::abs(last_of(y)), distance = std::abs(limit - last_of(y)) / last;
    if (limit * last_of(y) <= 0) return false;
    if (!is_monotone(y)) return true;
    if (distance > (layer ? furthest_in_layer : furthest_in_bulk)) return false;
    if (span_of(y) < (layer ? flat_in_layer * law.least_noise : flat_in_bulk) * last) return true;
    const LineFit unbounded(layer ? Series(steps_.log()) : Series(steps_.inverse()), steps_);
    return line.noise(y) < 2 * std::max(unbounded.noise(y), law.least_noise * last);
  }

  const std::vector<Rung>& rungs_;
  std::size_t row_;
  Series steps_;
};

/// One message for each coefficient.
void report_divergence(const std::vector<Limits>& limits, Reporter& reporter) {
  for (const Coefficient& coefficient : all_coefficients()) {
    std::set<std::string> names;
    std::vector<double> temperatures;
    for (const Limits& at : limits) {
      const auto found = at.diverging.find(coefficient.name);
      if (found == at.diverging.end() || found->second.empty()) continue;
      for (const int component : found->second) names.insert(" " + coefficient.indices(component));
      temperatures.push_back(at.values.temperature);
    }
    if (temperatures.empty()) continue;
    reporter.warn(fmt::format("{}{} does not converge on these meshes at {} K, so no limit is given", coefficient.name,
                              coefficient.rank == 0 ? "" : listed(names, ","), listed(temperatures, ", ", "{:g}")));
  }
}

}  // namespace

Coefficients extrapolated(const std::vector<Rung>& rungs, Reporter& reporter) {
  std::vector<Limits> limits;
  Coefficients result;
  for (std::size_t row = 0; row < rungs.back().coefficients.materials.size(); ++row) {
    const Limits& at = limits.emplace_back(rungs, row);
    const Material& densest = rungs.back().coefficients.materials[row];
    Material& material = result.materials.emplace_back(at.values);
    material.top_speed = densest.top_speed;
    material.wall_impacts = densest.wall_impacts;
    material.path_groups = densest.path_groups;
    result.errors.push_back(at.errors);
  }
  for (const Rung& rung : rungs)
    result.limit_of += fmt::format("{}{}", result.limit_of.empty() ? "" : " ", listed(rung.run().mesh, ","));
  report_divergence(limits, reporter);
  return result;
}

}  // namespace viscoheat
