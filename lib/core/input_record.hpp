// What a run has read, so that its result can say what it was made from.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>

namespace viscoheat {

/// Until this is called, nothing is recorded. A run that writes only a table need not call it.
void start_recording_inputs();

/// Records a file or a pipe that has been read whole, before any decompression. Temporary files are passed over.
void record_input(const std::filesystem::path& path, std::string_view bytes);

/// Records a file that a library or another program reads by its name.
void record_input(const std::filesystem::path& path);

/// Records a text that the result is to hold in full, under this name.
void record_text(const std::string& name, const std::string& text);

/// The SHA-256 of each input in hexadecimal, by its path as the run spelled it. Waits for those of large files.
std::map<std::string, std::string> input_checksums();

std::map<std::string, std::string> recorded_texts();

}  // namespace viscoheat
