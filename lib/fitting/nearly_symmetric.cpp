#include "fitting/nearly_symmetric.hpp"

#include "algebra/linear_algebra.hpp"

namespace viscoheat {
namespace {

/// The least-squares projection on the forces of any constants of the first two orders that repeat with the cell.
class PeriodicPart {
 public:
  PeriodicPart(SiteTable table, const Eigen::MatrixXd& steps) : table_(std::move(table)), moves_(steps.cols()) {
    const double longest = steps.cwiseAbs().maxCoeff();
    for (long column = 0; column < steps.cols(); ++column)
      for (long row = 0; row < steps.rows(); ++row)
        if (steps(row, column) != 0) moves_[column].emplace_back(row, steps(row, column) / longest);
    // Every atom of the cell sees the same displacements, and so one matrix serves all.
    constexpr double ridge = 1e-9;  // for what is never displaced
    Eigen::MatrixXd normal = ridge * Eigen::MatrixXd::Identity(size(), size());
    for_each_site([&](long /*column*/, int site, const Causes& causes) {
      if (table_.atom_of(site) != 0) return;
      for (const auto& [row, first] : causes)
        for (const auto& [other, second] : causes) normal(row, other) += first * second;
    });
    factor_ = cholesky_factor(std::move(normal)).value();
  }

  Eigen::MatrixXd operator()(const Eigen::MatrixXd& forces) const {
    Eigen::MatrixXd constants = Eigen::MatrixXd::Zero(size(), 3L * table_.atoms());
    const auto constant = [&](long cause, int site) {
      return constants.row(cause).segment<3>(3L * table_.atom_of(site)).transpose();
    };
    for_each_site([&](long column, int site, const Causes& causes) {
      for (const auto& [cause, step] : causes) constant(cause, site) += step * forces.col(column).segment<3>(3L * site);
    });
    constants = cholesky_solve(factor_, std::move(constants));
    Eigen::MatrixXd part = Eigen::MatrixXd::Zero(forces.rows(), forces.cols());
    for_each_site([&](long column, int site, const Causes& causes) {
      for (const auto& [cause, step] : causes) part.col(column).segment<3>(3L * site) += step * constant(cause, site);
    });
    return part;
  }

 private:
  /// The components of displacement that are not zero, by their rows. One more row stands for no displacement at all.
  using Causes = std::vector<std::pair<long, double>>;

  long size() const { return 3L * table_.size() + 1; }

  /// Calls `visit(column, site, causes as that site sees them)`.
  template <typename Visit>
  void for_each_site(const Visit& visit) const {
    Causes seen;
    for (long column = 0; column < std::ssize(moves_); ++column)
      for (int site = 0; site < table_.size(); ++site) {
        seen.assign(1, {size() - 1, 1.0});
        for (const auto& [row, step] : moves_[column])
          seen.emplace_back(3L * table_.seen_from(site, static_cast<int>(row / 3)) + row % 3, step);
        visit(column, site, seen);
      }
  }

  SiteTable table_;
  std::vector<Causes> moves_;  // of each supercell
  Eigen::MatrixXd factor_;     // of the normal equations
};

}  // namespace

ForceWeights nearly_symmetric_weights(SiteTable table, const Eigen::MatrixXd& steps) {
  // The error is left with the square of this. A smaller weight slows the fit, whose harmonic constants rest on it.
  constexpr double weight = 0.05;
  constexpr int most_sites = 1500;  // its normal equations then take 160 MB
  if (table.size() > most_sites || !Displacements(steps).systematic()) return {};
  return [part = PeriodicPart(std::move(table), steps)](const Eigen::MatrixXd& forces) -> Eigen::MatrixXd {
    return forces - (1 - weight) * part(forces);
  };
}

}  // namespace viscoheat
