#include "fitting/displacements.hpp"

#include "fitting/cluster_sums.hpp"
#include "fitting/wave_sums.hpp"

namespace viscoheat {
namespace {

/// The place of the force on a site in a matrix of forces, as an index of its storage.
using ForcePlace = long;
using Block = ConstantSpace::Block;

/// An index among the values for one direction of a first leg, and the product of displacements that it multiplies.
using Products = std::vector<std::pair<long, double>>;

double taylor_factor(const ConstantSpace& space) { return -1 / std::tgamma(space.order()); }

/// As `cluster_sums` has its matrices.
Eigen::MatrixXd in_lanes(const Eigen::MatrixXd& columns) {
  Eigen::MatrixXd rows = Eigen::MatrixXd::Zero(simd_padded(static_cast<int>(columns.cols())), columns.rows());
  rows.topRows(columns.cols()) = columns.transpose();
  return rows;
}

}  // namespace

Displacements::Displacements(Eigen::MatrixXd steps, ForceWeights weights)
    : steps_(std::move(steps)), weights_(std::move(weights)), displaced_(steps_.cols()) {
  for (long column = 0; column < steps_.cols(); ++column) {
    for (int site = 0; 3L * site < steps_.rows(); ++site)
      if (!Vector3::Map(&steps_(3L * site, column)).isZero(0)) displaced_[column].push_back(site);
    systematic_ = systematic_ && displaced_[column].size() <= 2;
  }
  if (!systematic_) in_lanes_ = in_lanes(steps_);
}

/// Calls `visit(block, place of the force, products that are not zero)` for each site of each supercell.
template <typename Visit>
void Displacements::for_each_site(const ConstantSpace& space, const Visit& visit) const {
  const SiteTable& table = space.table();
  Products near, products, longer;
  for (long column = 0; column < steps_.cols(); ++column)
    for (int site = 0; site < table.size(); ++site) {
      const ConstantSpace::Block& block = space.block(table.atom_of(site));
      near.clear();
      for (std::size_t n = 0; space.order() > 1 && n < displaced_[column].size(); ++n) {
        const int other = displaced_[column][n];
        const long slot = block.slots[table.seen_from(site, other)];
        for (int axis = 0; slot >= 0 && axis < 3; ++axis)
          if (const double step = steps_(3L * other + axis, column); step != 0)
            near.emplace_back(3 * slot + axis, step);
      }
      products.assign(1, {0, 1.0});
      for (int leg = 1; leg < space.order(); ++leg, products.swap(longer)) {
        longer.clear();
        for (const auto& [first, product] : products)
          for (const auto& [next, step] : near) longer.emplace_back(first * block.width + next, product * step);
      }
      visit(block, column * steps_.rows() + 3L * site, products);
    }
}

Eigen::MatrixXd Displacements::forces(const ConstantSpace& space, const Eigen::VectorXd& values) const {
  Eigen::MatrixXd forces(steps_.rows(), steps_.cols());
  if (space.order() == 1 || systematic_) {
    for_each_site(space, [&](const Block& block, ForcePlace place, const Products& products) {
      for (int axis = 0; axis < 3; ++axis) {
        const double* row = &values[block.start + axis * block.stride];
        double sum = 0;
        for (const auto& [index, product] : products) sum += row[index] * product;
        forces(place + axis) = sum;
      }
    });
  } else {
    const Eigen::MatrixXd sums = WaveSums::is_quicker(space, in_lanes_.rows()) ? WaveSums(space, in_lanes_).sums(values)
                                                                               : cluster_sums(space, values, in_lanes_);
    forces = sums.topRows(steps_.cols()).transpose();
  }
  return weighted(taylor_factor(space) * forces);
}

Eigen::VectorXd Displacements::overlaps_with(const ConstantSpace& space, const Eigen::MatrixXd& forces) const {
  return weights_ ? plain_overlaps(space, weights_(forces)) : plain_overlaps(space, forces);
}

Eigen::VectorXd Displacements::plain_overlaps(const ConstantSpace& space, const Eigen::MatrixXd& forces) const {
  Eigen::VectorXd values;
  if (space.order() == 1 || systematic_) {
    values.setZero(space.value_count());
    for_each_site(space, [&](const Block& block, ForcePlace place, const Products& products) {
      for (int axis = 0; axis < 3; ++axis) {
        double* row = &values[block.start + axis * block.stride];
        const double force = forces(place + axis);
        for (const auto& [index, product] : products) row[index] += force * product;
      }
    });
  } else {
    values = WaveSums::is_quicker(space, in_lanes_.rows()) ? WaveSums(space, in_lanes_).overlaps(in_lanes(forces))
                                                           : cluster_overlaps(space, in_lanes(forces), in_lanes_);
  }
  values *= taylor_factor(space);
  return values;
}

}  // namespace viscoheat
