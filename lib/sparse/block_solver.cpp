#include "sparse/block_solver.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/parallel.hpp"
#include "sparse/cholmod_factor.hpp"
#include "sparse/gmres.hpp"

namespace viscoheat::fem {
namespace {

using Eigen::VectorXd;

/// Solves for the positive fields as if they were not coupled, and then for field 0 with those known.
class FieldSweep {
 public:
  /// Empties `upper` unless it is to be kept.
  FieldSweep(Sparse& upper, bool keep, const std::vector<int>& fields)
      : members_(*std::max_element(fields.begin(), fields.end()) + 1), factors_(members_.size()) {
    std::vector<int> places;  // of each unknown within its field
    for (const int field : fields) {
      places.push_back(static_cast<int>(members_[field].size()));
      members_[field].push_back(static_cast<int>(places.size()) - 1);
    }
    std::vector<Sparse> blocks(members_.size());
    for (std::size_t field = 0; field < members_.size(); ++field) {
      if (members_[field].empty()) continue;
      diagonal_block(upper, fields, places, members_[field]).swap(blocks[field]);
      factors_[field] = std::make_unique<CholmodFactor>(blocks[field]);  // METIS, which it calls, is not for threads
    }
    take_coupling(upper, fields);
    if (!keep) Sparse().swap(upper);
    parallel_for(static_cast<long>(blocks.size()), [&](long field) {
      if (factors_[field] && !factors_[field]->factorise(blocks[field])) fail_singular_system();
      Sparse().swap(blocks[field]);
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
  std::vector<std::unique_ptr<CholmodFactor>> factors_;
  Sparse coupling_;  // between field 0 and the others
};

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

Factorised<double> block_solver(Sparse upper, const std::vector<int>& fields, double tolerance,
                                std::function<VectorXd(const VectorXd&)> product) {
  const auto matrix = std::make_shared<Sparse>();
  matrix->swap(upper);
  const VectorXd scale = equilibrate(*matrix);
  const auto sweep = std::make_shared<const FieldSweep>(*matrix, !product, fields);
  return [=, product = std::move(product)](const VectorXd& right) -> VectorXd {
    const auto apply = [&](const VectorXd& values) {
      if (!product) return (*sweep)(symmetric_product(*matrix, values));
      return (*sweep)(scale.cwiseProduct(product(scale.cwiseProduct(values))));
    };
    return scale.cwiseProduct(iterated(apply, (*sweep)(scale.cwiseProduct(right)), tolerance));
  };
}

// The sum of the two parts preconditions: for one field, the eigenvalues then lie on the line from 1 to i.
Factorised<std::complex<double>> block_solver(const Sparse& real, const Sparse& imaginary,
                                              const std::vector<int>& fields, double tolerance) {
  using Eigen::VectorXcd;
  Sparse sum = real + imaginary;
  const VectorXd scale = equilibrate(sum);
  const auto sweep = std::make_shared<const FieldSweep>(sum, false, fields);
  const auto parts = std::make_shared<const std::array<Sparse, 2>>(std::array{real, imaginary});
  const auto swept = [=](const VectorXd& real_part, const VectorXd& imaginary_part) {
    return joined((*sweep)(scale.cwiseProduct(real_part)), (*sweep)(scale.cwiseProduct(imaginary_part)));
  };
  return [=](const VectorXcd& right) -> VectorXcd {
    const auto apply = [&](const VectorXcd& values) {
      const VectorXd x = scale.cwiseProduct(values.real()), y = scale.cwiseProduct(values.imag());
      const auto& [a, b] = *parts;
      return swept(symmetric_product(a, x) - symmetric_product(b, y),
                   symmetric_product(a, y) + symmetric_product(b, x));
    };
    return scale.asDiagonal() * iterated(apply, swept(right.real(), right.imag()), tolerance);
  };
}

}  // namespace viscoheat::fem
