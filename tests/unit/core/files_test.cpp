#include <gmock/gmock.h>

#include <cmath>
#include <fstream>

#include "core/control_group.hpp"
#include "core/output_file.hpp"
#include "support/expect.hpp"
#include "support/warnings.hpp"
#include "text/table.hpp"
#include "text/text_file.hpp"

namespace viscoheat {

using namespace std::string_literals;

TEST(Text, WindowsEncodingsReadLikeUtf8) {
  for (const std::string& bytes :
       {"\xEF\xBB\xBFµm\r\n"s, "\xFF\xFE\xB5\0m\0\r\0\n\0"s, "\xFE\xFF\0\xB5\0m\0\n"s, "\xB5\0m\0\n\0"s, "\xB5m\r"s,
        "\0\xB5\0m\0\n"s, "\xFF\xFE\0\0\xB5\0\0\0m\0\0\0\n\0\0\0"s, "\0\0\xFE\xFF\0\0\0\xB5\0\0\0m\0\0\0\n"s})
    EXPECT_EQ(decode_text(bytes), "µm\n");
  EXPECT_TRUE(test::fails_with("binary", [] { decode_text("abc\0def"s); }));
}

TEST(Text, NoBreakSpacesAreBlanks) { EXPECT_EQ(decode_text("a\u00a0=\u202f1"), "a = 1"); }

TEST(Text, OnlyAGuessedEncodingDrawsAWarning) {
  const TemporaryFile file;
  for (const auto& [bytes, guessed] : {std::pair{"K\xFCh"s, true}, {"Küh"s, false}, {"K\0\xFC\0h\0"s, false}}) {
    write_file(file.path(), bytes);
    test::Warnings warnings;
    EXPECT_EQ(read_text_file(file.path(), 1000, &warnings), "Küh");
    EXPECT_EQ(warnings.mention("Windows-1252"), guessed) << bytes;
  }
}

TEST(ControlGroup, BothVersionsGiveTheQuotaAndTheMemoryThatIsLeft) {
  using Files = std::vector<std::pair<std::string, std::string>>;
  const Files second = {{"proc/self/cgroup", "0::/job/step\n"},
                        {"sys/fs/cgroup/job/cpu.max", "150000 100000"},
                        {"sys/fs/cgroup/job/step/cpu.max", "max 100000"},
                        {"sys/fs/cgroup/job/memory.max", "1000"},
                        {"sys/fs/cgroup/job/step/memory.max", "max"},
                        {"sys/fs/cgroup/job/memory.current", "700"},
                        {"sys/fs/cgroup/job/memory.stat", "anon 400\ninactive_file 200\nactive_file 100\n"}};
  const Files first = {{"proc/self/cgroup", "4:memory:/docker/a\n2:cpu,cpuacct:/docker/a\n"},
                       {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "150000"},
                       {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000"},
                       {"sys/fs/cgroup/memory/memory.limit_in_bytes", "1000"},
                       {"sys/fs/cgroup/memory/memory.usage_in_bytes", "700"},
                       {"sys/fs/cgroup/memory/memory.stat", "total_inactive_file 300\n"}};
  for (const Files& files : {first, second}) {
    const TemporaryFile name;
    const std::filesystem::path root = name.path().string() + ".root";
    EXPECT_TRUE(std::isinf(control_group_allowance(root).processors));
    for (const auto& [path, text] : files) {
      std::filesystem::create_directories((root / path).parent_path());
      write_file(root / path, text);
    }
    EXPECT_EQ(control_group_allowance(root).processors, 1.5);
    EXPECT_EQ(control_group_allowance(root).memory, 600);
    std::filesystem::remove_all(root);
  }
}

TEST(Text, CompressedFilesAreUnpackedAndTruncationIsNoticed) {
  const TemporaryFile file;
  for (const std::string packer : {"gzip", "xz", "bzip2"}) {
    ASSERT_EQ(std::system(("seq 20000 | " + packer + " > " + file.path().string()).c_str()), 0);
    EXPECT_TRUE(read_text_file(file.path()).ends_with("19999\n20000\n"));
    EXPECT_TRUE(test::fails_with("limit", [&] { read_bytes(file.path(), 100000); }));
    std::filesystem::resize_file(file.path(), 1000);
    EXPECT_TRUE(test::fails_with("truncated", [&] { read_bytes(file.path()); }));
  }
}

TEST(Text, StreamsInARowAreReadWholeAndNoDamagedByteChangesThem) {
  const TemporaryFile file;
  for (const std::string packer : {"gzip", "xz", "bzip2"}) {
    const auto packed = [&](const std::string& text) {
      EXPECT_EQ(std::system(fmt::format("printf '{}' | {} > {}", text, packer, file.path().string()).c_str()), 0);
      std::ifstream stored(file.path(), std::ios::binary);
      return std::string(std::istreambuf_iterator<char>(stored), {});
    };
    const std::string first = packed("1.25 3.5 "), both = first + packed("7.75");
    EXPECT_EQ(decompress(packed(""), 100), "");
    EXPECT_EQ(decompress(both, 100), "1.25 3.5 7.75");
    constexpr std::size_t signature = 14;  // a file that is damaged before this is not known as a compressed one
    for (std::size_t at = signature; at < both.size(); ++at) {
      SCOPED_TRACE(fmt::format("{}, byte {}", packer, at));
      const bool refused = test::fails_with("truncated", [&] { decompress(both.substr(0, at), 100); });
      EXPECT_EQ(refused, at != first.size());
      std::string damaged = both;
      damaged[at] ^= 1;
      try {
        EXPECT_EQ(decompress(damaged, 100), "1.25 3.5 7.75");  // the byte was a date, or padding
      } catch (const Error& error) {
        EXPECT_THAT(error.what(), testing::HasSubstr("damaged"));
      }
    }
  }
}

TEST(OutputFile, TheDestinationChangesOnlyOnCommit) {
  const TemporaryFile destination;
  write_file(destination.path(), "earlier");
  std::filesystem::path abandoned;
  {
    const OutputFile file(destination.path());
    file.write("half");
    abandoned = file.path();
  }
  EXPECT_EQ(read_bytes(destination.path()), "earlier");
  EXPECT_FALSE(std::filesystem::exists(abandoned));
}

TEST(Table, TextStaysTextInCsv) {
  const Table table{{"name", "x_m"}, {{"=1+1", -2.5}, {"a,\"b\"", std::nan("")}}};
  EXPECT_EQ(to_csv(table), "name,x_m\n'=1+1,-2.5\n\"a,\"\"b\"\"\",\n");
}

}  // namespace viscoheat
