#include "fitting/wave_sums.hpp"

#include <map>

#include "algebra/products.hpp"
#include "algebra/small_product.hpp"
#include "core/parallel.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat {

using Eigen::MatrixXd;
using Eigen::VectorXd;

// In multiplications, with those of the constants' transform counted as they were timed on AlN.
bool WaveSums::is_quicker(const ConstantSpace& space, long supercells) {
  const double cells = space.table().cells(), constants = cells * cells * std::pow(3.0 * space.table().atoms(), 3);
  const auto count = static_cast<double>(supercells);
  return space.order() == 3 && constants * (1.5 * count + 12 * cells) <
                                   50 * cells * count * static_cast<double>(space.sorted_clusters().size());
}

WaveSums::WaveSums(const ConstantSpace& space, const MatrixXd& steps)
    : space_(space),
      cells_(space.table().cells()),
      components_(3L * space.table().atoms()),
      rows_(steps.rows()),
      phases_(cells_, 2 * cells_) {
  const SiteTable& table = space.table();
  const std::vector<Vector3> points = commensurate_points(table.supercell().matrix);
  const auto key_of = [&](const Vector3& point) {
    return as_key(Vector3((point.array() - (point.array() + 1e-9).floor()) * cells_).array().round().cast<int>());
  };
  std::map<std::array<int, 3>, int> numbers;
  for (const Vector3& point : points) numbers.emplace(key_of(point), numbers.size());
  for (int cell = 0; cell < cells_; ++cell)
    for (long q = 0; q < cells_; ++q) {
      const double angle = 2 * pi * points[q].dot(table.supercell().sites[table.site_at(0, cell)].cell.cast<double>());
      phases_.block<1, 2>(cell, 2 * q) << std::cos(angle), std::sin(angle);
    }
  synthesis_ = phases_;
  for (long q = 0; q < cells_; ++q) synthesis_.col(2 * q + 1) *= -1;
  waves_ = product(by_cells(steps), synthesis_) / cells_;
  std::vector<int> negatives;
  negatives.reserve(points.size());
  for (const Vector3& point : points) negatives.push_back(numbers.at(key_of(-point)));
  for (long q = 0; q < cells_; ++q) synthesis_.middleCols(2 * q, 2) *= negatives[q] == q ? 1 : 2;

  for (int first = 0; first < cells_; ++first) {
    std::vector<double> columns;
    for (int second = first; second < cells_; ++second) {
      const int sum = numbers.at(key_of(points[first] + points[second]));
      if (negatives[sum] < sum) continue;
      pairs_.push_back({first, second, sum});
      for (const auto& [part, sign] : {std::pair(0, 1), {1, -1}, {1, 1}, {0, 1}})
        for (const double phase : phases_.col(2L * second + part))
          columns.push_back((first == second ? 1 : 2) * sign * phase);
    }
    to_pairs_.emplace_back(MatrixXd::Map(columns.data(), 2 * cells_, std::ssize(columns) / (2 * cells_)));
  }
}

MatrixXd WaveSums::by_cells(const MatrixXd& by_sites) const {
  MatrixXd result(components_ * rows_, cells_);
  for (int cell = 0; cell < cells_; ++cell)
    for (int atom = 0; atom < space_.table().atoms(); ++atom)
      std::copy_n(&by_sites(0, 3L * space_.table().site_at(atom, cell)), 3 * rows_, &result(3 * rows_ * atom, cell));
  return result;
}

MatrixXd WaveSums::by_sites(const MatrixXd& by_cells) const {
  MatrixXd result(rows_, components_ * cells_);
  for (int cell = 0; cell < cells_; ++cell)
    for (int atom = 0; atom < space_.table().atoms(); ++atom)
      std::copy_n(&by_cells(3 * rows_ * atom, cell), 3 * rows_, &result(0, 3L * space_.table().site_at(atom, cell)));
  return result;
}

void WaveSums::for_each_constant(long component, const auto& visit) const {
  const ConstantSpace::Block& block = space_.block(static_cast<int>(component / 3));
  std::vector<long> indices;  // of each component in each cell; negative if it is out of reach
  for (int cell = 0; cell < cells_; ++cell)
    for (int n = 0; n < components_; ++n)
      indices.push_back(3L * block.slots[space_.table().site_at(n / 3, cell)] + n % 3);
  for (long middle = 0; middle < std::ssize(indices); ++middle) {
    const long start = block.start + component % 3 * block.stride + indices[middle] * block.width;
    for (long cell = 0; cell < cells_ && indices[middle] >= 0; ++cell)
      for (long n = 0, row = (cell * components_ + middle % components_) * components_, column = middle / components_;
           n < components_; ++n)
        if (const long last = indices[cell * components_ + n]; last >= 0) visit(start + last, row + n, column);
  }
}

