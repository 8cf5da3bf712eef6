#include "stack/fit.hpp"

#include "algebra/linear_algebra.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"
#include "stack/least_misfit.hpp"
#include "toml/overrides.hpp"

namespace viscoheat {
namespace {

constexpr double farthest_logarithm = 14, alike_correlation = 0.99, loose_share = 0.5;

Parameter length_parameter(const Stack& stack, double* (*place)(Stack&), bool reshapes_crystal) {
  Stack copy = stack;
  const double* value = place(copy);
  return {"", "m", value == nullptr ? 0 : *value, [place](Stack& own, double factor) { *place(own) *= factor; },
          reshapes_crystal};
}

Parameter grain_parameter(const Stack& stack) {
  return length_parameter(
      stack, [](Stack& own) { return own.grain_size ? &*own.grain_size : nullptr; }, true);
}

Parameter conductivity_parameter(const Stack& stack, std::size_t n, const std::string& part) {
  const Matrix3& given = stack.layers[n].conductor.conductivity;
  if (part.empty() && given(0, 0) != given(2, 2))
    fail("this layer has two: end the key in .1 for its plane, or .2 for across");
  if (!part.empty() && part != "1" && part != "2") fail("end the key in .1 for the plane, or .2 for across");
  return {"", "W/(m K)", part == "2" ? given(2, 2) : given(0, 0), [n, part](Stack& own, double factor) {
            for (int axis = part == "2" ? 2 : 0; axis < (part == "1" ? 2 : 3); ++axis)
              own.layers[n].conductor.conductivity(axis, axis) *= factor;
          }};
}

/// `rest` is the key from the layer's name on.
Parameter layer_parameter(const Stack& stack, std::string_view rest) {
  std::vector<std::string> names;
  names.reserve(stack.layers.size());
  for (const Layer& layer : stack.layers) names.push_back(layer.name);
  const std::size_t n = take_entry(rest, names, "layer"), dot = rest.find('.');
  const std::string key = lower_case(trim(rest.substr(0, dot))),
                    part(dot == std::string_view::npos ? "" : trim(rest.substr(dot + 1)));
  const Layer& layer = stack.layers[n];
  const bool crystal = stack.crystal == n;
  if (crystal && (key == "thermal_conductivity" || key == "specific_heat"))
    fail(
        "the input fixes this for the crystal: to fit it by Fourier's law, give the layer a thermal_conductivity and a "
        "specific_heat");
  if (key == "thermal_conductivity") return conductivity_parameter(stack, n, part);
  if (!part.empty()) fail("{} is a single value", excerpt(key));
  if (key == "specific_heat")
    return {"", "J/(m³ K)", layer.conductor.specific_heat,
            [n](Stack& own, double factor) { own.layers[n].conductor.specific_heat *= factor; }};
  if (key == "conductance")
    return {"", "W/(m² K)", layer.conductance, [n](Stack& own, double factor) { own.layers[n].conductance *= factor; }};
  if (key == "thickness")
    return {"", "m", layer.thickness, [n](Stack& own, double factor) { own.layers[n].thickness *= factor; }, crystal};
  if (key == "grain_size" && crystal) return grain_parameter(stack);
  if (key == "absorption_depth" && n == 0)
    return length_parameter(
        stack, [](Stack& own) { return own.absorption_depth ? &*own.absorption_depth : nullptr; }, crystal);
  fail(
      "of a layer, a fit can find the thickness, thermal_conductivity, specific_heat, conductance or absorption_depth");
}

Parameter parameter_at(const Stack& stack, const std::string& key) {
  const std::vector<std::string_view> path = split(key, '.');
  if (lower_case(path[0]) == "layer" && path.size() >= 3)
    return layer_parameter(stack, trim(std::string_view(key).substr(key.find('.') + 1)));
  const std::string name = lower_case(key);
  if (name == "grain_size") return grain_parameter(stack);
  if (name == "pump.radius" && stack.probe.follows_pump)
    return {"", "m", stack.pump.radius,
            [](Stack& own, double factor) { own.probe.radius = own.pump.radius *= factor; }};
  if (name == "pump.radius")
    return length_parameter(
        stack, [](Stack& own) { return &own.pump.radius; }, false);
  if (name == "pump.ring")
    return length_parameter(
        stack, [](Stack& own) { return &own.pump.ring; }, false);
  if (name == "pump.period")
    return length_parameter(
        stack, [](Stack& own) { return &own.pump.period; }, stack.crystal.has_value());
  if (name == "probe.offset")
    return length_parameter(
        stack, [](Stack& own) { return &own.probe.offset; }, false);
  if (name == "probe.radius")
    return length_parameter(
        stack, [](Stack& own) { return own.probe.follows_pump ? nullptr : &own.probe.radius; }, false);
  fail(
      "a fit can find a value of a layer, as in layer.1.conductance, or grain_size, pump.radius, pump.ring, "
      "pump.period, probe.radius or probe.offset");
}

/// The covariance is the variance of a misfit times (JᵀJ)⁻¹. It is very large along what the record does not fix.
void set_uncertainties(const Eigen::MatrixXd& slopes, double variance, double record_size, Fit& fit) {
  Eigen::VectorXd scales = column_norms(slopes);
  for (double& scale : scales) scale = scale > 1e-9 * record_size ? 1 / scale : 0;
  const Eigen::MatrixXd scaled = scaled_rows(scales, slopes.transpose());
  const Eigensystem system = eigensystem(outer_square(scaled));
  const Eigen::MatrixXd inverse =
      overlaps(system.vectors.transpose(), system.values.cwiseMax(1e-14).cwiseInverse(), system.vectors.transpose());
  fit.correlations = inverse;
  for (long i = 0; i < inverse.rows(); ++i) {
    fit.uncertainties.push_back(scales[i] == 0 ? INFINITY
                                               : fit.values[i] * scales[i] * std::sqrt(variance * inverse(i, i)));
    for (long j = 0; j < inverse.rows(); ++j) fit.correlations(i, j) /= std::sqrt(inverse(i, i) * inverse(j, j));
  }
}

}  // namespace

Parameter parameter_of(const Stack& stack, const std::string& key) {
  return with_context("--fit " + excerpt(key), [&] {
    Parameter parameter = parameter_at(stack, key);
    if (!(parameter.start > 0 && std::isfinite(parameter.start)))
      fail("the stack file must give it a value above zero to start from");
    parameter.key = key;
    return parameter;
  });
}

Fit fit_stack(Stack& stack, const std::vector<Parameter>& parameters, const Record& record,
              const std::function<Signal(const Stack&)>& signal) {
  const int count = static_cast<int>(parameters.size());
  const long spare = std::ssize(record.values) - count - (record.reading->uncalibrated ? 1 : 0);
  if (spare < (record.uncertainties.empty() ? 1 : 0))
    fail("{} measured values are too few to fit {} with uncertainties", record.values.size(), count);
  const auto factor_of = [](double logarithm) {
    return std::exp(std::clamp(logarithm, -farthest_logarithm, farthest_logarithm));
  };
  const auto changed = [&](const Eigen::VectorXd& logarithms) {
    Stack trial = stack;
    for (int n = 0; n < count; ++n) parameters[n].scale(trial, factor_of(logarithms[n]));
    return trial;
  };
  const auto misfits = [&](const Eigen::VectorXd& logarithms) -> Eigen::VectorXd {
    const Stack trial = changed(logarithms);
    try {
      check_limits(trial);
    } catch (const Error& error) {
      fail("the fit has strayed, so start it nearer or fit fewer keys: {}", error.what());
    }
    return record.misfits(signal(trial));
  };
  // A crystal that is solved anew moves by a part of the tolerance, which a short step would take for a slope.
  const bool noisy =
      std::any_of(parameters.begin(), parameters.end(), [](const Parameter& own) { return own.reshapes_crystal; });
  const LeastMisfit found = least_misfit(misfits, count, noisy ? 5e-2 : 1e-3);
  stack = changed(found.place);

  Fit fit{{}, {}, {}, {}, {}, found.settled};
  for (int n = 0; n < count; ++n) {
    fit.keys.push_back(parameters[n].key);
    fit.units.push_back(parameters[n].unit);
    fit.values.push_back(parameters[n].start * factor_of(found.place[n]));
  }
  double size = 0;
  for (std::size_t n = 0; n < record.values.size(); ++n)
    size = std::hypot(size, record.values[n] / (record.uncertainties.empty() ? 1 : record.uncertainties[n]));
  // Stated uncertainties stand, unless the misfits show that they are too small.
  const double variance = found.misfits.squaredNorm() / static_cast<double>(std::max(spare, 1L));
  set_uncertainties(found.slopes, record.uncertainties.empty() ? variance : std::max(variance, 1.0), size, fit);
  return fit;
}

void warn_of_loose_values(const Fit& fit, Reporter& reporter) {
  if (!fit.settled)
    reporter.warn("the fit has not settled: start it from the values that it has found, or fit fewer keys");
  for (long i = 0; i < std::ssize(fit.keys); ++i) {
    bool confused = false;
    for (long j = 0; j < std::ssize(fit.keys); ++j) {
      if (j == i || !(std::abs(fit.correlations(i, j)) > alike_correlation)) continue;
      confused = true;
      if (j > i)
        reporter.warn(fmt::format(
            "the data cannot tell {} and {} apart, since their correlation is {:.4f}: find one of them in another way",
            fit.keys[i], fit.keys[j], fit.correlations(i, j)));
    }
    if (!confused && !(fit.uncertainties[i] < loose_share * fit.values[i]))
      reporter.warn(fmt::format("the data hardly depend on {}, so its fitted value means little", fit.keys[i]));
  }
}

}  // namespace viscoheat
