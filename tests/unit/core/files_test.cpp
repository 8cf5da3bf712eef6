#include <cmath>

#include "core/output_file.hpp"
#include "core/table.hpp"
#include "core/text_file.hpp"
#include "support/expect.hpp"

namespace viscoheat {

using namespace std::string_literals;

TEST(Text, WindowsEncodingsReadLikeUtf8) {
  for (const std::string& bytes :
       {"\xEF\xBB\xBFµm\r\n"s, "\xFF\xFE\xB5\0m\0\r\0\n\0"s, "\xFE\xFF\0\xB5\0m\0\n"s, "\xB5\0m\0\n\0"s, "\xB5m\r"s})
    EXPECT_EQ(decode_text(bytes), "µm\n");
  EXPECT_TRUE(test::fails_with("binary", [] { decode_text("abc\0def"s); }));
}

TEST(Text, CompressedFilesAreUnpackedAndTruncationIsNoticed) {
  const TemporaryFile file;
  for (const std::string packer : {"gzip", "xz"}) {
    ASSERT_EQ(std::system(("seq 20000 | " + packer + " > " + file.path().string()).c_str()), 0);
    EXPECT_TRUE(read_text_file(file.path()).ends_with("19999\n20000\n"));
    EXPECT_TRUE(test::fails_with("limit", [&] { read_bytes(file.path(), 100000); }));
    std::filesystem::resize_file(file.path(), 1000);
    EXPECT_TRUE(test::fails_with("truncated", [&] { read_bytes(file.path()); }));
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
