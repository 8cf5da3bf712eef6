// How far a grating's signal first swings below zero.
#pragma once

#include <functional>

#include "boltzmann/samples/grating.hpp"

namespace viscoheat {

/// The depth of the first swing below zero, from the signal at these ascending times; 0 if there is none by the last.
double first_dip(const std::function<double(double)>& signal, const std::vector<double>& times);

/// The same at any time, for a sum of a few terms. Their own rates set the times.
double first_dip(const ExponentialSum& signal);

}  // namespace viscoheat
