#include "scattering/kernel.hpp"

#include <algorithm>

namespace viscoheat {

Kernel::Kernel(const Mesh& mesh, const Phonons& phonons, const Polarisations& polarisations, const CubicLayout& layout,
               double window)
    : mesh_(mesh),
      phonons_(phonons),
      polarisations_(polarisations),
      bands_(phonons.bands()),
      window_(window),
      transform_(layout),
      contraction_(bands_),
      multiplet_sums_(static_cast<std::size_t>(bands_) * bands_ * bands_) {
  for (const IrreduciblePoint& point : phonons.points)
    for (int band = 0; band < bands_; ++band) {
      multiplet_start_.push_back(point.multiplet_start(band));
      multiplet_share_.push_back(band < point.first_band ? 0
                                                         : 1 / (point.multiplet_size(band) * point.frequency[band]));
    }
}

std::span<Element> Kernel::elements(int star) {
  first_point_ = mesh_.stars()[star].point;
  triplets_ = irreducible_triplets(mesh_, star);
  select();
  if (starts_.back() == 0) return {};
  transform_.set_first_point(mesh_.fractional(first_point_), polarisations_.real(first_point_, 0));
  for (int band = 0; band < bands_; ++band) compute_band(band);
  for (std::size_t triplet = 0; triplet < triplets_.size(); ++triplet) average_and_weigh(triplet);
  return {elements_.data(), starts_.back()};
}

std::span<Element> Kernel::elements_of(std::size_t triplet, int first_band, int end_band) {
  const std::size_t begin = starts_[triplet * bands_ + first_band], end = starts_[triplet * bands_ + end_band];
  return {elements_.data() + begin, end - begin};
}

// Few candidates pass, and no branch could predict which. So each is written, and kept by moving on.
void Kernel::select() {
  const IrreduciblePoint& first = modes(first_point_);
  const int bands = bands_;
  const double window = window_;
  std::size_t count = 0;
  starts_.assign(1, 0);
  for (const Partner& triplet : triplets_) {
    const IrreduciblePoint &second = modes(triplet.point), &third = modes(mesh_.third(first_point_, triplet.point));
    const double* third_frequency = third.frequency.data();
    if (elements_.size() <= count + multiplet_sums_.size())
      elements_.resize(3 * (count + multiplet_sums_.size()) / 2 + 1);
    for (int band1 = 0; band1 < bands; ++band1) {
      for (int band2 = second.first_band; band2 < bands && band1 >= first.first_band; ++band2) {
        const double sum = first.frequency[band1] + second.frequency[band2];
        const double difference = std::abs(first.frequency[band1] - second.frequency[band2]);
        Element candidate{0, static_cast<unsigned>(triplet.point), static_cast<unsigned>(band1),
                          static_cast<unsigned>(band2), 0};
        for (int band3 = third.first_band; band3 < bands; ++band3) {
          candidate.band3 = band3;
          elements_[count] = candidate;
          count +=
              std::min(std::abs(third_frequency[band3] - sum), std::abs(third_frequency[band3] - difference)) <= window;
        }
      }
      starts_.push_back(count);
    }
  }
}

void Kernel::compute_band(int band) {
  std::vector<int> needed;
  for (int triplet = 0; triplet < static_cast<int>(triplets_.size()); ++triplet)
    if (!elements_of(triplet, band, band + 1).empty()) needed.push_back(triplet);
  if (needed.empty()) return;
  transform_.set_first_band(band);
  const auto plane_of = [&](int triplet) { return mesh_.address(triplets_[triplet].point).x(); };
  for_each_stretch(std::span<const int>(needed), plane_of,
                   [&](std::span<const int> plane) { compute_plane(band, plane); });
}

// A function that only prefetches has no effect that the compiler sees, so it would drop a call to it.
[[gnu::always_inline]] inline void Kernel::fetch_polarisations(int triplet, int band) {
  const int second = triplets_[triplet].point, third = mesh_.third(first_point_, second);
  for (const Element& element : elements_of(triplet, band, band + 1))
    for (const double* row : {polarisations_.real(second, element.band2), polarisations_.real(third, element.band3)}) {
      __builtin_prefetch(row);
      __builtin_prefetch(row + polarisations_.padded_length());
    }
}

void Kernel::compute_plane(int band, std::span<const int> triplets) {
  const auto address = [&](int triplet) -> const Vector3i& { return mesh_.address(triplets_[triplet].point); };
  const auto line_of = [&](int triplet) { return address(triplet).y(); };
  ys_.clear();
  for_each_stretch(triplets, line_of, [&](std::span<const int> line) { ys_.push_back(line_of(line.front())); });
  transform_.set_lines(address(triplets.front()).x(), ys_);
  int line_index = 0;
  for_each_stretch(triplets, line_of, [&](std::span<const int> line) {
    zs_.clear();
    for (const int triplet : line) {
      zs_.push_back(address(triplet).z());
      fetch_polarisations(triplet, band);  // they arrive while the transform runs
    }
    const double* matrix = transform_.points(line_index++, zs_);
    for (const int triplet : line) {
      const int second = triplets_[triplet].point;
      contraction_(matrix, matrix + transform_.result_length() / 2, polarisations_.real(second, 0),
                   polarisations_.real(mesh_.third(first_point_, second), 0), elements_of(triplet, band, band + 1));
      matrix += transform_.result_length();
    }
  });
}

// The members of a multiplet have one frequency, so they are all selected or none is.
void Kernel::average_and_weigh(std::size_t triplet) {
  const int second_point = triplets_[triplet].point;
  const long row1 = static_cast<long>(mesh_.star_of(first_point_)) * bands_;
  const long row2 = static_cast<long>(mesh_.star_of(second_point)) * bands_;
  const long row3 = static_cast<long>(mesh_.star_of(mesh_.third(first_point_, second_point))) * bands_;
  const auto multiplet_sum = [&](const Element& element) -> double& {
    const long leading = multiplet_start_[row1 + element.band1] * bands_ + multiplet_start_[row2 + element.band2];
    return multiplet_sums_[leading * bands_ + multiplet_start_[row3 + element.band3]];
  };
  const std::span<Element> elements = elements_of(triplet, 0, bands_);
  const double weight = triplets_[triplet].weight / 6;
  for (const Element& element : elements) multiplet_sum(element) = 0;
  for (const Element& element : elements) multiplet_sum(element) += element.strength;
  for (Element& element : elements)
    element.strength = weight * multiplet_sum(element) * multiplet_share_[row1 + element.band1] *
                       multiplet_share_[row2 + element.band2] * multiplet_share_[row3 + element.band3];
}

}  // namespace viscoheat
