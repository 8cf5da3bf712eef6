// A few thousand modes that stand for the hundreds of thousands of a gas in a plane.
//
// In the variables Γ^½ f, a mode's flight depends only on its free path in the plane, Λ = v/Γ. So modes of like Λ form
// a cluster, and the equation is projected on four distributions within each: equilibrium, and the likely solutions for
// each gradient. The projection keeps energy, stays positive, and gives κ exactly where there are no walls. Four new
// modes with equal shares of equilibrium span those distributions. Their velocities keep the heat flux of each.
//
// What is scattered into a cluster also has a rough part, outside those four. In sampled modes it holds their noise,
// and with it some of the viscosity. Its even half is taken to stay where it is, so it passes into the kernel.
//
// In time a cluster's one rate keeps its specific heat, but neither the heat that its other distributions hold, nor the
// inertia of the flows, which sets the speed of second sound. Terms of low rank mend both.
#pragma once

#include "boltzmann/device/enclosure.hpp"

namespace viscoheat {

class Condenser {
 public:
  /// The last two axes of the gas are the plane's. If it has a third, heat flows along that one.
  /// The result keeps the symmetry of `mirrors`, which are some of the gas's. The gas must outlive this.
  Condenser(const PhononGas& gas, const Enclosure& enclosure, Mirrors mirrors = {});

  /// With about this many pairs, but no fewer than the last time. It is the gas itself if that is hardly larger.
  /// The cluster with the largest error is cut in two until there are enough, and then each gives its new modes.
  /// These share its mean rate and frequency, weighted by the specific heat.
  PhononGas with_pairs(long count);
  bool is_whole_with(long count) const { return 2 * gas_.size() <= 3 * count; }

 private:
  static constexpr int shapes = 4, coordinates = 6;
  /// Like places mean like flights. A place holds how far the walls cut a free path, its angle in the plane, its
  /// length, its slope out of the plane, the rate, and the chance to cross the low passes. The lengths and the rate are
  /// about logarithms.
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
  /// A product of mirrors: the pair into which it takes each pair, and what it does to the plane.
  struct Image {
    std::vector<int> pairs;
    Eigen::Matrix2d turn;
  };

  Eigen::Vector2d in_plane(long pair) const { return gas_.velocity.row(pair).tail<2>(); }
  void find_images();
  /// Fills `members_` in the order of the first clusters, and adds those.
  void find_members(const Enclosure& enclosure, const Eigen::VectorXd& importance);
  /// Judges that range of `members_`, and puts it on the heap.
  void add_cluster(long first, long end);
  void weigh_rough_parts();  // sets the last two members, once
  long pairs_for(const Cluster& cluster) const;
  /// Orthonormal columns over a cluster's members: its new modes.
  Eigen::MatrixXd new_modes(const Cluster& cluster) const;

  const PhononGas& gas_;
  Mirrors mirrors_;
  std::vector<Image> images_;
  Eigen::MatrixXd shapes_;  // the four distributions f over all pairs, as columns
  bool changing_;           // the flow is not steady
  long odd_shapes_;         // those for the gradients, which come after equilibrium
  std::vector<Member> members_;
  std::vector<Cluster> clusters_;  // a heap, with the largest error first
  long pairs_ = 0;                 // that the clusters would give now
  Eigen::VectorXd local_shares_;   // of each pair's rough part, that which scatters again before it meets a wall
  Eigen::MatrixXd whole_gram_;     // of the even basis, with those shares of the lifetimes
};

}  // namespace viscoheat
