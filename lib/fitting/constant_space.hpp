// The force constants of one order that a supercell's symmetry and the permutations of their legs allow.
//
// A cluster is a site for each leg, the first of them at home. The clusters that symmetry makes equivalent are an
// orbit. The parameters are those of one cluster of each orbit, and the values are all constants, stored atom by atom.
#pragma once

#include "crystal/force_constants.hpp"
#include "fitting/site_table.hpp"

namespace viscoheat {

/// The most constants of one order that a fit may store: those of three million triplets.
inline constexpr double max_fitted_values = 27 * 3e6;

/// Which clusters have constants, in m.
struct Reach {
  double every_pair = INFINITY;  // no two of its sites are further apart
  double some_pair = INFINITY;   // two of its sites are this near
};

/// One coefficient of a set of linear equations.
struct SumRuleEntry {
  int equation, parameter;
  double value;
};

class ConstantSpace {
 public:
  /// The values with one atom on their first leg. The slowest index is the direction of that leg. Each later leg has an
  /// index below `width`: three times the slot of its site, plus its direction.
  struct Block {
    std::vector<int> slots;  // of each site; −1 for one that is out of reach
    long start = 0, width = 0;
    long stride = 1;  // from one direction of the first leg to the next
  };

  /// Where the parameters of an orbit are, and the longest distance between two sites of one of its clusters, in m.
  struct OrbitSpan {
    long first_parameter, parameters;
    double diameter;
  };

  using Cluster = std::array<int, max_order>;  // legs past the order repeat the first
  /// One whose later legs ascend. It stands for so many orders of those.
  struct SortedCluster {
    Cluster sites;
    long first_value;
    double orders;
  };

  /// `order` is from 1 to `max_order`. The table must outlive this.
  ConstantSpace(const SiteTable& table, int order, const Reach& reach);

  const SiteTable& table() const { return *table_; }
  int order() const { return order_; }
  long parameter_count() const { return parameter_count_; }
  long value_count() const { return value_count_; }
  const Block& block(int atom) const { return blocks_[atom]; }

  /// Those that may have constants.
  const std::vector<SortedCluster>& sorted_clusters() const { return sorted_; }
  std::vector<OrbitSpan> orbits() const;
  /// The space of the chosen orbits, and of those whose clusters are parts of theirs. The sum rule needs these.
  ConstantSpace with_only(const std::vector<bool>& chosen) const;

  Eigen::VectorXd values_of(const Eigen::VectorXd& parameters) const;
  /// The transpose of that map.
  Eigen::VectorXd gathered(const Eigen::VectorXd& values) const;
  /// For each parameter, the sum over the clusters of its orbit of their mean value.
  Eigen::VectorXd orbit_sums(const Eigen::VectorXd& values) const;

  /// The values as terms that are periodic in the supercell. Harmonic ones have every pair, and others no zeros.
  template <int Order>
  ForceTerms<Order> terms_of(const Eigen::VectorXd& values) const {
    ForceTerms<Order> terms;
    for (const Cluster& cluster : clusters()) {
      ForceTerm<Order> term{{Site{table_->atom_of(cluster[0])}}};
      for (int leg = 1; leg < Order; ++leg) term.legs[leg] = table_->supercell().sites[cluster[leg]];
      const Places at = places({cluster, 0, 0});
      for (int n = 0; n < term.components; ++n) term.value(n) = values[at[n]];
      if (Order == 2 || !term.value.isZero(0)) terms.push_back(term);
    }
    return terms;
  }

  /// The acoustic sum rule, as sums of parameters that must vanish. Some of them follow from others.
  const std::vector<SumRuleEntry>& sum_rule() const { return sum_rule_; }
  int sum_rule_count() const { return sum_rule_count_; }

 private:
  using Places = std::array<long, components_of(max_order)>;

  struct Member {
    Cluster cluster;
    int operation, permutation;  // which take the orbit's first cluster here
  };
  struct Orbit {
    Eigen::MatrixXd basis;  // the tensors that its first cluster may have, as columns
    long first_parameter;
    std::vector<Member> members;
  };

  void lay_out_blocks(const Reach& reach);
  void find_orbits(const Reach& reach);
  void add_orbit(const Cluster& first, std::vector<bool>& taken);
  void find_sum_rule();
  void find_sorted_clusters();

  /// All that have a place among the values.
  std::vector<Cluster> clusters() const;
  /// The shortest and the longest distance between two of its legs.
  std::pair<double, double> extent(const Cluster& cluster) const;
  Cluster moved(const Cluster& cluster, int operation, const Arrangement& legs) const;
  long first_value(const Cluster& cluster) const;
  /// The matrix that turns and permutes a tensor as the member's operation and permutation do.
  Eigen::MatrixXd transformation(const Member& member) const;
  /// Where each component of a turned tensor is among the values, once it has been permuted.
  Places places(const Member& member) const;

  const SiteTable* table_;
  int order_, components_;
  std::vector<Arrangement> permutations_;
  std::vector<Eigen::MatrixXd> rotations_;  // of a tensor, by each operation
  std::vector<Block> blocks_;
  std::vector<Orbit> orbits_;
  std::vector<SortedCluster> sorted_;
  std::vector<SumRuleEntry> sum_rule_;
  long parameter_count_ = 0, value_count_ = 0;
  int sum_rule_count_ = 0;
};

}  // namespace viscoheat
