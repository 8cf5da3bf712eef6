// Model crystals of anharmonic springs, one for each Laue class.
#pragma once

#include <random>
#include <string>
#include <vector>

#include "crystal/crystal.hpp"

namespace viscoheat::test {

struct SpringCrystal {
  std::string laue_class;
  Vector3i mesh;
  std::string representations;  // the even ones, from the character table
  Crystal crystal;
};

const std::vector<SpringCrystal>& spring_crystals();
const SpringCrystal& spring_crystal(const std::string& laue_class);

/// With a fourth order of random strength in each spring, times `across` in those that leave the xy plane.
Crystal with_fourth_order(Crystal crystal, std::mt19937& random, double across = 1);

/// Honeycombs of two unlike atoms, held together by springs twenty times as weak. It has a fourth order.
Crystal layered_springs();

/// Two unlike atoms at random places in a random cell.
Crystal random_spring_crystal(std::mt19937& random);

}  // namespace viscoheat::test
