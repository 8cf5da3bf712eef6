#include "boltzmann/device/condenser.hpp"

#include <map>

#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"
#include "boltzmann/contact.hpp"
#include "boltzmann/moving_modes.hpp"
#include "core/constants.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The coordinate of a place that says how far the walls cut a mode's free path, as a logarithm.
constexpr int cut_by_walls = 0;
/// No cluster spans more of it, however little it matters: else a long path could hide from the walls among short ones.
constexpr double widest_cut_by_walls = 1.5;
/// What the logarithms of the free path and of the rate count in a place, beside a radian of direction. They set only
/// how many modes are needed, and suit wires and devices of silicon and graphite.
constexpr double weight_of_path = 0.7, weight_of_rate = 0.3;
/// Likewise for a lifetime that the fastest change outruns, and for the chance to cross a contact. The first halves the
/// error of a grating in graphite.
constexpr double weight_of_lifetime = 0.7, weight_of_chance = 2;

double chance_to_cross(const Enclosure& enclosure, double omega) {
  double sum = 0;
  for (const double cutoff : enclosure.cutoffs) sum += low_pass(cutoff)(omega);
  return sum;
}

/// Knuth's hash. Over 2³², the values for 0, 1, 2 and so on spread evenly from 0 to 1.
unsigned scrambled(unsigned number) { return number * 2654435761U; }

/// Adds each mode's share of a sum, taken without signs.
void add_shares(const VectorXd& terms, VectorXd& shares) {
  if (const double sum = terms.cwiseAbs().sum(); sum > 0) shares += terms.cwiseAbs() / sum;
}

/// The orthogonal matrix of the discrete cosine transform. Its first row is constant.
MatrixXd cosine_transform(long size) {
  MatrixXd matrix(size, size);
  const auto count = static_cast<double>(size);
  for (int k = 0; k < size; ++k)
    for (int i = 0; i < size; ++i)
      matrix(k, i) = std::sqrt((k == 0 ? 1 : 2) / count) * std::cos(pi * k * (i + 0.5) / count);
  return matrix;
}

}  // namespace

Condenser::Condenser(const PhononGas& gas, const Enclosure& enclosure, Mirrors mirrors)
    : gas_(gas),
      enclosure_(enclosure),
      mirrors_(std::move(mirrors)),
      images_(mirror_group(mirrors_, gas.size(), enclosure.dimension)),
      shapes_(gas.heat),
      odd_shapes_(gas.velocity.cols()) {
  const VectorXd rates = enclosure.rates_in(gas);
  const MatrixXd drives = scaled_rows(gas.heat, gas.velocity);
  append_columns(shapes_, relaxed(rates, gas.odd.basis, gas.odd.kernel, drives));
  if (enclosure.kind == ProblemKind::device) append_columns(shapes_, gas.heat.cwiseQuotient(rates));

  // A mode matters by its part in the heat flux, in that of free flights, and in what reaches a wall.
  VectorXd importance = VectorXd::Zero(gas.size());
  for (long axis = 0; axis < (enclosure.kind == ProblemKind::wire ? 1 : enclosure.dimension); ++axis) {
    add_shares(drives.col(axis).cwiseProduct(shapes_.col(1 + axis)), importance);
    add_shares(drives.col(axis).cwiseAbs2().cwiseQuotient(rates), importance);
    add_shares(shapes_.col(1 + axis).cwiseAbs2().cwiseProduct(rates - gas.rates), importance);
  }
  // And by what it takes through a contact, and by the heat that it stores.
  VectorXd arriving = column_norms(drives.rightCols(enclosure.dimension).transpose()).cwiseProduct(gas.heat);
  if (enclosure.resisting || enclosure.fastest > 0) add_shares(arriving, importance);
  for (long n = 0; n < gas.size(); ++n) arriving[n] *= chance_to_cross(enclosure, gas.frequencies[n]);
  add_shares(arriving, importance);
  if (enclosure.fastest > 0) add_shares(gas.heat.cwiseAbs2(), importance);
  find_members(importance);
}

