#include "scattering/thinning.hpp"

#include "algebra/quasi_random.hpp"
#include "core/parallel.hpp"

namespace viscoheat {
namespace {

/// A number from 0 to 1 that depends on nothing but `key` and the modes of the process.
double process_lot(std::uint64_t key, const Process& process) {
  const std::uint64_t second = process.second, third = process.third, band = process.first_band;
  const std::uint64_t name =
      ((second << mode_bits | third) << band_bits | band) << 2 | process.decay << 1 | process.umklapp;
  return lot_of(subkey(key, name));
}

/// Each mode's part of the sample, with a mean of 1. Half is shared evenly. The rest goes by the heat that the mode
/// would carry if lifetimes went as 1/ω², since the noise of a few long waves is most of that in κ and μ.
Eigen::ArrayXd relative_quotas(const Phonons& phonons, double temperature) {
  Eigen::ArrayXXd heat = Eigen::ArrayXXd::Zero(phonons.bands(), static_cast<long>(phonons.points.size()));
  for_each_mode(phonons, temperature, [&](const ThermalMode& mode) {
    heat(mode.band, mode.star) = mode.point.weight * mode.b * mode.b * mode.velocity().squaredNorm();
  });
  return 0.5 + 0.5 * heat.reshaped() / heat.mean();
}

}  // namespace

Thinner::Thinner(const Mesh& mesh, const Phonons& phonons, const Thinning& thinning, double coldest, double hottest)
    : per_mode_(static_cast<double>(thinning.per_mode)),
      seed_(scrambled(thinning.seed)),
      fluctuation_(4, static_cast<long>(mesh.stars().size()) * phonons.bands()),
      quota_(4, fluctuation_.cols() + 3),
      pooled_(Table::Zero(4, quota_.cols())),
      unpooled_(pooled_) {
  modes_.reserve(static_cast<std::size_t>(mesh.size()) * phonons.bands());
  for (int point = 0; point < mesh.size(); ++point) {
    std::array<float, 3> wavevector = {};
    for (const Vector3i& image : mesh.shortest_images(point))
      for (int axis = 0; axis < 3; ++axis) wavevector.at(axis) += static_cast<float>(image[axis]);
    for (float& sum : wavevector) sum /= static_cast<float>(mesh.shortest_images(point).size());
    for (int band = 0; band < phonons.bands(); ++band)
      modes_.push_back({mesh.star_of(point) * phonons.bands() + band, wavevector});
  }
  constexpr double for_momentum = 0.25;  // of the whole sample
  const long modes = fluctuation_.cols();
  const auto rows = static_cast<double>(quota_.rows());
  for (int row = 0; row < quota_.rows(); ++row) {
    const double temperature = coldest * std::pow(hottest / coldest, row / (rows - 1));
    fluctuation_.row(row) = fluctuations(phonons, temperature).reshaped().array();
    quota_.row(row).head(modes) = (1 - for_momentum) * per_mode_ / rows * relative_quotas(phonons, temperature);
  }
  quota_.rightCols(3).setConstant(for_momentum * per_mode_ / rows * static_cast<double>(modes) / 3);
}

template <typename Visit>
void Thinner::for_each_leg(long first_mode, const Process& process, bool isotope, const Visit& visit) const {
  const MeshMode &first = modes_[first_mode + process.first_band], &second = modes_[process.second],
                 &third = modes_[process.third];
  Eigen::Array4d probability = process.rate * fluctuation_.col(first.column) * fluctuation_.col(third.column);
  if (!isotope) {
    probability *= fluctuation_.col(second.column);
    visit(probability, second.column);
  }
  visit(probability, first.column);
  visit(probability, third.column);
  const double sign = isotope ? 0 : process.second_sign();
  for (int axis = 0; axis < 3; ++axis) {
    const double change = first.wavevector[axis] + sign * second.wavevector[axis] - third.wavevector[axis];
    visit(probability * (change * change), static_cast<int>(fluctuation_.cols()) + axis);
  }
}

double Thinner::chance(long first_mode, const Process& process, bool isotope, const Table& worth) const {
  Eigen::Array4d sum = Eigen::Array4d::Zero();
  for_each_leg(first_mode, process, isotope,
               [&](const Eigen::Array4d& probability, int leg) { sum += probability * worth.col(leg); });
  return sum.sum();
}

Thinner::Table Thinner::worth_for(const Table& sums) const { return quota_ / sums.max(1e-290); }

ProcessBatch Thinner::survivors(const ProcessBatch& batch, const Table& worth) const {
  ProcessBatch kept{.first_mode = batch.first_mode};
  std::vector<Process> processes;
  for (const bool isotope : {false, true}) {
    const std::uint64_t key = scrambled(seed_ + 2 * batch.first_mode + static_cast<int>(isotope));
    std::vector<std::size_t>& starts = isotope ? kept.isotope_starts : kept.three_phonon_starts;
    const std::size_t before = processes.size();
    starts.push_back(0);
    for (std::size_t tile = 0; tile < batch.tiles(); ++tile) {
      for (const Process& process : isotope ? batch.tile(tile).isotope : batch.tile(tile).three_phonon)
        if (process_lot(key, process) < chance(batch.first_mode, process, isotope, worth)) processes.push_back(process);
      starts.push_back(processes.size() - before);
    }
  }
  kept.own(std::make_shared<ProcessStore>(processes.begin(), processes.end()));
  return kept;
}

ProcessBatch Thinner::admit(const ProcessBatch& batch, long number) {
  Table sums = Table::Zero(4, pooled_.cols());
  for (const bool isotope : {false, true})
    for (const Process& process : isotope ? batch.isotope : batch.three_phonon)
      for_each_leg(batch.first_mode, process, isotope,
                   [&](const Eigen::Array4d& probability, int leg) { sums.col(leg) += probability; });
  Table own = sums;
#pragma omp critical(thinner_sums)
  {
    sums += unpooled_;
    waiting_.emplace(number, std::move(own));
    for (; waiting_.contains(counted_); ++counted_) unpooled_ += waiting_.extract(counted_).mapped();
  }
  return survivors(batch, worth_for(pooled_ + sums));
}

void Thinner::prune(std::span<ProcessBatch> batches, const Ranks& ranks) {
  ranks.sum(values_of(unpooled_));
  pooled_ += unpooled_;
  unpooled_.setZero();
  const Table worth = worth_for(pooled_);
  parallel_for(std::ssize(batches), [&](long n) { batches[n] = survivors(batches[n], worth); });
}

void Thinner::weigh(std::span<ProcessBatch> batches) const {
  const Table worth = worth_for(pooled_);
  parallel_for(std::ssize(batches), [&](long n) {
    ProcessBatch& batch = batches[n];
    const auto store = std::make_shared<ProcessStore>(*batch.store);
    batch.chances.reserve(store->size());
    for (Process& process : *store) {
      const bool isotope = batch.chances.size() >= batch.three_phonon.size();
      const double limited = std::min(1.0, chance(batch.first_mode, process, isotope, worth));
      batch.chances.push_back(static_cast<float>(limited));
      process.rate /= limited;
    }
    batch.own(store);
  });
}

}  // namespace viscoheat
