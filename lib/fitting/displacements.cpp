#include "fitting/displacements.hpp"

#include "algebra/products.hpp"

namespace viscoheat {
namespace {

/// The place of the force on a site in a matrix of forces, as an index of its storage.
using ForcePlace = long;

double taylor_factor(const ConstantSpace& space) { return space.order() == 3 ? -0.5 : -1; }

}  // namespace

Displacements::Displacements(Eigen::MatrixXd steps) : steps_(std::move(steps)), displaced_(steps_.cols()) {
  for (long column = 0; column < steps_.cols(); ++column) {
    for (int site = 0; 3L * site < steps_.rows(); ++site)
      if (!Vector3::Map(&steps_(3L * site, column)).isZero(0)) displaced_[column].push_back(site);
    systematic_ = systematic_ && displaced_[column].size() <= 2;
  }
}

/// Calls `visit(place of a force, index of a value, product of displacements)` for each product that is not zero.
template <typename Visit>
void Displacements::for_each_product(const ConstantSpace& space, const Visit& visit) const {
  const SiteTable& table = space.table();
  std::vector<std::pair<long, double>> near;  // the index of a leg, and the displacement along it
  for (long column = 0; column < steps_.cols(); ++column)
    for (int site = 0; site < table.size(); ++site) {
      const ConstantSpace::Block& block = space.block(table.atom_of(site));
      near.clear();
      for (const int other : displaced_[column])
        if (const long slot = block.slots[table.seen_from(site, other)]; slot >= 0)
          for (int axis = 0; axis < 3; ++axis) near.emplace_back(3 * slot + axis, steps_(3L * other + axis, column));
      for (int axis = 0; axis < 3; ++axis) {
        const ForcePlace force = column * steps_.rows() + 3L * site + axis;
        const long start = block.start + axis * block.stride;
        if (space.order() == 1) visit(force, start, 1.0);
        for (const auto& [second, step] : near)
          if (space.order() == 2)
            visit(force, start + second, step);
          else
            for (const auto& [third, other] : near) visit(force, start + second * block.width + third, step * other);
      }
    }
}

/// Calls `visit(block, places of forces, displacements)` for batches of the sites of one atom. Each column has the
/// displacements as one of those sites sees them, so that the third order becomes a matrix product.
template <typename Visit>
void Displacements::for_each_batch(const ConstantSpace& space, const Visit& visit) const {
  constexpr long batch_size = 256;
  const SiteTable& table = space.table();
  for (int atom = 0; atom < table.atoms(); ++atom) {
    const ConstantSpace::Block& block = space.block(atom);
    Eigen::MatrixXd seen(block.width, batch_size);
    std::vector<ForcePlace> places;
    for (long column = 0; column < steps_.cols(); ++column)
      for (int site = 0; site < table.size(); ++site) {
        if (table.atom_of(site) != atom) continue;
        for (int other = 0; other < table.size(); ++other)
          if (const long slot = block.slots[table.seen_from(site, other)]; slot >= 0)
            Vector3::Map(&seen(3 * slot, std::ssize(places))) = Vector3::Map(&steps_(3L * other, column));
        places.push_back(column * steps_.rows() + 3L * site);
        if (std::ssize(places) == batch_size) visit(block, std::exchange(places, {}), seen);
      }
    if (!places.empty()) visit(block, places, Eigen::MatrixXd(seen.leftCols(std::ssize(places))));
  }
}

Eigen::MatrixXd Displacements::forces(const ConstantSpace& space, const Eigen::VectorXd& values) const {
  Eigen::MatrixXd forces = Eigen::MatrixXd::Zero(steps_.rows(), steps_.cols());
  if (space.order() < 3 || systematic_) {
    for_each_product(space,
                     [&](ForcePlace force, long value, double steps) { forces(force) += values[value] * steps; });
  } else {
    for_each_batch(space, [&](const auto& block, const std::vector<ForcePlace>& places, const Eigen::MatrixXd& seen) {
      for (int axis = 0; axis < 3; ++axis) {
        const Eigen::MatrixXd once =
            product(Eigen::MatrixXd::Map(&values[block.start + axis * block.stride], block.width, block.width), seen);
        for (long n = 0; n < seen.cols(); ++n) forces(places[n] + axis) = once.col(n).dot(seen.col(n));
      }
    });
  }
  return taylor_factor(space) * forces;
}

Eigen::VectorXd Displacements::overlaps_with(const ConstantSpace& space, const Eigen::MatrixXd& forces) const {
  Eigen::VectorXd values = Eigen::VectorXd::Zero(space.value_count());
  if (space.order() < 3 || systematic_) {
    for_each_product(space,
                     [&](ForcePlace force, long value, double steps) { values[value] += forces(force) * steps; });
  } else {
    for_each_batch(space, [&](const auto& block, const std::vector<ForcePlace>& places, const Eigen::MatrixXd& seen) {
      Eigen::MatrixXd weighted(seen.rows(), seen.cols());
      for (int axis = 0; axis < 3; ++axis) {
        for (long n = 0; n < seen.cols(); ++n) weighted.col(n) = forces(places[n] + axis) * seen.col(n);
        Eigen::MatrixXd::Map(&values[block.start + axis * block.stride], block.width, block.width) +=
            outer_product(weighted, seen);
      }
    });
  }
  values *= taylor_factor(space);
  return values;
}

}  // namespace viscoheat