// The first clusters are the sectors between the axes and the lanes, and within those the pairs with the same symmetry.
void Condenser::find_members(const VectorXd& importance) {
  const auto velocity_of = [&](long pair) { return enclosure_.velocity_of(gas_, pair); };
  Vector3 usual_path = Vector3::Constant(1e-30);
  for (long n = 0; n < gas_.size(); ++n) usual_path += gas_.heat[n] * gas_.heat[n] * velocity_of(n).cwiseAbs();
  usual_path /= gas_.heat.cwiseAbs2().dot(gas_.rates);
  usual_path = usual_path.cwiseMax(usual_path.maxCoeff() / 100);
  const auto lead_of = [&](long pair) { return leading_direction().dot(velocity_of(pair)); };
  std::vector<Vector3> borders = enclosure_.lanes;
  borders.insert(borders.end(), {Vector3::UnitX(), Vector3::UnitZ()});

  const double too_cold = 1e-15 * gas_.heat.maxCoeff();
  std::map<std::vector<bool>, std::vector<Member>> by_kind;
  for (int n = 0; n < gas_.size(); ++n) {
    if (gas_.heat[n] < too_cold || !leads(images_, n, lead_of)) continue;
    const double sign = lead_of(n) < 0 ? -1 : 1;
    const Vector3 path = sign / gas_.rates[n] * velocity_of(n), scaled = path.cwiseQuotient(usual_path);
    std::vector<bool> kind;
    for (const MirrorImage& image : images_) kind.push_back(image.pairs[n] == n);
    for (const Vector3& border : borders) kind.push_back(border.dot(path) > 0);

    const double along = enclosure_.kind == ProblemKind::wire ? sign * gas_.velocity(n, 0) / gas_.rates[n] : 0,
                 length = scaled.norm() + 1e-2;
    Vector3 direction = scaled.normalized();
    if (enclosure_.dimension < 3)
      direction = {std::atan2(direction.x(), direction.y()), std::asinh(along / (length * usual_path.maxCoeff())), 0};
    Place place;
    place << std::log1p(enclosure_.encounters(path)), direction, weight_of_path * std::log(length),
        weight_of_rate * std::log(gas_.rates[n]) - weight_of_lifetime * std::log1p(enclosure_.fastest / gas_.rates[n]),
        weight_of_chance * chance_to_cross(enclosure_, gas_.frequencies[n]);
    by_kind[kind].push_back({n, sign, gas_.rates[n] * gas_.heat[n] * gas_.heat[n], importance[n], place});
  }
  for (const auto& [kind, members] : by_kind) {
    members_.insert(members_.end(), members.begin(), members.end());
    add_cluster(std::ssize(members_) - std::ssize(members), std::ssize(members_));
  }
}

// The new modes lie about the mean that is weighted by Γa², so the error is judged from there.
void Condenser::add_cluster(long first, long end) {
  const std::span<const Member> members(&members_[first], end - first);
  Place centre = Place::Zero(), important = centre, spread = centre, low = members[0].place, high = low;
  double scattering = 0, importance = 1e-300;
  for (const Member& member : members) {
    centre += member.scattering * member.place;
    important += member.importance * member.place;
    scattering += member.scattering;
    importance += member.importance;
    low = low.cwiseMin(member.place);
    high = high.cwiseMax(member.place);
  }
  centre /= scattering;
  for (const Member& member : members) spread += member.importance * (member.place - centre).cwiseAbs2();

  Cluster cluster{first, end};
  spread.maxCoeff(&cluster.coordinate);
  const bool too_wide = high[cut_by_walls] - low[cut_by_walls] > widest_cut_by_walls;
  if (too_wide) cluster.coordinate = cut_by_walls;
  const int axis = cluster.coordinate;
  cluster.cut = (centre[axis] + important[axis] / importance) / 2;
  if (too_wide || !(cluster.cut > low[axis] && cluster.cut < high[axis])) cluster.cut = (low[axis] + high[axis]) / 2;
  if (end - first > shapes_.cols() && high[axis] - low[axis] > 1e-9)
    cluster.error = too_wide ? INFINITY : importance * std::pow(spread.sum() / importance, 1.5);
  clusters_.push_back(cluster);
  std::push_heap(clusters_.begin(), clusters_.end());
  pairs_ += pairs_for(cluster);
}

long Condenser::pairs_for(const Cluster& cluster) const {
  return std::min(shapes_.cols(), cluster.end - cluster.first) * std::ssize(images_);
}

MatrixXd Condenser::new_modes(std::span<const Member> members, unsigned seed) const {
  const long count = std::ssize(members);
  if (count <= shapes_.cols()) return MatrixXd::Identity(count, count);
  MatrixXd columns(count, 0);
  for (int shape = 0; shape < shapes_.cols(); ++shape) {
    VectorXd column(count);
    for (long n = 0; n < count; ++n) {
      const Member& member = members[n];
      column[n] = (shape > 0 && shape <= odd_shapes_ ? member.sign : 1) * std::sqrt(gas_.rates[member.pair]) *
                  shapes_(member.pair, shape);
    }
    // The errors of odd order then cancel between clusters.
    if (shape > 0 && (scrambled(seed) >> (16 + shape) & 1U) != 0) column = -column;
    extend_orthonormal(columns, column, 1e-7);
  }
  return product(columns, cosine_transform(columns.cols()));
}

