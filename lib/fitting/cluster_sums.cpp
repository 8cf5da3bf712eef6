#include "fitting/cluster_sums.hpp"

#include "algebra/simd.hpp"
#include "core/parallel.hpp"

namespace viscoheat {
namespace {

using SortedCluster = ConstantSpace::SortedCluster;

/// The clusters with so many later legs, in every cell.
template <int Legs>
class ClusterWalk {
 public:
  static constexpr int products = components_of(Legs);

  ClusterWalk(const ConstantSpace& space, const Eigen::MatrixXd& steps)
      : space_(space), steps_(steps), moved_(space.table().cells(), space.table().size()) {
    const SiteTable& table = space.table();
    for (int cell = 0; cell < table.cells(); ++cell)
      for (int site = 0; site < table.size(); ++site)
        moved_(cell, table.seen_from(table.site_at(0, cell), site)) = site;
  }

  /// Of the value with this direction of the first leg, and this product of the others.
  long place(const SortedCluster& cluster, int axis, int product) const {
    const ConstantSpace::Block& block = space_.block(space_.table().atom_of(cluster.sites[0]));
    long index = axis;
    for (int leg = 0; leg < Legs; ++leg) index = index * block.width + direction_of(leg, product, Legs);
    return cluster.first_value + index;
  }

  /// Calls `visit(place of the force's first component, products of the displacements)` for each cell, and each vector
  /// of the supercells in that range.
  template <typename S>
  void for_each(const SortedCluster& cluster, long first, long end, const auto& visit) const {
    const long rows = steps_.rows();
    for (long cell = 0; cell < moved_.rows(); ++cell) {
      std::array<long, Legs + 1> starts = {};
      for (int leg = 0; leg <= Legs; ++leg) starts[leg] = 3 * rows * moved_(cell, cluster.sites[leg]);
      for (long lane = first; lane < end; lane += S::width) {
        typename S::Vector own[products];
#pragma GCC unroll 27
        for (int n = 0; n < products; ++n) {
          own[n] = S::load(&steps_(starts[1] + direction_of(0, n, Legs) * rows + lane));
#pragma GCC unroll 2
          for (int leg = 1; leg < Legs; ++leg)
            own[n] *= S::load(&steps_(starts[leg + 1] + direction_of(leg, n, Legs) * rows + lane));
        }
        visit(starts[0] + lane, own);
      }
    }
  }

 private:
  const ConstantSpace& space_;
  const Eigen::MatrixXd& steps_;
  Eigen::MatrixXi moved_;  // each site, as the translation to each cell moves it
};

template <int Legs>
Eigen::MatrixXd sums_with(const ConstantSpace& space, const Eigen::VectorXd& values, const Eigen::MatrixXd& steps) {
  constexpr long supercells_at_once = 56, products = ClusterWalk<Legs>::products;
  const ClusterWalk<Legs> walk(space, steps);
  const long rows = steps.rows();
  Eigen::MatrixXd forces = Eigen::MatrixXd::Zero(rows, steps.cols());
  parallel_for((rows + supercells_at_once - 1) / supercells_at_once, [&](long part) {
    with_widest_simd([&]<typename S>(S) {
      for (const SortedCluster& cluster : space.sorted_clusters()) {
        double constants[3][products];
        for (int n = 0; n < 3 * products; ++n)
          constants[n / products][n % products] =
              cluster.orders * values[walk.place(cluster, n / products, n % products)];
        walk.template for_each<S>(cluster, part * supercells_at_once, std::min(rows, (part + 1) * supercells_at_once),
                                  [&, sums = forces.data()](long place, const auto& own) {
#pragma GCC unroll 3
                                    for (int axis = 0; axis < 3; ++axis) {
                                      typename S::Vector sum = S::load(sums + place + axis * rows);
#pragma GCC unroll 27
                                      for (int n = 0; n < products; ++n) sum += constants[axis][n] * own[n];
                                      S::store(sums + place + axis * rows, sum);
                                    }
                                  });
      }
    });
  });
  return forces;
}

template <int Legs>
Eigen::VectorXd overlaps_with_legs(const ConstantSpace& space, const Eigen::MatrixXd& forces,
                                   const Eigen::MatrixXd& steps) {
  constexpr int products = ClusterWalk<Legs>::products;
  const ClusterWalk<Legs> walk(space, steps);
  Eigen::VectorXd values = Eigen::VectorXd::Zero(space.value_count());
  parallel_for(std::ssize(space.sorted_clusters()), [&](long index) {
    with_widest_simd([&]<typename S>(S) {
      const SortedCluster& cluster = space.sorted_clusters()[index];
      typename S::Vector sums[3][products] = {};
      walk.template for_each<S>(cluster, 0, steps.rows(), [&](long place, const auto& own) {
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; ++axis) {
          const typename S::Vector force = S::load(&forces(place + axis * forces.rows()));
#pragma GCC unroll 27
          for (int n = 0; n < products; ++n) sums[axis][n] += force * own[n];
        }
      });
      for (int n = 0; n < 3 * products; ++n)
        values[walk.place(cluster, n / products, n % products)] =
            cluster.orders * S::sum(sums[n / products][n % products]);
    });
  });
  return values;
}

}  // namespace

Eigen::MatrixXd cluster_sums(const ConstantSpace& space, const Eigen::VectorXd& values, const Eigen::MatrixXd& steps) {
  return std::array{sums_with<1>, sums_with<2>, sums_with<3>}.at(space.order() - 2)(space, values, steps);
}

Eigen::VectorXd cluster_overlaps(const ConstantSpace& space, const Eigen::MatrixXd& forces,
                                 const Eigen::MatrixXd& steps) {
  return std::array{overlaps_with_legs<1>, overlaps_with_legs<2>, overlaps_with_legs<3>}.at(space.order() - 2)(
      space, forces, steps);
}

}  // namespace viscoheat
