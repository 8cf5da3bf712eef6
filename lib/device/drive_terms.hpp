// All that drives a linear transient, as a few fixed patterns that each have a course in time.
#pragma once

#include "device/drives.hpp"
#include "device/time_course.hpp"

namespace viscoheat {

/// The sources and the walls' temperatures as they are at one time. Or the heat of the initial temperature, alone.
struct Pattern {
  double time = 0;
  bool initial = false;
};

struct DriveTerm {
  Pattern pattern;
  TimeCourse course;
};

/// Their sum follows each formula to 1e-4 of its peak. `space` must resolve the formulas. Fails if that takes too many.
std::vector<DriveTerm> drive_terms(const Device& device, const fem::Space& space);

}  // namespace viscoheat
