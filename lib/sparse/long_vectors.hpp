// Sums over vectors that are far larger than the processor's cache. Threads share them, in an order that is always the
// same.
#pragma once

#include <Eigen/Core>

namespace viscoheat::sparse {

/// firstᴴ · second
double long_dot(const Eigen::VectorXd& first, const Eigen::VectorXd& second);
std::complex<double> long_dot(const Eigen::VectorXcd& first, const Eigen::VectorXcd& second);

/// sum += factor · terms
void add_multiple(Eigen::VectorXd& sum, double factor, const Eigen::VectorXd& terms);
void add_multiple(Eigen::VectorXcd& sum, std::complex<double> factor, const Eigen::VectorXcd& terms);

}  // namespace viscoheat::sparse
