#include "boltzmann/device/slow_fluxes.hpp"

#include "algebra/linear_algebra.hpp"
#include "core/parallel.hpp"

namespace viscoheat {

using Eigen::MatrixXd;

// v is odd, so over all modes it couples only distributions of unlike parity, and |v · n| only those of like. What
// leaves is half of the sum of the two.
SlowFluxes::SlowFluxes(const SweptModes& gas, const Simplices& simplices)
    : count_(gas.slow.cols()),
      unlike_((-outer_square(gas.slow_parities)).cwiseMax(0)),
      outgoing_(unlike_.size(), simplices.unknowns()) {
  MatrixXd halves(gas.size(), unlike_.size());
  std::vector<long> like;  // the entries on and above the diagonal
  for (long entry = 0; entry < unlike_.size(); ++entry) {
    halves.col(entry) = gas.slow.col(entry % count_).cwiseProduct(gas.slow.col(entry / count_)) / 2;
    if (unlike_(entry) == 0 && entry % count_ <= entry / count_) like.push_back(entry);
  }
  const MatrixXd along_axes = overlaps(halves, gas.velocity), of_like = chosen_columns(halves, like);

  constexpr long together = 48;
  parallel_for((outgoing_.cols() + together - 1) / together, [&](long block) {
    const long first = block * together;
    MatrixXd normals(simplices.dimension, std::min(together, outgoing_.cols() - first));
    for (long n = 0; n < normals.cols(); ++n) {
      const Simplices::Cell& cell = simplices.cells[(first + n) / simplices.nodes()];
      normals.col(n) = cell.facets.at((first + n) % simplices.nodes()).normal.head(simplices.dimension);
    }
    MatrixXd flows = product(gas.velocity, normals);
    flows = flows.cwiseAbs();
    auto own = outgoing_.middleCols(first, normals.cols());
    own = product(along_axes, normals);
    const MatrixXd crossing = overlaps(of_like, flows);
    for (long n = 0; const long entry : like)
      own.row(entry) = own.row(entry % count_ * count_ + entry / count_) = crossing.row(n++);
  });
}

}  // namespace viscoheat
