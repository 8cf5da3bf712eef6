// Assertions and paths that unit tests share.
#pragma once

#include <gtest/gtest.h>

#include <Eigen/Core>
#include <cstdlib>
#include <filesystem>
#include <string>

#include "core/error.hpp"

namespace viscoheat::test {

/// A path below the top of the source tree.
inline std::filesystem::path source_path(const std::string& relative) {
  return std::filesystem::path(VISCOHEAT_SOURCE_DIR) / relative;
}

/// The folder of other people's data, or an empty path: the test must then skip.
inline std::filesystem::path reference_data() {
  const char* folder = std::getenv("REFERENCE_DATA");
  return folder == nullptr ? "" : folder;
}

/// The largest difference between two matrices, as a share of the largest expected component.
template <typename Actual, typename Expected>
double relative_error(const Actual& actual, const Expected& expected) {
  return (actual - expected).cwiseAbs().template maxCoeff<Eigen::PropagateNaN>() / expected.cwiseAbs().maxCoeff();
}

/// Succeeds if `action` throws an Error whose message holds `words`.
template <typename Action>
testing::AssertionResult fails_with(const std::string& words, const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    if (std::string(error.what()).find(words) != std::string::npos) return testing::AssertionSuccess();
    return testing::AssertionFailure() << "the message is: " << error.what();
  }
  return testing::AssertionFailure() << "nothing was thrown";
}

}  // namespace viscoheat::test
