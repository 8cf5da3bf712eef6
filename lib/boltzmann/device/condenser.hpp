// A few thousand modes that stand for the hundreds of thousands of a steady gas in a plane.
//
// In the variables Γ^½ f, a mode's flight depends only on its free path in the plane, Λ = v/Γ. So modes of like Λ form
// a cluster, and the equation is projected on four distributions within each: equilibrium, and the likely solutions for
// each gradient. The projection keeps energy, stays positive, and gives κ exactly where there are no walls. Four new
// modes with equal shares of equilibrium span those distributions. Their velocities keep the heat flux of each.
//
// What is scattered into a cluster also has a rough part, outside those four. In sampled modes it holds their noise,
// and with it some of the viscosity. Its even half is taken to stay where it is, so it passes into the kernel.
#pragma once

#include "boltzmann/device/enclosure.hpp"

namespace viscoheat {

class Condenser {
 public:
  /// The last two axes of the gas are the plane's. If it has a third, heat flows along that one.
  /// The result keeps the symmetry of `mirrors`, which are some of the gas's. The gas must outlive this.
  Condenser(const PhononGas& gas, const Enclosure& enclosure, Mirrors mirrors = {});

  /// With about this many pairs, but no fewer than the last time. It is the gas itself if that is hardly larger.
  PhononGas with_pairs(long count);
  bool is_whole_with(long count) const { return 2 * gas_.size() <= 3 * count; }

 private:
  static constexpr int shapes = 4, coordinates = 5;
  using Place = Eigen::Matrix<double, coordinates, 1>;

  struct Member {
    int pair;
    double sign;                    // makes one mode of the pair the first
    double scattering, importance;  // Γa², and its share of what matters
    Place place;                    // like places mean like flights
  };
  /// A range of the members, and where it would best be cut.
  struct Cluster {
    long first, end;
    double error = 0, cut = 0;
    int coordinate = 0;

    bool operator<(const Cluster& other) const { return error < other.error; }
  };
  /// A product of mirrors.
  struct Image {
    std::vector<int> pairs;
    Eigen::Matrix2d turn;
  };

  Eigen::Vector2d in_plane(long pair) const { return gas_.velocity.row(pair).tail<2>(); }
  void find_images();
  void find_members(const Enclosure& enclosure, const Eigen::VectorXd& importance);
  void add_cluster(long first, long end);
  void weigh_rough_parts();
  long pairs_for(const Cluster& cluster) const;
  /// Orthonormal columns over a cluster's members: its new modes.
  Eigen::MatrixXd new_modes(const Cluster& cluster) const;

  const PhononGas& gas_;
  Mirrors mirrors_;
  std::vector<Image> images_;
  Eigen::MatrixXd shapes_;         // of f, as columns
  long odd_shapes_;                // which come after the first
  std::vector<Member> members_;    // one of each set of mirror images
  std::vector<Cluster> clusters_;  // a heap, with the largest error first
  long pairs_ = 0;
  Eigen::VectorXd local_shares_;  // of each pair's rough part, that which scatters again before it meets a wall
  Eigen::MatrixXd whole_gram_;    // of the even basis, with those shares of the lifetimes
};

}  // namespace viscoheat
