// Fitting values of a stack to a record.
#pragma once

#include "core/reporter.hpp"
#include "stack/readings.hpp"

namespace viscoheat {

/// A value of a stack that a fit may change. It stays above zero.
struct Parameter {
  std::string key, unit;
  double start;
  /// Multiplies it.
  std::function<void(Stack&, double factor)> scale;
  bool reshapes_crystal = false;
};

/// For a key as `--set` spells it. Fails if the stack has no such value, or no fit can find it.
Parameter parameter_of(const Stack& stack, const std::string& key);

struct Fit {
  std::vector<std::string> keys, units;
  std::vector<double> values, uncertainties;  // in SI; one standard deviation
  Eigen::MatrixXd correlations;
  bool settled;
  double residual = NAN;  // the root mean square, in the unit of the reading
};

/// Changes the stack so that its signal comes nearest to the record. Fails if the record has too few values.
Fit fit_stack(Stack& stack, const std::vector<Parameter>& parameters, const Record& record,
              const std::function<Signal(const Stack&)>& signal);

/// Warns of values that the record does not fix, or cannot tell apart.
void warn_of_loose_values(const Fit& fit, Reporter& reporter);

}  // namespace viscoheat
