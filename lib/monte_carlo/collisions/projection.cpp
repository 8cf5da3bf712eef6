// A process with the part x of its first leg's linewidth acts on φ = f/s through c, the sum of φ over its legs. It adds
// s x c to Ωf at that leg, and its share of s² x c² to fᵀΩf.
//
// A coefficient holds a term e²/Γ for each mode, where e is what the smooth part of the solution leaves of the drive.
// Noise in e and in Γ raises that term, and the difference of the two halves of the processes shows by how much. So its
// square is added to the form, which takes it off e², and Γ is raised by its relative variance.
#include "monte_carlo/collisions/projection.hpp"

#include "algebra/products.hpp"
#include "core/error.hpp"
#include "core/parallel.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;

/// Such a mode is so rare that only its linewidth and its friction are taken.
bool is_frozen(double frequency, double temperature) { return hbar * frequency > 30 * boltzmann * temperature; }

/// The smooth functions at a leg.
struct SmoothLeg {
  HatPair hats;
  Features::Values values;
};

/// Adds up one set's part of a projection.
class SetProjector {
 public:
  SetProjector(const ZoneSample& sample, const std::vector<Block>& blocks, const Hats& hats, const Features& features,
               double temperature, int set, Projection& result);

  void add_mode(long point, int band);
  /// Stores the set's forms, and returns what they hold for noise.
  std::vector<MatrixXd> finish();

 private:
  SmoothLeg smooth(const Leg& leg) const { return {hats_.at(leg), features_.at(leg)}; }
  static void add_leg(const SmoothLeg& leg, double factor, MatrixXd& by_hat);
  void add_to_form(const SmoothLeg& left, const SmoothLeg& right, double factor);
  void add_to_form(const SmoothLeg& left, const MatrixXd& by_hat);
  void find_rates(long point, const Leg& mode, double weight);
  void add_half(const Leg& mode, int half, double weight, const SmoothLeg& first);
  void store(const MatrixXd& by_hat, std::size_t block, long first_column, MatrixXd& target) const;

  const ZoneSample& sample_;
  const std::vector<Block>& blocks_;
  const Hats& hats_;
  const Features& features_;
  double temperature_;
  int set_;
  Projection& result_;
  MatrixXd cells_;  // the form: a column of products for each pair of hats, counting only their symmetric part
  std::vector<MatrixXd> differences_;  // half those of the images from the two halves, for each block

  // Of the current mode. The matrices have a column of values for each hat.
  std::array<std::vector<SampledProcess>, 2> processes_;
  std::array<std::vector<double>, 2> rates_;
  std::array<MatrixXd, 2> images_;
  MatrixXd with_first_;  // what the first leg multiplies in the form
  Eigen::VectorXd products_;
  std::vector<SmoothLeg> partners_;  // of the current process
};

SetProjector::SetProjector(const ZoneSample& sample, const std::vector<Block>& blocks, const Hats& hats,
                           const Features& features, double temperature, int set, Projection& result)
    : sample_(sample),
      blocks_(blocks),
      hats_(hats),
      features_(features),
      temperature_(temperature),
      set_(set),
      result_(result),
      cells_(MatrixXd::Zero(features.products(), static_cast<long>(hats.size()) * hats.size())),
      products_(features.products()) {
  for (const BlockProjection& block : result.blocks)
    differences_.emplace_back(MatrixXd::Zero(block.images.rows(), block.images.cols() / ZoneSample::sets));
}

void SetProjector::add_leg(const SmoothLeg& leg, double factor, MatrixXd& by_hat) {
  for (int n = 0; n < 2; ++n) by_hat.col(leg.hats.index[n]).array() += factor * leg.hats.height[n] * leg.values;
}

void SetProjector::add_to_form(const SmoothLeg& left, const SmoothLeg& right, double factor) {
  features_.multiply(left.values.data(), right.values.data(), products_.data());
  for (int a = 0; a < 2; ++a)
    for (int b = 0; b < 2; ++b)
      cells_.col(left.hats.index[a] * hats_.size() + right.hats.index[b]) +=
          factor * left.hats.height[a] * right.hats.height[b] * products_;
}

void SetProjector::add_to_form(const SmoothLeg& left, const MatrixXd& by_hat) {
  for (int hat = 0; hat < hats_.size(); ++hat) {
    features_.multiply(left.values.data(), &by_hat(0, hat), products_.data());
    for (int a = 0; a < 2; ++a) cells_.col(left.hats.index[a] * hats_.size() + hat) += left.hats.height[a] * products_;
  }
}

