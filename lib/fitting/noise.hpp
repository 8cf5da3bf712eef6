// What the noise of the forces does to a fit, and which constants stand out of it.
//
// The misfit of each force stands for its noise. With random signs it is another draw of that noise, and a fit to the
// draw is a draw of the constants' error. That holds also where some forces are noisier than others.
#pragma once

#include "fitting/least_squares.hpp"

namespace viscoheat {

/// Draws of the error of the unknowns. They are the same in every run.
std::vector<Eigen::VectorXd> drawn_errors(const LeastSquares& problem, const Displacements& displacements,
                                          const Eigen::MatrixXd& noise, int count);

/// For each orbit of an order, whether noise alone would hardly make it so large. The nearest neighbours always count.
std::vector<bool> orbits_above_noise(const LeastSquares& problem, int order, const Eigen::VectorXd& unknowns,
                                     const std::vector<Eigen::VectorXd>& errors);

/// The `kept` orbits, and the nearest of the others, in which real constants may hide below the noise.
std::vector<bool> with_doubtful_orbits(const ConstantSpace& space, std::vector<bool> kept);

}  // namespace viscoheat
