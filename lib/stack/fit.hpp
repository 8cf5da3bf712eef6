// Fitting values of stacks to their measurements.
#pragma once

#include "core/reporter.hpp"
#include "stack/misfit.hpp"

namespace viscoheat {

/// Values are in SI, in the order of the keys.
struct Fit {
  /// One cause of uncertainty, and the standard deviation that it alone gives each value.
  struct Source {
    std::string name;
    std::vector<double> deviations;
  };

  std::vector<std::string> keys = {}, units = {};
  std::vector<double> values = {};
  std::vector<Source> sources = {};  // the first is the scatter of the data
  Eigen::MatrixXd covariance = {};   // from all of them
  Eigen::VectorXd misfits = {};
  Eigen::MatrixXd response = {};  // the change of the values that makes up for a change of the misfits
  bool settled = false;

  double uncertainty(long n) const { return std::sqrt(covariance(n, n)); }
  double correlation(long i, long j) const { return i == j ? 1 : covariance(i, j) / (uncertainty(i) * uncertainty(j)); }
  /// A cause that changes the misfits by each of these columns, independently, at one standard deviation.
  /// It is left out if it moves no value.
  void add_source(const std::string& name, const Eigen::MatrixXd& changes);
};

enum class Starts { one, several };

/// Changes the stacks so that their signals come nearest to the sweeps, and weighs each sweep by its residual.
/// Further starts are tried only if the first leaves more than the scatter of the data.
Fit fit_stacks(Stacks& stacks, const std::vector<Parameter>& parameters, Misfit& misfit, const SignalOf& signal,
               Starts starts);

/// Warns of values that the data do not fix or cannot tell apart, or that are at a limit. Fails if they would
/// fix none even with a model that fitted them. The fit must have no source yet but the scatter.
void judge_values(const Fit& fit, const Stacks& stacks, const std::vector<Parameter>& parameters, const Misfit& misfit,
                  Reporter& reporter);

}  // namespace viscoheat
