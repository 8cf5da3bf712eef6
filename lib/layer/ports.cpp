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

double LayerShape::heated_depth() const {
  return std::isinf(thickness) ? *absorption_depth : thickness * mean_exponential(thickness / *absorption_depth).real();
}

Eigen::Matrix2d Conductor::along_plane() const {
  const Eigen::Vector2d tilt = conductivity.col(2).head<2>();
  return conductivity.topLeftCorner<2, 2>() - tilt * tilt.transpose() / conductivity(2, 2);
}

// The temperature varies as exp(±γz − i shear z). Heat that is absorbed at z′ warms z by the sum over the images of z′
// in the two faces, and both z and z′ are averaged with the light's weight.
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

  const double beta = 1 / *shape.absorption_depth,
               shear = (conductor.conductivity(0, 2) * kx + conductor.conductivity(1, 2) * ky) / across;
  const Complex in(beta, -shear), out(beta, shear);
  if (std::isinf(h)) {
    ports[insulated_below] = ports[cooled_below] =
        endless * beta * over(2 * beta + gamma, 2.0 * (in + gamma) * (out + gamma));
    return ports;
  }
  const Complex g = gamma * h, p = in * h, q = out * h;
  const Complex direct = triangle_exponential(0, p + g, p + q) + triangle_exponential(0, q + g, p + q) +
                         mean_exponential(p + g) * mean_exponential(q + g),
                reflected = triangle_exponential(2.0 * g, p + g, 2.0 * g + p + q) +
                            triangle_exponential(2.0 * g, q + g, 2.0 * g + p + q) +
                            mean_exponential(p, g) * mean_exponential(q, g);
  const Complex scale = endless * std::pow(h / shape.heated_depth(), 2) / 2.0;
  ports[insulated_below] = scale * over(direct + reflected, lost);
  ports[cooled_below] = scale * over(direct - reflected, 2.0 - lost);
  return ports;
}

}  // namespace viscoheat
