// Complex numbers whose two parts are vectors, with the arithmetic that the sweep needs.
#pragma once

namespace viscoheat {

template <typename V>
struct ComplexLanes {
  V real, imag;

  friend ComplexLanes operator+(const ComplexLanes& a, const ComplexLanes& b) {
    return {a.real + b.real, a.imag + b.imag};
  }
  friend ComplexLanes operator+(const ComplexLanes& a, const V& b) { return {a.real + b, a.imag}; }
  friend ComplexLanes operator-(const ComplexLanes& a, const ComplexLanes& b) {
    return {a.real - b.real, a.imag - b.imag};
  }
  friend ComplexLanes operator*(const ComplexLanes& a, const ComplexLanes& b) {
    return {a.real * b.real - a.imag * b.imag, a.real * b.imag + a.imag * b.real};
  }
  friend ComplexLanes operator*(const V& a, const ComplexLanes& b) { return {a * b.real, a * b.imag}; }
  friend ComplexLanes operator*(double a, const ComplexLanes& b) { return {a * b.real, a * b.imag}; }
  friend ComplexLanes operator/(double a, const ComplexLanes& b) {
    const V scale = a / (b.real * b.real + b.imag * b.imag);
    return {scale * b.real, -scale * b.imag};
  }
  template <typename Other>
  void operator+=(const Other& other) {
    *this = *this + other;
  }
  void operator-=(const ComplexLanes& other) { *this = *this - other; }
  void operator*=(const ComplexLanes& other) { *this = *this * other; }
};

/// A plain vector from `part_at(0)`, or a complex one from `part_at(0)` and `part_at(1)`.
template <int parts>
auto from_parts(const auto& part_at) {
  if constexpr (parts == 1)
    return part_at(0);
  else
    return ComplexLanes<decltype(part_at(0))>{part_at(0), part_at(1)};
}

/// Calls `visit(part, vector)` for each part of either kind.
template <int parts>
void for_parts(const auto& value, const auto& visit) {
  if constexpr (parts == 1) {
    visit(0, value);
  } else {
    visit(0, value.real);
    visit(1, value.imag);
  }
}

}  // namespace viscoheat
