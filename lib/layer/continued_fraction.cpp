#include "layer/continued_fraction.hpp"

namespace viscoheat {

ContinuedFraction::ContinuedFraction(const std::vector<Complex>& points, const std::vector<Complex>& values,
                                     double tolerance) {
  std::vector<Complex> differences = values;  // inverse ones, of the order that comes next
  std::vector<bool> taken(points.size());
  for (std::size_t next = 0; next < points.size();) {
    taken[next] = true;
    points_.push_back(points[next]);
    terms_.push_back(differences[next]);
    next = points.size();
    double worst = tolerance * tolerance;
    for (std::size_t n = 0; n < points.size(); ++n) {
      if (taken[n]) continue;
      differences[n] = over(points[n] - points_.back(), differences[n] - terms_.back());
      const double miss = std::norm((*this)(points[n]) - values[n]) / std::norm(values[n]);
      if (!(miss > worst) || !std::isfinite(std::norm(differences[n]))) continue;
      worst = miss;
      next = n;
    }
  }
}

Complex ContinuedFraction::operator()(Complex x, long dropped) const {
  long n = std::max(std::ssize(terms_) - 1 - dropped, 0L);
  Complex value = terms_[n];
  while (n-- > 0) value = terms_[n] + over(x - points_[n], value);
  return value;
}

}  // namespace viscoheat
