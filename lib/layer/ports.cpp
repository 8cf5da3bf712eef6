#include "layer/ports.hpp"

namespace viscoheat {
namespace {

/// The integral of exp(−xu − yv − zw) over the triangle u + v + w = 1.
Complex triangle_exponential(Complex x, Complex y, Complex z) {
  if (std::norm(y - x) > std::norm(z - x)) std::swap(y, z);
  if (std::norm(z - y) > std::norm(z - x)) std::swap(x, y);
  if (std::norm(z - x) > 1e-5) return over(mean_exponential(x, y) - mean_exponential(y, z), z - x);
  const Complex mean = (x + y + z) / 3.0;
  Complex sum = 0.5;
  for (const Complex d : {x - mean, y - mean, z - mean}) sum += d * d * (1.0 / 48 - d / 360.0);
  return std::exp(-mean) * sum;
}

}  // namespace

Complex mean_exponential(Complex x) {
  if (std::norm(x) > 1e-3) return over(1.0 - std::exp(-x), x);
  Complex sum = 1;
  for (int order = 8; order > 1; --order) sum = 1.0 - x * sum / static_cast<double>(order);
  return sum;
}

Complex mean_exponential(Complex x, Complex y) {
  return x.real() < y.real() ? std::exp(-x) * mean_exponential(y - x) : std::exp(-y) * mean_exponential(x - y);
}

Complex impedance_between(const Ports& ports, Complex above, Complex below) {
  const Complex up = ports[heated_above] * above, down = ports[heated_below] * below,
                both = up * ports[heated_below_cooled_above] * below;
  return over(
      ports[insulated_below] + ports[cooled_above] * up + ports[cooled_below] * down + ports[cooled_both] * both,
      1.0 + up + down + both);
}

std::vector<Load> LayerShape::loads() const {
  std::vector<Load> all = {insulated_below};
  if (supported) all.insert(all.end(), {cooled_below, heated_below});
  if (covered) all.insert(all.end(), {heated_above, cooled_above});
  if (covered && supported) all.insert(all.end(), {cooled_both, heated_below_cooled_above});
  return all;
}

double LayerShape::heated_depth() const {
  return std::isinf(thickness) ? *absorption_depth : thickness * mean_exponential(thickness / *absorption_depth).real();
}

Eigen::Matrix2d Conductor::along_plane() const {
  const Eigen::Vector2d tilt = conductivity.col(2).head<2>();
  return conductivity.topLeftCorner<2, 2>() - tilt * tilt.transpose() / conductivity(2, 2);
}

// The temperature varies as exp(±γz − i shear z). Heat that is absorbed at z′ warms z by the sum over the images of z′
// in the two faces, and both z and z′ are averaged with the light's weight. A face that is cooled turns the sign of
// an image.
Ports fourier_ports(const Conductor& conductor, const LayerShape& shape, double kx, double ky, Complex s) {
  const Eigen::Matrix2d plane = conductor.along_plane();
  const double across = conductor.conductivity(2, 2), h = shape.thickness;
  const double spreading = plane(0, 0) * kx * kx + 2 * plane(0, 1) * kx * ky + plane(1, 1) * ky * ky;
  const Complex gamma = std::sqrt((spreading + s * conductor.specific_heat) / across),
                endless = over(1, across * gamma);

  const Complex lost = std::isinf(h) ? 1 : 2.0 * gamma * h * mean_exponential(2.0 * gamma * h);  // 1 − exp(−2γh)
  const Complex tanh = over(lost, 2.0 - lost);
  Ports ports = {over(endless, tanh), endless * tanh, over(endless, tanh)};
  if (!shape.absorption_depth) return ports;
  if (shape.covered) ports.insert(ports.end(), {ports[heated_below], 0, 0, endless * tanh});

  const double beta = 1 / *shape.absorption_depth,
               shear = (conductor.conductivity(0, 2) * kx + conductor.conductivity(1, 2) * ky) / across;
  const Complex in(beta, -shear), out(beta, shear);
  if (std::isinf(h)) {
    const Complex scale = over(endless * beta, 2.0 * (in + gamma) * (out + gamma));
    ports[insulated_below] = ports[cooled_below] = scale * (2 * beta + gamma);
    if (shape.covered) ports[cooled_above] = ports[cooled_both] = scale * gamma;
    return ports;
  }
  const Complex g = gamma * h, p = in * h, q = out * h;
  const Complex direct = triangle_exponential(0, p + g, p + q) + triangle_exponential(0, q + g, p + q),
                by_top = mean_exponential(p + g) * mean_exponential(q + g),
                by_bottom = mean_exponential(p, g) * mean_exponential(q, g),
                by_both = triangle_exponential(2.0 * g, p + g, 2.0 * g + p + q) +
                          triangle_exponential(2.0 * g, q + g, 2.0 * g + p + q);
  const Complex scale = endless * std::pow(h / shape.heated_depth(), 2) / 2.0;
  const auto with_signs = [&](double top, double bottom) {
    return scale *
           over(direct + top * by_top + bottom * by_bottom + top * bottom * by_both, top == bottom ? lost : 2.0 - lost);
  };
  ports[insulated_below] = with_signs(1, 1);
  ports[cooled_below] = with_signs(1, -1);
  if (!shape.covered) return ports;
  ports[cooled_above] = with_signs(-1, 1);
  ports[cooled_both] = with_signs(-1, -1);
  return ports;
}

}  // namespace viscoheat
