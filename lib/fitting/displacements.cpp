#include "fitting/displacements.hpp"

#include <span>

#include "algebra/quadratic_forms.hpp"

namespace viscoheat {
namespace {

/// The place of the force on a site in a matrix of forces, as an index of its storage.
using ForcePlace = long;
using Block = ConstantSpace::Block;

/// An index among the values for one direction of a first leg, and the product of displacements that it multiplies.
using Products = std::vector<std::pair<long, double>>;

double taylor_factor(const ConstantSpace& space) { return -1 / std::tgamma(space.order()); }

/// A symmetric tensor with so many legs, contracted on each of them with each column.
Eigen::VectorXd contracted(std::span<const double> tensor, int legs, const Eigen::MatrixXd& columns) {
  const long width = columns.rows(), slice = std::ssize(tensor) / width;
  const auto matrix = Eigen::MatrixXd::Map(tensor.data(), width, slice);
  if (legs == 1) return overlaps(columns, matrix);
  if (legs == 2) return quadratic_forms(matrix, columns);
  Eigen::VectorXd sums = Eigen::VectorXd::Zero(columns.cols());
  for (long n = 0; n < width; ++n)
    sums += contracted(tensor.subspan(n * slice, slice), legs - 1, columns).cwiseProduct(columns.row(n).transpose());
  return sums;
}

/// The transpose of that map: adds each column's outer power, times its weight.
void add_powers(std::span<double> tensor, int legs, const Eigen::MatrixXd& columns, const Eigen::VectorXd& weights) {
  const long width = columns.rows(), slice = std::ssize(tensor) / width;
  if (legs <= 2)
    Eigen::MatrixXd::Map(tensor.data(), width, slice) +=
        legs == 2 ? weighted_squares(columns, weights) : product(columns, weights);
  for (long n = 0; legs > 2 && n < width; ++n)
    add_powers(tensor.subspan(n * slice, slice), legs - 1, columns, weights.cwiseProduct(columns.row(n).transpose()));
}

}  // namespace

Displacements::Displacements(Eigen::MatrixXd steps, ForceWeights weights)
    : steps_(std::move(steps)), weights_(std::move(weights)), displaced_(steps_.cols()) {
  for (long column = 0; column < steps_.cols(); ++column) {
    for (int site = 0; 3L * site < steps_.rows(); ++site)
      if (!Vector3::Map(&steps_(3L * site, column)).isZero(0)) displaced_[column].push_back(site);
    systematic_ = systematic_ && displaced_[column].size() <= 2;
  }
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

/// Calls `visit(block, places of forces, displacements)` for batches of the sites of one atom. Each column has the
/// displacements as one of those sites sees them, so that the forces become matrix products.
template <typename Visit>
void Displacements::for_each_batch(const ConstantSpace& space, const Visit& visit) const {
  constexpr long batch_size = 1024;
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
    for_each_batch(space, [&](const Block& block, const std::vector<ForcePlace>& places, const Eigen::MatrixXd& seen) {
      for (int axis = 0; axis < 3; ++axis) {
        const std::span<const double> row(&values[block.start + axis * block.stride], block.stride);
        const Eigen::VectorXd sums = contracted(row, space.order() - 1, seen);
        for (long n = 0; n < seen.cols(); ++n) forces(places[n] + axis) = sums[n];
      }
    });
  }
  return weighted(taylor_factor(space) * forces);
}

Eigen::VectorXd Displacements::overlaps_with(const ConstantSpace& space, const Eigen::MatrixXd& forces) const {
  return weights_ ? plain_overlaps(space, weights_(forces)) : plain_overlaps(space, forces);
}

Eigen::VectorXd Displacements::plain_overlaps(const ConstantSpace& space, const Eigen::MatrixXd& forces) const {
  Eigen::VectorXd values = Eigen::VectorXd::Zero(space.value_count());
  if (space.order() == 1 || systematic_) {
    for_each_site(space, [&](const Block& block, ForcePlace place, const Products& products) {
      for (int axis = 0; axis < 3; ++axis) {
        double* row = &values[block.start + axis * block.stride];
        const double force = forces(place + axis);
        for (const auto& [index, product] : products) row[index] += force * product;
      }
    });
  } else {
    for_each_batch(space, [&](const Block& block, const std::vector<ForcePlace>& places, const Eigen::MatrixXd& seen) {
      Eigen::VectorXd weights(seen.cols());
      for (int axis = 0; axis < 3; ++axis) {
        for (long n = 0; n < seen.cols(); ++n) weights[n] = forces(places[n] + axis);
        add_powers(std::span(&values[block.start + axis * block.stride], block.stride), space.order() - 1, seen,
                   weights);
      }
    });
  }
  values *= taylor_factor(space);
  return values;
}

}  // namespace viscoheat
