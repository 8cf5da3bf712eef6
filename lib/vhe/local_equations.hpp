// The equations of one region with every coefficient at the local temperature T = T̄ + θ:
//
//   C ∂T/∂t + ∂_j (Gⁱʲ uⁱ − κʲˡ ∂_l T) = source  and  Aⁱᵏ ∂uᵏ/∂t + (Gⁱʲ/T) ∂_j T − ∂_j (μⁱʲᵏˡ ∂_l uᵏ) + Rⁱᵏ uᵏ = 0.
//
// They are made at nodes that are even in ln T, each when it is first needed, and a cubic runs between those. So an
// object belongs to one thread.
#pragma once

#include "fem/pointwise.hpp"
#include "vhe/weak_form.hpp"

namespace viscoheat {

class LocalEquations {
 public:
  using Maker = std::function<Equations(double temperature)>;

  /// `make` must work within `range`, past which its ends hold. The nodes are at most `step` apart in ln T.
  LocalEquations(Maker make, Equations reference, std::pair<double, double> range, double step);

  const std::pair<double, double>& range() const { return range_; }
  const Equations& nearest(double theta) const;
  template <typename Part>
  auto interpolated(double theta, const Part& part) const {
    const Stencil stencil = stencil_at(theta);
    auto sum = part(node(stencil.first).equations);
    sum *= stencil.weights[0];
    for (int n = 1; n < 4; ++n) sum += stencil.weights.at(n) * part(node(stencil.first + n).equations);
    return sum;
  }

  /// ∫ C dT − C̄ θ, in J/m³.
  double excess_energy(double theta) const;
  /// Adds what the weak form has beyond that at T̄, but for the energy. Past the `fields` unknowns, `terms` may have the
  /// rates of the drift.
  void add_excess(const fem::Terms& terms, int fields, fem::Terms& factors) const;

 private:
  struct Stencil {
    int first;
    std::array<double, 4> weights, slopes;  // of four nodes, for the value and for its derivative by T
  };
  /// Its places are those in a `fem::Terms`.
  struct Entry {
    int test, own;
    double coefficient;
    int gradient = 0;  // for one that is also times a derivative of θ
  };
  struct Node {
    Equations equations;
    std::vector<Entry> excess, of_gradient;
    double mean_heat = NAN;  // of C, from T̄ to here
  };

  Stencil stencil_at(double theta) const;
  double temperature_of(int index) const;
  Node& node(int index) const;
  double mean_heat(int index) const;

  Maker make_;
  Equations reference_;
  std::pair<double, double> range_;
  double step_;
  mutable std::vector<std::unique_ptr<Node>> nodes_;
};

}  // namespace viscoheat
