// The processes that share one computation.
#pragma once

#include <span>
#include <string>

namespace viscoheat {

/// The base class is one process on its own. Every rank must make the same calls in the same order.
class Ranks {
 public:
  virtual ~Ranks() = default;

  virtual int rank() const { return 0; }
  virtual int size() const { return 1; }
  /// How many of the ranks share this machine's memory.
  virtual int on_this_machine() const { return 1; }

  /// Replaces `values` by their sum over the ranks, on every rank.
  virtual void sum(std::span<double> /*values*/) const {}
  /// The same, but only `receiver` gets the sum.
  virtual void sum_to(int /*receiver*/, std::span<double> /*values*/) const {}
  /// Gives every rank the `bytes` of `sender`.
  virtual void broadcast(int /*sender*/, std::string& /*bytes*/) const {}

  /// Returns once every rank has called it.
  void wait_for_all() const {
    double nothing = 0;
    sum({&nothing, 1});
  }
};

/// The storage of a matrix, to be summed.
template <typename Matrix>
std::span<double> values_of(Matrix& matrix) {
  return {matrix.data(), static_cast<std::size_t>(matrix.size())};
}

}  // namespace viscoheat
