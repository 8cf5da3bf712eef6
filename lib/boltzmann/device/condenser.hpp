// A few thousand modes that stand for the hundreds of thousands of a gas.
//
// In the variables Γ^½ f, a mode's flight depends only on its free path along the mesh's axes, Λ = v/Γ. So modes of
// like Λ form a cluster, and the equation is projected on a few distributions within each: equilibrium, the likely
// solution for each gradient, and that for heating. The projection keeps energy, stays positive, and gives κ exactly
// where there are no walls. As many new modes, with equal shares of equilibrium, span those distributions. Their
// velocities keep the heat flux of each.
//
// What is scattered into a cluster also has a rough part, outside those few, since modes of like Λ differ in their
// wavevectors. It hardly shrinks until the clusters are single modes. Where the flow is smooth over a free path, the
// rough part scatters again where it is, and its even half then holds some of the viscosity. Near a small heater or a
// contact it flies off and is lost.
//
// In time a cluster's one rate keeps its specific heat, but neither the heat that its other distributions hold, nor the
// inertia of the flows, which sets the speed of second sound. Terms of low rank mend both.
#pragma once

#include <span>

#include "boltzmann/device/enclosure.hpp"
#include "boltzmann/device/mode_projection.hpp"

namespace viscoheat {

class Condenser {
 public:
  /// What becomes of the even half of the rough part: it scatters again as far as no wall stops it, or it is lost.
  enum class RoughPart { stays, leaves };

  /// The result keeps the symmetry of `mirrors`, which are some of the gas's. The gas must outlive this.
  Condenser(const PhononGas& gas, const Enclosure& enclosure, Mirrors mirrors = {});

  /// With about this many pairs, but no fewer than the last time. It is the gas itself if that is hardly larger.
  /// The cluster with the largest error is cut in two until there are enough, and then each gives its new modes.
  /// These share its mean rate and frequency, weighted by the specific heat.
  /// A random share `spared` of the old pairs is added as they are. That takes the same share from the error.
  PhononGas with_pairs(long count, RoughPart rough_part = RoughPart::stays, double spared = 0);
  bool is_whole_with(long count) const { return 2 * gas_.size() <= 3 * count; }

 private:
  static constexpr int coordinates = 7;
  /// Like places mean like flights. A place holds how far the walls cut a free path, three numbers for its direction,
  /// its length, the rate, and the chance to cross the low passes. The lengths and the rate are about logarithms.
  using Place = Eigen::Matrix<double, coordinates, 1>;

  /// One old pair, which stands for its mirror images too.
  struct Member {
    int pair;
    double sign;                    // makes one mode of the pair the first
    double scattering, importance;  // Γa², and its share of what matters
    Place place;
  };
  /// A range of the members. It would best be cut where that coordinate of their places has the value `cut`.
  struct Cluster {
    long first, end;
    double error = 0, cut = 0;  // an error of 0 forbids the cut, and an infinite one forces it
    int coordinate = 0;

    bool operator<(const Cluster& other) const { return error < other.error; }
  };

  /// Fills `members_` in the order of the first clusters, and adds those.
  void find_members(const Eigen::VectorXd& importance);
  /// Judges that range of `members_`, and puts it on the heap.
  void add_cluster(long first, long end);
  void split_clusters(long pairs);
  void weigh_rough_parts();  // sets the last two members, once
  long pairs_for(const Cluster& cluster) const;
  /// Orthonormal columns over some members: their new modes. The `seed` chooses between bases that are equally good.
  Eigen::MatrixXd new_modes(std::span<const Member> members, unsigned seed) const;
  /// Adds those new modes, and their images.
  void merge(std::span<const Member> members, unsigned seed, ModeProjection& project) const;

  const PhononGas& gas_;
  Enclosure enclosure_;
  Mirrors mirrors_;
  std::vector<MirrorImage> images_;
  Eigen::MatrixXd shapes_;  // the distributions f over all pairs, as columns
  long odd_shapes_;         // those for the gradients, which come after equilibrium
  std::vector<Member> members_;
  std::vector<Cluster> clusters_;  // a heap, with the largest error first
  long pairs_ = 0;                 // that the clusters would give now
  Eigen::VectorXd local_shares_;   // of each pair's rough part, that which scatters again before it meets a wall
  Eigen::MatrixXd whole_gram_;     // of the even basis, with those shares of the lifetimes
};

}  // namespace viscoheat
