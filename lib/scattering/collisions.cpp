#include "scattering/collisions.hpp"

#include <omp.h>

#include <algorithm>

#include "core/parallel.hpp"

namespace viscoheat {
namespace {

constexpr long lanes = Collisions::lanes;

/// The process whose modes to fetch into the cache while working on this one. On a large mesh they are all over memory.
const Process& ahead_of(const Process& process, std::span<const Process> list) {
  constexpr long distance = 16;
  return *(&process + std::min(distance, &list.back() - &process));
}

/// The processor reads ahead by itself only once it is some way into a list.
[[gnu::always_inline]] inline void fetch_start(const ProcessTile& tile) {
  constexpr std::size_t count = 128, per_cache_line = 4;
  for (const std::span<const Process> list : {tile.three_phonon, tile.isotope})
    for (std::size_t n = 0; n < std::min(count, list.size()); n += per_cache_line) __builtin_prefetch(&list[n]);
}

/// sums += P c̃ (c̃ · fields), where c̃ is c without its factors 1/s. Those are applied outside.
template <typename S>
void apply_tile(const ProcessTile& tile, const double* s, const double* fields, double* sums) {
  const auto add = [sums](long at, const typename S::Vector& value) {
    S::store(sums + at, S::load(sums + at) + value);
  };
  const long first_mode = tile.first_mode;
  const auto fetch = [=](long mode) {
    for (const double* row : {fields + mode * lanes, static_cast<const double*>(sums) + mode * lanes}) {
      __builtin_prefetch(row);
      __builtin_prefetch(row + lanes - 1);
    }
  };
  for (const Process& process : tile.three_phonon) {
    const Process& coming = ahead_of(process, tile.three_phonon);
    fetch(coming.second);
    fetch(coming.third);
    const long first = first_mode + process.first_band, second = process.second, third = process.third;
    const double probability = process.rate * s[first] * s[second] * s[third], sign = process.second_sign();
#pragma GCC unroll 6
    for (long lane = 0; lane < lanes; lane += S::width) {
      const long at1 = first * lanes + lane, at2 = second * lanes + lane, at3 = third * lanes + lane;
      const auto flow = probability * (S::load(fields + at1) + sign * S::load(fields + at2) - S::load(fields + at3));
      add(at1, flow);
      add(at2, sign * flow);
      add(at3, -flow);
    }
  }
  for (const Process& process : tile.isotope) {
    fetch(ahead_of(process, tile.isotope).third);
    const long first = first_mode + process.first_band, third = process.third;
    const double probability = process.rate * s[first] * s[third];
#pragma GCC unroll 6
    for (long lane = 0; lane < lanes; lane += S::width) {
      const long at1 = first * lanes + lane, at3 = third * lanes + lane;
      const auto flow = probability * (S::load(fields + at1) - S::load(fields + at3));
      add(at1, flow);
      add(at3, -flow);
    }
  }
}

/// Σ P over the legs on each mode (rows: normal, Umklapp, isotope), and Σ P Δq̄ Δq̄ᵀ.
struct Tally {
  Eigen::Matrix3Xd probability;
  Matrix3 momentum_change = Matrix3::Zero();
};

/// `modes` has q̄ and then s in each column.
void tally_tile(const ProcessTile& tile, const Eigen::Matrix4Xd& modes, Tally& tally) {
  Matrix3 momentum_change = Matrix3::Zero();
  const auto add_change = [&](double probability, const Eigen::Vector4d& change) {
    momentum_change += probability * change.head<3>() * change.head<3>().transpose();
  };
  for (const Process process : tile.three_phonon) {
    const long first = tile.first_mode + process.first_band, second = process.second, third = process.third;
    const double probability = process.rate * modes(3, first) * modes(3, second) * modes(3, third);
    for (const long leg : {first, second, third}) tally.probability(process.umklapp, leg) += probability;
    add_change(probability, modes.col(first) + process.second_sign() * modes.col(second) - modes.col(third));
  }
  for (const Process process : tile.isotope) {
    const long first = tile.first_mode + process.first_band, third = process.third;
    const double probability = process.rate * modes(3, first) * modes(3, third);
    for (const long leg : {first, third}) tally.probability(2, leg) += probability;
    add_change(probability, modes.col(first) - modes.col(third));
  }
  tally.momentum_change += momentum_change;
}

}  // namespace

Eigen::MatrixXd Linewidths::total() const {
  Eigen::MatrixXd sum = normal + umklapp + isotope;
  for (const Eigen::MatrixXd* more : {&extra, &four_phonon})
    if (more->size() > 0) sum += *more;
  return sum;
}

double Linewidths::total(long band, long star) const {
  double sum = normal(band, star) + umklapp(band, star) + isotope(band, star);
  for (const Eigen::MatrixXd* more : {&extra, &four_phonon})
    if (more->size() > 0) sum += (*more)(band, star);
  return sum;
}

Collisions::Collisions(const Mesh& mesh, const Phonons& phonons, const Processes& processes)
    : mesh_(mesh),
      phonons_(phonons),
      processes_(processes),
      bands_(phonons.bands()),
      slices_(std::clamp(static_cast<int>(processes.size()), 1, omp_get_max_threads())),
      fields_(lanes * mesh.size() * bands_),
      sums_(slices_) {}

void Collisions::set_temperature(double temperature, Eigen::MatrixXd extra) {
  extra_ = std::move(extra);
  const Eigen::MatrixXd irreducible = fluctuations(phonons_, temperature);
  fluctuation_.clear();
  inverse_fluctuation_.clear();
  for (int point = 0; point < mesh_.size(); ++point)
    for (const double s : irreducible.col(mesh_.star_of(point))) {
      fluctuation_.push_back(s);
      inverse_fluctuation_.push_back(s > 0 ? 1 / s : 0);
    }
}

template <typename Body>
void Collisions::for_each_tile(const Body& body) const {
  parallel_for(slices_, [&](long slice) {
    for (std::size_t tile = 0; !processes_.empty() && tile < processes_.front().tiles(); ++tile)
      for (std::size_t batch = slice; batch < processes_.size(); batch += slices_) {
        if (batch + slices_ < processes_.size()) fetch_start(processes_[batch + slices_].tile(tile));
        body(slice, processes_[batch].tile(tile));
      }
  });
}

Collisions::OutScattering Collisions::out_scattering() const {
  const long count = static_cast<long>(fluctuation_.size()), stars = static_cast<long>(mesh_.stars().size());
  Eigen::Matrix4Xd modes(4, count);
  for (long mode = 0; mode < count; ++mode) modes.col(mode) << mesh_.wavevector(mode / bands_), fluctuation_[mode];
  std::vector<Tally> tallies(slices_, {Eigen::Matrix3Xd::Zero(3, count)});
  for_each_tile([&](long slice, const ProcessTile& tile) { tally_tile(tile, modes, tallies[slice]); });

  Eigen::Matrix3Xd rates = Eigen::Matrix3Xd::Zero(3, stars * bands_);
  Matrix3 momentum_change = Matrix3::Zero();
  for (const Tally& tally : tallies) {
    momentum_change += tally.momentum_change;
    for (long mode = 0; mode < count; ++mode) {
      const long star = mesh_.star_of(mode / bands_);
      const double inverse = inverse_fluctuation_[mode];
      rates.col(star * bands_ + mode % bands_) +=
          tally.probability.col(mode) * inverse * inverse / mesh_.stars()[star].size;
    }
  }
  for (long mode = 0; mode < count && extra_.size() > 0; ++mode) {
    const Vector3 change = fluctuation_[mode] * mesh_.wavevector(mode / bands_);
    momentum_change += extra_(mode % bands_, mesh_.star_of(mode / bands_)) * change * change.transpose();
  }
  const auto kind = [&](int row) -> Eigen::MatrixXd { return rates.row(row).reshaped(bands_, stars); };
  return {{kind(0), kind(1), kind(2), extra_}, momentum_change};
}

// θ⁰/s goes as ω, so each mode relaxes towards ω times a mean over all modes.
void Collisions::apply_extra(const Fields& values) {
  const auto for_each_rate = [&](const auto& visit) {
    for (long mode = 0; mode < values.cols(); ++mode) {
      const int star = mesh_.star_of(mode / bands_), band = mode % bands_;
      visit(mode, extra_(band, star) * fluctuation_[mode] * fluctuation_[mode], phonons_.points[star].frequency[band]);
    }
  };
  Eigen::Matrix<double, lanes, 1> energy = Eigen::Matrix<double, lanes, 1>::Zero();
  double capacity = 0;
  for_each_rate([&](long mode, double probability, double omega) {
    energy += probability * omega * values.col(mode);
    capacity += probability * omega * omega;
  });
  if (capacity == 0) return;
  Fields sums(sums_.front().data(), lanes, values.cols());
  for_each_rate([&](long mode, double probability, double omega) {
    sums.col(mode) += probability * (values.col(mode) - omega / capacity * energy);
  });
}

void Collisions::apply() {
  Fields values = fields();
  const long modes = values.cols();
  parallel_for(slices_, [&](long slice) { sums_[slice].resize(fields_.size()); });
#pragma omp parallel for
  for (long mode = 0; mode < modes; ++mode) values.col(mode) *= inverse_fluctuation_[mode];

  for_each_tile([&](long slice, const ProcessTile& tile) {
    with_widest_simd([&](auto simd) {
      using S = Simd<std::min(decltype(simd)::width, 4)>;  // 8 does not divide the lanes
      apply_tile<S>(tile, fluctuation_.data(), fields_.data(), sums_[slice].data());
    });
  });
  if (extra_.size() > 0) apply_extra(values);

#pragma omp parallel for
  for (long mode = 0; mode < modes; ++mode) {
    values.col(mode).setZero();
    for (AlignedDoubles& sums : sums_) {
      Fields sum(sums.data(), lanes, modes);
      values.col(mode) += inverse_fluctuation_[mode] * sum.col(mode);
      sum.col(mode).setZero();
    }
  }
}

}  // namespace viscoheat
