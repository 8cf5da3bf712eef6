#include "sparse/block_solver.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/parallel.hpp"
#include "sparse/cholmod_factor.hpp"
#include "sparse/gmres.hpp"

namespace viscoheat::sparse {
namespace {

using Eigen::VectorXd;

/// Solves for the positive fields as if they were not coupled, and then for field 0 with those known.
class FieldSweep {
 public:
  /// Empties `upper` unless it is to be kept.
  FieldSweep(Sparse& upper, bool keep, const Fields& fields)
      : members_(fields.first_alike.size()), factors_(members_.size()) {
    std::vector<int> places;  // of each unknown within its field
    for (const int field : fields.of_unknown) {
      places.push_back(static_cast<int>(members_[field].size()));
      members_[field].push_back(static_cast<int>(places.size()) - 1);
    }
    std::vector<Sparse> blocks(members_.size());
    std::vector<double> sharers(members_.size());
    std::vector<std::size_t> owners;  // the fields with a factor of their own
    for (std::size_t field = 0; field < members_.size(); ++field) {
      if (members_[field].empty()) continue;
      Sparse block = diagonal_block(upper, fields.of_unknown, places, members_[field]);
      if (const int first = fields.first_alike[field]; join_mean(blocks[first], sharers[first], block)) {
        factors_[field] = factors_[first];
        continue;
      }
      factors_[field] = std::make_shared<CholmodFactor>(block);
      block.swap(blocks[field]);
      sharers[field] = 1;
      owners.push_back(field);
    }
    take_coupling(upper, fields.of_unknown);
    if (!keep) Sparse().swap(upper);
    parallel_for(std::ssize(owners), [&](long n) {
      if (!factors_[owners[n]]->factorise(blocks[owners[n]])) fail_singular_system();
      Sparse().swap(blocks[owners[n]]);
    });
  }

  VectorXd operator()(const VectorXd& right) const {
    VectorXd result = VectorXd::Zero(right.size());
    const auto solve = [&](long field, const VectorXd& load) {
      const std::vector<int>& members = members_[field];
      if (members.empty()) return;
      VectorXd part(members.size());
      for (long n = 0; n < part.size(); ++n) part[n] = load[members[n]];
      part = factors_[field]->solve(std::move(part));
      for (long n = 0; n < part.size(); ++n) result[members[n]] = part[n];
    };
    parallel_for(static_cast<long>(members_.size()) - 1, [&](long n) { solve(n + 1, right); });
    solve(0, symmetric_product(coupling_, result) - right);
    return result;
  }

 private:
  /// Makes `block` one more of the `count` matrices of which `mean` is the mean. False if its entries lie elsewhere.
  static bool join_mean(Sparse& mean, double& count, const Sparse& block) {
    if (mean.cols() != block.cols() ||
        !std::equal(mean.outerIndexPtr(), mean.outerIndexPtr() + mean.cols() + 1, block.outerIndexPtr()) ||
        !std::equal(mean.innerIndexPtr(), mean.innerIndexPtr() + mean.nonZeros(), block.innerIndexPtr()))
      return false;
    ++count;
    for (long n = 0; n < mean.nonZeros(); ++n) mean.valuePtr()[n] += (block.valuePtr()[n] - mean.valuePtr()[n]) / count;
    return true;
  }

  /// The matrix among the unknowns of one field, made positive.
  static Sparse diagonal_block(const Sparse& upper, const std::vector<int>& fields, const std::vector<int>& places,
                               const std::vector<int>& members) {
    const int field = fields[members.front()];
    Sparse block(static_cast<long>(members.size()), static_cast<long>(members.size()));
    for (const int column : members) {
      block.startVec(places[column]);
      for (Sparse::InnerIterator entry(upper, column); entry; ++entry)
        if (fields[entry.row()] == field)
          block.insertBack(places[entry.row()], places[column]) = field == 0 ? -entry.value() : entry.value();
    }
    block.finalize();
    block.data().squeeze();
    return block;
  }

  void take_coupling(const Sparse& upper, const std::vector<int>& fields) {
    coupling_.resize(upper.rows(), upper.cols());
    for (long column = 0; column < upper.cols(); ++column) {
      coupling_.startVec(column);
      for (Sparse::InnerIterator entry(upper, column); entry; ++entry)
        if ((fields[entry.row()] == 0) != (fields[column] == 0))
          coupling_.insertBack(entry.row(), column) = entry.value();
    }
    coupling_.finalize();
    coupling_.data().squeeze();
  }

  std::vector<std::vector<int>> members_;
  std::vector<std::shared_ptr<CholmodFactor>> factors_;
  Sparse coupling_;  // between field 0 and the others
};

/// The unknowns are to be weighted by the roots of the diagonal, so that all fields count alike in the error.
template <typename Scalar, typename Apply>
Eigen::VectorX<Scalar> iterated(const Apply& apply, const Eigen::VectorX<Scalar>& right, double tolerance) {
  constexpr int max_steps = 2000, restart = 60;
  const auto solution = gmres(apply, right, tolerance, max_steps, restart);
  if (!solution)
    fail("the iterative solver has not converged in {} steps: a lower --max-unknowns lets the direct one be used",
         max_steps);
  return *solution;
}

}  // namespace

Factorised<double> block_solver(Sparse upper, const Fields& fields, double tolerance,
                                std::function<VectorXd(const VectorXd&)> product) {
  const auto matrix = std::make_shared<Sparse>();
  matrix->swap(upper);
  const VectorXd weights = root_diagonal(*matrix);
  const auto sweep = std::make_shared<const FieldSweep>(*matrix, !product, fields);
  if (!product) product = [matrix](const VectorXd& values) { return symmetric_product(*matrix, values); };
  return [=, product = std::move(product)](const VectorXd& right) {
    const auto swept = [&](const VectorXd& load) -> VectorXd { return (*sweep)(load).cwiseProduct(weights); };
    const auto apply = [&](const VectorXd& values) { return swept(product(values.cwiseQuotient(weights))); };
    return VectorXd(iterated(apply, swept(right), tolerance).cwiseQuotient(weights));
  };
}

// The sum of the two parts preconditions: for one field, the eigenvalues then lie on the line from 1 to i.
Factorised<std::complex<double>> block_solver(const Sparse& real, const Sparse& imaginary, const Fields& fields,
                                              double tolerance) {
  using Eigen::VectorXcd;
  Sparse sum = real + imaginary;
  const VectorXd weights = root_diagonal(sum);
  const auto sweep = std::make_shared<const FieldSweep>(sum, false, fields);
  const auto parts = std::make_shared<const std::array<Sparse, 2>>(std::array{real, imaginary});
  return [=](const VectorXcd& right) {
    const auto swept = [&](const VectorXd& x, const VectorXd& y) {
      return joined((*sweep)(x).cwiseProduct(weights), (*sweep)(y).cwiseProduct(weights));
    };
    const auto unweighted = [&](const VectorXcd& values) -> std::array<VectorXd, 2> {
      return {VectorXd(values.real()).cwiseQuotient(weights), VectorXd(values.imag()).cwiseQuotient(weights)};
    };
    const auto apply = [&](const VectorXcd& values) {
      const auto [x, y] = unweighted(values);
      const auto& [a, b] = *parts;
      return swept(symmetric_product(a, x) - symmetric_product(b, y),
                   symmetric_product(a, y) + symmetric_product(b, x));
    };
    const auto [x, y] = unweighted(iterated(apply, swept(right.real(), right.imag()), tolerance));
    return joined(x, y);
  };
}

}  // namespace viscoheat::sparse
