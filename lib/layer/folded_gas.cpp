#include "layer/folded_gas.hpp"

#include "core/parallel.hpp"

namespace viscoheat {
namespace {

/// A pair, and the one into which the half turn takes it. The signs say which of their modes come first.
struct FoldedRow {
  long pair, image;
  double sign, image_sign, share;
};

std::vector<FoldedRow> folded_rows(const PhononGas& gas, const std::vector<int>* images) {
  constexpr double at_rest = 1e-3;  // m/s
  std::vector<FoldedRow> rows;
  for (long pair = 0; pair < gas.size(); ++pair) {
    const long image = images == nullptr ? pair : (*images)[pair];
    if (image < pair) continue;
    const double sign = gas.velocity(pair, 1) < 0 ? -1 : 1;
    const Eigen::MatrixXd& telling =
        std::hypot(gas.velocity(pair, 0), gas.velocity(pair, 1)) > at_rest ? gas.velocity : gas.drift;
    const double likeness = telling(pair, 1) * telling(image, 1) - telling(pair, 0) * telling(image, 0);
    // What the mirror leaves in place, the half turn reverses.
    const bool reversed = images != nullptr && likeness <= 0;
    rows.push_back({pair, image, sign, reversed ? -sign : sign, image == pair ? 0.5 : std::sqrt(0.5)});
  }
  return rows;
}

Eigen::MatrixXd folded_columns(const Eigen::MatrixXd& columns, const std::vector<FoldedRow>& rows, bool odd,
                               double turn) {
  Eigen::MatrixXd result(rows.size(), columns.cols());
  parallel_for(columns.cols(), [&](long column) {
    for (long n = 0; const FoldedRow& row : rows)
      result(n++, column) = row.share * ((odd ? row.sign : 1) * columns(row.pair, column) +
                                         turn * (odd ? row.image_sign : 1) * columns(row.image, column));
  });
  return result;
}

}  // namespace

FoldedGas folded(PhononGas gas, double least_share, double least_length) {
  const std::vector<int>* images = images_in(gas.mirrors, Vector3::UnitY());
  const std::vector<FoldedRow> rows = folded_rows(gas, images);
  const Eigen::VectorXd heat = folded_columns(gas.heat, rows, false, 1);
  FoldedGas result{heat, heat, heat, heat, heat, std::vector<FoldedGas::Family>(images == nullptr ? 1 : 2)};
  for (long n = 0; const FoldedRow& row : rows) {
    result.rates[n] = gas.rates[row.pair];
    result.frequencies[n] = gas.frequencies[row.pair];
    result.along[n] = row.sign * gas.velocity(row.pair, 0);
    result.across[n++] = std::abs(gas.velocity(row.pair, 1));
  }
  const double least_path = least_share * std::min(result.typical_path(), least_length);
  for (long n = 0; n < result.size(); ++n) result.across[n] = std::max(result.across[n], least_path * result.rates[n]);

  for (const bool odd : {false, true}) {
    InScattering& part = odd ? gas.odd : gas.even;
    for (double turn = 1; FoldedGas::Family & family : result.families)
      (odd ? family.odd : family.even) = {folded_columns(part.basis, rows, odd, std::exchange(turn, -1)), part.kernel,
                                          part.places};
    part.basis.resize(0, 0);
  }
  return result;
}

}  // namespace viscoheat
