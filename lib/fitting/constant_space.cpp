#include "fitting/constant_space.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "algebra/linear_algebra.hpp"
#include "core/error.hpp"
#include "core/parallel.hpp"

namespace viscoheat {
namespace {

Eigen::MatrixXd tensor_rotation(const Matrix3& rotation, int order, int components) {
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Ones(components, components);
  for (int row = 0; row < components; ++row)
    for (int column = 0; column < components; ++column)
      for (int leg = 0; leg < order; ++leg)
        matrix(row, column) *= rotation(direction_of(leg, row, order), direction_of(leg, column, order));
  return matrix;
}

}  // namespace

ConstantSpace::ConstantSpace(const SiteTable& table, int order, const Reach& reach)
    : table_(&table), order_(order), components_(components_of(order)), permutations_(arrangements_of(order)) {
  for (const SiteTable::Operation& operation : table.operations())
    rotations_.push_back(tensor_rotation(operation.cartesian, order, components_));
  lay_out_blocks(reach);
  find_orbits(reach);
  if (order > 1) find_sum_rule();
  find_sorted_clusters();
}

std::vector<ConstantSpace::OrbitSpan> ConstantSpace::orbits() const {
  std::vector<OrbitSpan> spans;
  for (const Orbit& orbit : orbits_)
    spans.push_back({orbit.first_parameter, orbit.basis.cols(), extent(orbit.members.front().cluster).second});
  return spans;
}

ConstantSpace ConstantSpace::with_only(const std::vector<bool>& chosen) const {
  // The members have the legs in every order, so each part of a cluster is the start of some member.
  std::set<std::set<int>> parts;
  double widest = 0;
  for (std::size_t n = 0; n < orbits_.size(); ++n) {
    if (!chosen[n]) continue;
    widest = std::max(widest, extent(orbits_[n].members.front().cluster).second);
    for (const Member& member : orbits_[n].members)
      for (int legs = 1; legs < order_; ++legs) parts.emplace(member.cluster.begin(), member.cluster.begin() + legs);
  }
  ConstantSpace space = *this;
  space.orbits_.clear();
  space.parameter_count_ = 0;
  for (std::size_t n = 0; n < orbits_.size(); ++n) {
    const Cluster& cluster = orbits_[n].members.front().cluster;
    if (!chosen[n] && !parts.contains({cluster.begin(), cluster.end()})) continue;
    space.orbits_.emplace_back(orbits_[n]).first_parameter = space.parameter_count_;
    space.parameter_count_ += orbits_[n].basis.cols();
  }
  space.lay_out_blocks({widest * (1 + 1e-9)});
  space.find_sum_rule();
  space.find_sorted_clusters();
  return space;
}

void ConstantSpace::lay_out_blocks(const Reach& reach) {
  blocks_.clear();
  value_count_ = 0;
  for (int atom = 0; atom < table_->atoms(); ++atom) {
    Block& block = blocks_.emplace_back();
    int count = 0;
    for (int site = 0; site < table_->size(); ++site)
      block.slots.push_back(order_ > 1 && table_->distance(table_->home(atom), site) <= reach.every_pair ? count++
                                                                                                         : -1);
    block.start = value_count_;
    block.width = 3L * count;
    for (int leg = 1; leg < order_; ++leg) block.stride *= block.width;
    value_count_ += 3 * block.stride;
  }
  if (static_cast<double>(value_count_) > max_fitted_values)
    fail("the fit would have {:.2g} {} of atoms, and the limit is {:.2g}: give a shorter --cutoff",
         static_cast<double>(value_count_) / components_, order_ == 4 ? "quadruplets" : "triplets",
         max_fitted_values / components_);
}

std::vector<ConstantSpace::Cluster> ConstantSpace::clusters() const {
  std::vector<Cluster> all;
  for (int atom = 0; atom < table_->atoms(); ++atom) all.emplace_back().fill(table_->home(atom));
  for (int leg = 1; leg < order_; ++leg)
    for (Cluster cluster : std::exchange(all, {}))
      for (cluster[leg] = 0; cluster[leg] < table_->size(); ++cluster[leg])
        if (blocks_[table_->atom_of(cluster[0])].slots[cluster[leg]] >= 0) all.push_back(cluster);
  return all;
}

void ConstantSpace::find_orbits(const Reach& reach) {
  std::vector<bool> taken(value_count_);
  for (const Cluster& cluster : clusters()) {
    const auto [shortest, longest] = extent(cluster);
    if (longest <= reach.every_pair && shortest <= reach.some_pair && !taken[first_value(cluster)])
      add_orbit(cluster, taken);
  }
}

// The mean of the transformations that leave a cluster in place projects on the tensors that it may have.
void ConstantSpace::add_orbit(const Cluster& first, std::vector<bool>& taken) {
  Orbit orbit{{}, parameter_count_, {}};
  Eigen::MatrixXd sum = Eigen::MatrixXd::Zero(components_, components_);
  int in_place = 0;
  for (int operation = 0; operation < std::ssize(rotations_); ++operation)
    for (int permutation = 0; permutation < std::ssize(permutations_); ++permutation) {
      const Member member{moved(first, operation, permutations_[permutation]), operation, permutation};
      if (member.cluster == first) {
        sum += transformation(member);
        ++in_place;
      }
      if (!taken[first_value(member.cluster)]) orbit.members.push_back(member);
      taken[first_value(member.cluster)] = true;
    }
  orbit.basis = range_of(sum / in_place);
  parameter_count_ += orbit.basis.cols();
  if (orbit.basis.cols() > 0) orbits_.push_back(std::move(orbit));
}

// The sum runs over the last leg. Of the sums that symmetry makes equivalent, the first stands for all.
void ConstantSpace::find_sum_rule() {
  sum_rule_.clear();
  sum_rule_count_ = 0;
  const auto without_last_leg = [&](Cluster cluster) {
    cluster.at(order_ - 1) = cluster[0];
    return cluster;
  };
  const auto is_first = [&](const Cluster& others) {
    for (int operation = 0; operation < std::ssize(rotations_); ++operation)
      for (const Arrangement& legs : permutations_)
        if (legs.at(order_ - 1) == order_ - 1 && without_last_leg(moved(others, operation, legs)) < others)
          return false;
    return true;
  };
  constexpr double rounding = 1e-13;
  std::map<Cluster, int> first_equations;  // −1 for a sum that another stands for
  for (const Orbit& orbit : orbits_)
    for (const Member& member : orbit.members) {
      const auto [place, fresh] = first_equations.try_emplace(without_last_leg(member.cluster), -1);
      if (fresh && is_first(place->first))
        place->second = std::exchange(sum_rule_count_, sum_rule_count_ + components_);
      if (place->second < 0) continue;
      const Eigen::MatrixXd tensors = product(transformation(member), orbit.basis);
      for (int column = 0; column < tensors.cols(); ++column)
        for (int row = 0; row < components_; ++row)
          if (std::abs(tensors(row, column)) > rounding)
            sum_rule_.push_back(
                {place->second + row, static_cast<int>(orbit.first_parameter) + column, tensors(row, column)});
    }
}

void ConstantSpace::find_sorted_clusters() {
  sorted_.clear();
  for (const Orbit& orbit : orbits_)
    for (const Member& member : orbit.members) {
      Cluster legs = member.cluster;
      if (!std::is_sorted(legs.begin() + 1, legs.begin() + order_)) continue;
      double orders = 1;
      while (std::next_permutation(legs.begin() + 1, legs.begin() + order_)) ++orders;
      sorted_.push_back({member.cluster, first_value(member.cluster), orders});
    }
  std::ranges::sort(sorted_, {}, &SortedCluster::first_value);
}

std::pair<double, double> ConstantSpace::extent(const Cluster& cluster) const {
  double shortest = INFINITY, longest = 0;
  for (int leg = 0; leg < order_; ++leg)
    for (int earlier = 0; earlier < leg; ++earlier) {
      shortest = std::min(shortest, table_->distance(cluster[earlier], cluster[leg]));
      longest = std::max(longest, table_->distance(cluster[earlier], cluster[leg]));
    }
  return {shortest, longest};
}

ConstantSpace::Cluster ConstantSpace::moved(const Cluster& cluster, int operation, const Arrangement& legs) const {
  const std::vector<int>& image = table_->operations()[operation].image;
  Cluster result{};
  for (int leg = 0; leg < max_order; ++leg)
    result[leg] = table_->seen_from(image[cluster[legs[0]]], image[cluster[legs[leg < order_ ? leg : 0]]]);
  return result;
}

long ConstantSpace::first_value(const Cluster& cluster) const {
  const Block& block = blocks_[table_->atom_of(cluster[0])];
  long index = 0;
  for (int leg = 1; leg < order_; ++leg) index = index * block.width + 3L * block.slots[cluster[leg]];
  return block.start + index;
}

Eigen::MatrixXd ConstantSpace::transformation(const Member& member) const {
  Eigen::MatrixXd matrix(components_, components_);
  for (int component = 0; component < components_; ++component) {
    int permuted = 0;
    for (int leg = 0; leg < order_; ++leg)
      permuted = 3 * permuted + direction_of(permutations_[member.permutation][leg], component, order_);
    matrix.row(permuted) = rotations_[member.operation].row(component);
  }
  return matrix;
}

ConstantSpace::Places ConstantSpace::places(const Member& member) const {
  const long width = blocks_[table_->atom_of(member.cluster[0])].width;
  std::array<long, max_order> strides{};  // of the legs before the permutation
  for (long leg = order_ - 1, stride = 1; leg >= 0; --leg, stride *= width)
    strides[permutations_[member.permutation][leg]] = stride;
  Places result;
  result[0] = first_value(member.cluster);
  for (long leg = order_ - 1, known = 1; leg >= 0; --leg, known *= 3)
    for (long n = known; n < 3 * known; ++n) result[n] = result[n - known] + strides[leg];
  return result;
}

Eigen::VectorXd ConstantSpace::values_of(const Eigen::VectorXd& parameters) const {
  Eigen::VectorXd values = Eigen::VectorXd::Zero(value_count_);
  parallel_for(std::ssize(orbits_), [&](long n) {
    const Orbit& orbit = orbits_[n];
    const Eigen::VectorXd tensor = orbit.basis * parameters.segment(orbit.first_parameter, orbit.basis.cols());
    Eigen::VectorXd turned;
    for (int last = -1; const Member& member : orbit.members) {
      if (std::exchange(last, member.operation) != member.operation)
        turned.noalias() = rotations_[member.operation] * tensor;
      const Places at = places(member);
      for (int component = 0; component < components_; ++component) values[at[component]] = turned[component];
    }
  });
  return values;
}

Eigen::VectorXd ConstantSpace::gathered(const Eigen::VectorXd& values) const {
  Eigen::VectorXd parameters(parameter_count_);
  parallel_for(std::ssize(orbits_), [&](long index) {
    const Orbit& orbit = orbits_[index];
    Eigen::VectorXd tensor = Eigen::VectorXd::Zero(components_), turned = tensor;
    for (auto member = orbit.members.begin(); member != orbit.members.end(); ++member) {
      const Places at = places(*member);
      for (int component = 0; component < components_; ++component) turned[component] += values[at[component]];
      if (member + 1 != orbit.members.end() && member[1].operation == member->operation) continue;
      for (int n = 0; n < components_; ++n) tensor[n] += rotations_[member->operation].col(n).dot(turned);
      turned.setZero();
    }
    for (long n = 0; n < orbit.basis.cols(); ++n)
      parameters[orbit.first_parameter + n] = orbit.basis.col(n).dot(tensor);
  });
  return parameters;
}

Eigen::VectorXd ConstantSpace::orbit_sums(const Eigen::VectorXd& values) const {
  Eigen::VectorXd sums(parameter_count_);
  for (const Orbit& orbit : orbits_) {
    double sum = 0;
    for (const Member& member : orbit.members) {
      const Places at = places(member);
      for (int component = 0; component < components_; ++component) sum += values[at[component]];
    }
    sums.segment(orbit.first_parameter, orbit.basis.cols()).setConstant(sum / components_);
  }
  return sums;
}

}  // namespace viscoheat
