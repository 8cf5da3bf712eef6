#include "cli/console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

namespace viscoheat {

void Console::note(std::string_view message) {
  if (!quiet_) say("", message);
}

void Console::warn(std::string_view message) { say("warning: ", message); }

void Console::error(std::string_view message) { say("error: ", message); }

void Console::say(std::string_view label, std::string_view message) {
  const std::lock_guard lock(mutex_);
  erase_bar();
  std::fputs(fmt::format("{}: {}{}\n", tool_, label, message).c_str(), stderr);
}

void Console::erase_bar() {
  if (bar_shown_) std::fputs("\r\033[K", stderr);
  bar_shown_ = false;
}

void Console::progress(std::string_view task, double fraction) {
  static const bool terminal = isatty(STDERR_FILENO) != 0;
  if (quiet_ || !terminal) return;
  const std::lock_guard lock(mutex_);
  const auto now = Clock::now();
  if (task != task_) {
    task_ = task;
    task_start_ = last_drawn_ = now;
  }
  if (fraction >= 1) return erase_bar();
  if (fraction <= 0 || now - last_drawn_ < std::chrono::milliseconds(200)) return;
  last_drawn_ = now;
  constexpr int width = 24;
  const auto left = static_cast<long>(std::chrono::duration<double>(now - task_start_).count() * (1 / fraction - 1));
  const std::string bar(static_cast<std::size_t>(fraction * width), '#');
  const std::string line = fmt::format("\r\033[K{} [{:<{}}] {:3.0f}%, {}:{:02} left", task, bar, width, 100 * fraction,
                                       left / 60, left % 60);
  std::fputs(line.c_str(), stderr);
  bar_shown_ = true;
}

}  // namespace viscoheat
