#include "monte_carlo/processes/sampled_process.hpp"

namespace viscoheat {

void append_process(ProcessList& list, ProcessKind kind, double rate, const Vector3& lost,
                    std::initializer_list<Leg> partners) {
  for (const Leg& leg : partners) {
    const bool last = &leg + 1 == partners.end();
    list.push_back({static_cast<float>(last ? rate : leg.frequency), (last ? lost : leg.wavevector).cast<float>(),
                    leg.velocity.cast<float>(), static_cast<std::uint16_t>(leg.band), kind, last});
  }
}

std::vector<SampledProcess> processes_in(std::span<const StoredLeg> list) {
  std::vector<SampledProcess> processes;
  for (auto start = list.begin(), leg = start; leg != list.end(); ++leg)
    if (leg->is_last)
      processes.push_back({leg->frequency_or_rate, leg->kind, {std::exchange(start, leg + 1), leg + 1}});
  return processes;
}

Leg SampledProcess::partner(int index, const Leg& first) const {
  const StoredLeg& own = stored[index];
  Leg leg{own.band, own.frequency_or_rate, own.wavevector_or_lost.cast<double>(), own.velocity.cast<double>()};
  if (!own.is_last) return leg;
  leg.frequency = -first.frequency;
  leg.wavevector = lost() - first.wavevector;
  for (const StoredLeg& other : stored.first(index)) {
    leg.frequency -= other.frequency_or_rate;
    leg.wavevector -= other.wavevector_or_lost.cast<double>();
  }
  return leg;
}

void SampledProcess::append_to(ProcessList& list) const {
  list.insert(list.end(), stored.begin(), stored.end());
  list.back().frequency_or_rate = rate;
}

double SampledProcess::share(const Leg& first) const {
  if (kind == ProcessKind::isotope) return 0.5;
  constexpr double slowest = 1;  // m/s; legs at rest must have shares too
  const auto claim = [](const Leg& leg) { return (leg.velocity.norm() + slowest) / std::abs(leg.frequency); };
  double all = claim(first);
  for (int n = 0; n < partners(); ++n) all += claim(partner(n, first));
  return claim(first) / all;
}

}  // namespace viscoheat