// A stress that is linear across a film loses the share 3Λ/h to its walls. The clusters only ever split,
// so a share that is constant within each of the first ones stays so.
void Condenser::weigh_rough_parts() {
  local_shares_ = VectorXd::Zero(gas_.size());
  for (const Cluster& cluster : clusters_) {
    const std::span<const Member> members(&members_[cluster.first], cluster.end - cluster.first);
    double cut = 0, scattering = 0;
    for (const Member& member : members) {
      cut += member.scattering * member.place[cut_by_walls];
      scattering += member.scattering;
    }
    for (const MirrorImage& image : images_)
      for (const Member& member : members) local_shares_[image.pairs[member.pair]] = std::exp(-3 * cut / scattering);
  }
  whole_gram_ = gram_of(gas_.even.basis, local_shares_.cwiseQuotient(gas_.rates));
}

void Condenser::split_clusters(long pairs) {
  while (clusters_.front().error > 0 && (pairs_ < pairs || std::isinf(clusters_.front().error))) {
    std::pop_heap(clusters_.begin(), clusters_.end());
    const Cluster worst = clusters_.back();
    clusters_.pop_back();
    pairs_ -= pairs_for(worst);
    const long middle =
        std::partition(members_.begin() + worst.first, members_.begin() + worst.end,
                       [&](const Member& member) { return member.place[worst.coordinate] < worst.cut; }) -
        members_.begin();
    add_cluster(worst.first, middle);
    add_cluster(middle, worst.end);
  }
}

void Condenser::merge(std::span<const Member> members, unsigned seed, ModeProjection& project) const {
  const MatrixXd modes = new_modes(members, seed);
  // One rate for all keeps the specific heat. Any other would give the same steady flow.
  double scattering = 0, heat = 0, frequency = 0;
  for (const Member& member : members) {
    scattering += member.scattering;
    heat += member.scattering / gas_.rates[member.pair];
    frequency += member.scattering / gas_.rates[member.pair] * gas_.frequencies[member.pair];
  }
  for (const MirrorImage& image : images_) {
    const int leader = image.pairs[members[0].pair];
    if (project.signs[leader] != 0) continue;
    for (long n = 0; const Member& member : members) {
      const int pair = image.pairs[member.pair];
      project.firsts[pair] = static_cast<int>(project.leaders.size());
      const Vector3 turned = image.turn * enclosure_.velocity_of(gas_, member.pair);
      project.signs[pair] = turned.dot(enclosure_.velocity_of(gas_, pair)) < 0 ? -member.sign : member.sign;
      project.weights.col(pair).head(modes.cols()) = std::sqrt(scattering / heat / gas_.rates[pair]) * modes.row(n++);
    }
    project.leaders.insert(project.leaders.end(), modes.cols(), leader);
    project.rates.resize(project.leaders.size(), scattering / heat);
    project.frequencies.resize(project.leaders.size(), frequency / heat);
  }
}

PhononGas Condenser::with_pairs(long count, RoughPart rough_part, double spared) {
  if (is_whole_with(count) || spared >= 1) return gas_;
  split_clusters(count);
  ModeProjection project(gas_.size(), shapes_.cols());
  for (const Cluster& cluster : clusters_) {
    const int seed = members_[cluster.first].pair;
    std::vector<Member> merged;
    for (long n = cluster.first; n < cluster.end; ++n)
      if (std::ldexp(scrambled(members_[n].pair + 1), -32) < spared)
        merge({&members_[n], 1}, seed, project);
      else
        merged.push_back(members_[n]);
    if (!merged.empty()) merge(merged, seed, project);
  }
  PhononGas condensed = project.projected(gas_, mirrors_);
  if (enclosure_.fastest > 0)
    condensed.inertias = project.inertias(gas_, condensed, shapes_.middleCols(1, odd_shapes_));
  if (rough_part == RoughPart::leaves) return condensed;
  if (local_shares_.size() == 0) weigh_rough_parts();
  VectorXd lifetimes = condensed.rates.cwiseInverse();
  for (long n = 0; n < lifetimes.size(); ++n) lifetimes[n] *= local_shares_[project.leaders[n]];
  condensed.even.kernel = repeated_scattering(gas_.even.kernel, whole_gram_ - gram_of(condensed.even.basis, lifetimes));
  return condensed;
}

}  // namespace viscoheat