/// Sets the mode's processes, rates and linewidths, and adds its friction.
void SetProjector::find_rates(long point, const Leg& mode, double weight) {
  const auto s = [&](double frequency) { return fluctuation(frequency, temperature_); };
  const double own = s(mode.frequency);
  const int band = mode.band;
  Linewidths& linewidths = result_.linewidths;
  constexpr int four_phonons = 3;  // their row, after those of `ProcessKind`
  Eigen::Matrix<double, 4, 2> by_kind = Eigen::Matrix<double, 4, 2>::Zero();
  for (int half = 0; half < 2; ++half) {
    rates_[half].clear();
    processes_[half] = sample_.processes(point).of(band, half);
    for (const SampledProcess& process : processes_[half]) {
      const double rate = rates_[half].emplace_back(process.linewidth(mode, own, s));
      by_kind(process.partners() == 3 ? four_phonons : static_cast<int>(process.kind), half) += rate;
      if (const Vector3 lost = process.lost(); process.kind != ProcessKind::normal)
        result_.momentum[point].friction += weight * rate * process.share(mode) / 2 * lost * lost.transpose();
    }
  }
  const double mean = by_kind.sum() / 2 + (linewidths.extra.size() > 0 ? linewidths.extra(band, point) : 0);
  if (!(mean > 0))
    fail("no process scatters band {} at {:.3g} THz, so its lifetime has no limit. {}", band + 1,
         mode.frequency / terahertz, give_size);
  const double excess = result_.disagreements(band, point) = (by_kind.col(0) - by_kind.col(1)).sum() / (2 * mean);
  // The rate of four phonons is the noisiest, and is left as it is if the others can be raised.
  Eigen::Vector4d weighted = by_kind.rowwise().mean();
  if (const double others = weighted.head<3>().sum(); others > 0)
    weighted.head<3>() += excess * excess * mean * (weighted.head<3>() / others);
  else
    weighted[four_phonons] += excess * excess * mean;
  if (linewidths.four_phonon.size() > 0) linewidths.four_phonon(band, point) = weighted[four_phonons];
  linewidths.normal(band, point) = weighted[0];
  linewidths.umklapp(band, point) = weighted[1];
  linewidths.isotope(band, point) = weighted[2];
}

void SetProjector::add_half(const Leg& mode, int half, double weight, const SmoothLeg& first) {
  double linewidth = 0, first_square = 0;
  for (const double* rate = rates_[half].data(); const SampledProcess& process : processes_[half]) {
    const double square = weight * *rate * process.share(mode) / 2;
    partners_.clear();
    for (int n = 0; n < process.partners(); ++n) {
      const SmoothLeg& partner = partners_.emplace_back(smooth(process.partner(n, mode)));
      add_leg(partner, *rate, images_[half]);
      add_leg(partner, 2 * square, with_first_);
      add_to_form(partner, partner, square);
      for (int earlier = 0; earlier < n; ++earlier) add_to_form(partners_[earlier], partner, 2 * square);
    }
    linewidth += *rate++;
    first_square += square;
  }
  add_leg(first, linewidth, images_[half]);
  add_leg(first, first_square, with_first_);
}

void SetProjector::store(const MatrixXd& by_hat, std::size_t block, long first_column, MatrixXd& target) const {
  const Features::Range& range = features_.ranges()[block];
  for (int p = 0; p < range.dimension; ++p)
    for (int hat = 0; hat < hats_.size(); ++hat)
      for (int feature = 0; feature < range.count; ++feature)
        target(hat * range.count + feature, first_column + p) = by_hat(range.value(feature, p), hat);
}

void SetProjector::add_mode(long point, int band) {
  const IrreduciblePoint& modes = sample_.phonons().points[point];
  const Linewidths& linewidths = result_.linewidths;
  const Leg mode = leg_of(modes, band);
  const double weight = modes.weight * std::pow(fluctuation(mode.frequency, temperature_), 2);
  const double added = linewidths.extra.size() > 0 ? linewidths.extra(band, point) : 0;
  find_rates(point, mode, weight);
  result_.momentum[point].inertia += weight * modes.wavevector_square();
  result_.momentum[point].friction += weight * added * modes.wavevector_square();
  if (is_frozen(mode.frequency, temperature_)) return;

  const SmoothLeg first = smooth(mode);
  for (MatrixXd* by_hat : {&images_[0], &images_[1], &with_first_}) by_hat->setZero(features_.values(), hats_.size());
  for (int half = 0; half < 2; ++half) {
    add_half(mode, half, weight, first);
    add_leg(first, added, images_[half]);
  }
  add_leg(first, weight * added, with_first_);
  add_to_form(first, with_first_);

  const double scale = std::sqrt(weight / linewidths.total(band, point));
  const MatrixXd difference = scale / 2 * (images_[0] - images_[1]);
  const MatrixXd image = scale / 2 * (images_[0] + images_[1]);
  for (std::size_t n = 0; n < blocks_.size(); ++n) {
    const long column = blocks_[n].first_coordinate(static_cast<int>(point), band);
    store(image, n, column, result_.blocks[n].images);
    store(difference, n, column % differences_[n].cols(), differences_[n]);
  }
}

std::vector<MatrixXd> SetProjector::finish() {
  std::vector<MatrixXd> noise;
  for (std::size_t n = 0; n < blocks_.size(); ++n) {
    const Features::Range& range = features_.ranges()[n];
    MatrixXd form(differences_[n].rows(), differences_[n].rows());
    for (int column = 0; column < form.cols(); ++column)
      for (int row = 0; row < form.rows(); ++row)
        form(row, column) = cells_(range.product(row % range.count, column % range.count),
                                   row / range.count * hats_.size() + column / range.count);
    result_.blocks[n].forms[set_] = (form + form.transpose()) / 2 + noise.emplace_back(outer_square(differences_[n]));
  }
  return noise;
}