void WaveSums::fill_products(const Pair& pair, AlignedDoubles& products) const {
  products.resize(2 * components_ * components_ * rows_);
  with_widest_simd([&]<typename S>(S) {
    const long rows = rows_, apart = waves_.rows();
    double* next = products.data();
    for (long n = 0; n < components_ * components_; ++n, next += 2 * rows) {
      const double *first = &waves_(n / components_ * rows, 2L * pair.first),
                   *second = &waves_(n % components_ * rows, 2L * pair.second);
      for (long lane = 0; lane < rows; lane += S::width) {
        const auto a = S::load(first + lane), b = S::load(first + apart + lane), c = S::load(second + lane),
                   d = S::load(second + apart + lane);
        S::store(next + lane, a * c - b * d);
        S::store(next + rows + lane, a * d + b * c);
      }
    }
  });
}

MatrixXd WaveSums::sums(const VectorXd& values) const {
  const long squares = components_ * components_;
  MatrixXd constants(squares,
                     2 * components_ * std::ssize(pairs_));  // for each pair and part, the first leg's components
  parallel_for(components_, [&](long component) {
    MatrixXd in_cells = MatrixXd::Zero(squares * cells_, cells_);
    for_each_constant(component, [&](long place, long row, long column) { in_cells(row, column) = values[place]; });
    const MatrixXd halfway = product(in_cells, phases_);
    for (long first = 0, column = component; first < cells_; ++first) {
      const MatrixXd own = product(MatrixXd::Map(&halfway(0, 2 * first), squares, 2 * cells_), to_pairs_[first]);
      for (long n = 0; n < own.cols(); ++n, column += components_) constants.col(column) = own.col(n);
    }
  });
  MatrixXd forces = MatrixXd::Zero(components_ * rows_, 2 * cells_);
  parallel_for(cells_, [&](long q) {
    AlignedDoubles products;
    MatrixXd parts(2 * rows_, 2 * components_);  // each part of the products times each part of the constants
    auto real = MatrixXd::Map(&forces(0, 2 * q), rows_, components_),
         imaginary = MatrixXd::Map(&forces(0, 2 * q + 1), rows_, components_);
    for (long n = 0; n < std::ssize(pairs_); ++n) {
      if (pairs_[n].sum != q) continue;
      fill_products(pairs_[n], products);
      small_product({static_cast<int>(parts.cols()), static_cast<int>(squares), static_cast<int>(parts.rows())},
                    &constants(0, n * parts.cols()), products.data(), parts.data());
      real += parts.block(0, 0, rows_, components_) - parts.block(rows_, components_, rows_, components_);
      imaginary += parts.block(rows_, 0, rows_, components_) + parts.block(0, components_, rows_, components_);
    }
  });
  return by_sites(outer_product(forces, synthesis_));
}

VectorXd WaveSums::overlaps(const MatrixXd& forces) const {
  const long squares = components_ * components_;
  const int padded = simd_padded(2 * static_cast<int>(components_));
  const MatrixXd waves = product(by_cells(forces), synthesis_);
  MatrixXd constants(squares, 2 * components_ * std::ssize(pairs_));
  parallel_for(cells_, [&](long q) {
    AlignedDoubles products;
    MatrixXd by_supercell = MatrixXd::Zero(padded, rows_), parts(2 * padded, squares);
    by_supercell.topRows(2 * components_) = MatrixXd::Map(&waves(0, 2 * q), rows_, 2 * components_).transpose();
    for (long n = 0; n < std::ssize(pairs_); ++n) {
      if (pairs_[n].sum != q) continue;
      fill_products(pairs_[n], products);
      small_product({static_cast<int>(2 * squares), static_cast<int>(rows_), padded}, products.data(),
                    by_supercell.data(), parts.data());
      for (long k = 0, real = 2 * components_ * n; k < components_; ++k) {
        constants.col(real + k) = parts.row(k) + parts.row(padded + components_ + k);
        constants.col(real + components_ + k) = parts.row(components_ + k) - parts.row(padded + k);
      }
    }
  });
  VectorXd values(space_.value_count());
  parallel_for(components_, [&](long component) {
    MatrixXd halfway(squares * cells_, 2 * cells_);
    for (long first = 0, column = component; first < cells_; ++first) {
      MatrixXd own(squares, to_pairs_[first].cols());
      for (long n = 0; n < own.cols(); ++n, column += components_) own.col(n) = constants.col(column);
      MatrixXd::Map(&halfway(0, 2 * first), squares, 2 * cells_) = outer_product(own, to_pairs_[first]);
    }
    const MatrixXd in_cells = outer_product(halfway, phases_);
    for_each_constant(component, [&](long place, long row, long column) { values[place] = in_cells(row, column); });
  });
  return values;
}

}  // namespace viscoheat
