// Notes, warnings and the progress bar on standard error.
#pragma once

#include <chrono>
#include <mutex>
#include <string>

#include "core/reporter.hpp"

namespace viscoheat {

class Console : public Reporter {
 public:
  explicit Console(std::string tool) : tool_(std::move(tool)) {}

  /// Drops notes and progress from now on. Warnings and errors are always shown.
  void be_quiet() { quiet_ = true; }

  void note(std::string_view message) override;
  void warn(std::string_view message) override;
  void error(std::string_view message);
  /// Draws a bar with the time left, on a terminal only.
  void progress(std::string_view task, double fraction) override;

 private:
  using Clock = std::chrono::steady_clock;

  void say(std::string_view label, std::string_view message);
  void erase_bar();

  std::string tool_, task_;
  bool quiet_ = false, bar_shown_ = false;
  Clock::time_point task_start_, last_drawn_;
  std::mutex mutex_;
};

}  // namespace viscoheat