void set_functions(const Phonons& phonons, const std::vector<Block>& blocks, const Hats& hats, const Features& features,
                   double temperature, Projection& result) {
  const MatrixXd linewidths = result.linewidths.total();
  for (std::size_t n = 0; n < blocks.size(); ++n) {
    BlockProjection& block = result.blocks[n];
    block.functions.resize(block.images.rows(), block.images.cols());
    block.functions.reserve(2 * features.ranges()[n].count * block.images.cols());
  }
  for_each_mode(phonons, temperature, [&](const ThermalMode& mode) {
    const Leg leg = leg_of(mode.point, mode.band);
    const HatPair pair = hats.at(leg);
    const Features::Values values = std::sqrt(mode.point.weight * linewidths(mode.band, mode.star)) *
                                    fluctuation(leg.frequency, temperature) * features.at(leg);
    for (std::size_t n = 0; n < blocks.size(); ++n) {
      const Features::Range& range = features.ranges()[n];
      Eigen::SparseMatrix<double>& functions = result.blocks[n].functions;
      for (int p = 0; p < range.dimension; ++p) {
        const long column = blocks[n].first_coordinate(mode.star, mode.band) + p;
        functions.startVec(column);
        for (int side = 0; side < 2 && pair.height[side] > 0 && !is_frozen(leg.frequency, temperature); ++side)
          for (int feature = 0; feature < range.count; ++feature)
            functions.insertBack(pair.index[side] * range.count + feature, column) =
                pair.height[side] * values[range.value(feature, p)];
      }
    }
  });
  for (BlockProjection& block : result.blocks) block.functions.finalize();
}

/// What the added rates scatter out comes back in equilibrium, so that they keep energy.
void return_energy(const Phonons& phonons, const Linewidths& linewidths, double temperature, BlockProjection& block) {
  MatrixXd energies = fluctuations(phonons, temperature);
  for_each_mode(phonons, temperature, [&](const ThermalMode& mode) {
    const double frequency = mode.point.frequency[mode.band];
    energies(mode.band, mode.star) *= is_frozen(frequency, temperature) ? 0 : std::sqrt(mode.point.weight) * frequency;
  });
  const Eigen::VectorXd losses = (energies.array().square() * linewidths.extra.array()).reshaped();
  if (losses.sum() == 0) return;
  const Eigen::VectorXd lost =
      (energies.array() * linewidths.extra.array() / linewidths.total().array().sqrt()).reshaped();
  const Eigen::VectorXd returned = block.functions * lost / losses.sum();
  block.images.noalias() -= returned * lost.transpose();
  const long length = lost.size() / ZoneSample::sets;
  for (long set = 0; set < ZoneSample::sets; ++set) {
    const Eigen::VectorXd own = block.functions.middleCols(set * length, length) * lost.segment(set * length, length) -
                                losses.segment(set * length, length).sum() / 2 * returned;
    block.forms[set] -= own * returned.transpose() + returned * own.transpose();
  }
}

}  // namespace

Projection projection_of(const ZoneSample& sample, const std::vector<Block>& blocks, double temperature,
                         const MatrixXd& added) {
  const Phonons& phonons = sample.phonons();
  const Hats hats(phonons, temperature);
  const Features features(blocks);
  const MatrixXd per_mode(phonons.bands(), phonons.points.size());
  Projection result{
      {per_mode, per_mode, per_mode, added}, per_mode, std::vector<MomentumSums>(phonons.points.size()), {}};
  if (sample.tables().quartic) result.linewidths.four_phonon = per_mode;
  for (std::size_t n = 0; n < blocks.size(); ++n) {
    const long functions = static_cast<long>(hats.size()) * features.ranges()[n].count;
    result.blocks.push_back({sample.tables().most_legs(),
                             {},
                             MatrixXd::Zero(functions, blocks[n].size()),
                             std::vector<MatrixXd>(ZoneSample::sets),
                             MatrixXd::Zero(functions, functions)});
  }
  std::vector<std::vector<MatrixXd>> noise(ZoneSample::sets);
  parallel_for(ZoneSample::sets, [&](long set) {
    SetProjector projector(sample, blocks, hats, features, temperature, static_cast<int>(set), result);
    for (long point = set * sample.per_set(); point < (set + 1) * sample.per_set(); ++point)
      for (int band = 0; band < phonons.bands(); ++band) projector.add_mode(point, band);
    noise[set] = projector.finish();
  });
  set_functions(phonons, blocks, hats, features, temperature, result);
  for (std::size_t n = 0; n < blocks.size(); ++n) {
    for (const std::vector<MatrixXd>& of_set : noise) result.blocks[n].noise += of_set[n];
    if (blocks[n].holds_energy() && added.size() > 0)
      return_energy(phonons, result.linewidths, temperature, result.blocks[n]);
  }
  return result;
}

}  // namespace viscoheat
