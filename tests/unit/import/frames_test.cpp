// The files in which calculators save structures and forces.
#include "core/strings.hpp"
#include "displace/calculator_inputs.hpp"
#include "import/alamode/files.hpp"
#include "import/frames/frame_collector.hpp"
#include "import/frames/frame_files.hpp"
#include "import/phonopy/text_files.hpp"
#include "import/supercell.hpp"
#include "support/expect.hpp"
#include "text/text_file.hpp"

namespace viscoheat::test {
namespace {

/// Each tells of the same two atoms, with the same forces.
std::string frame_sample(const std::string& name) { return read_text_file(source_path("tests/fuzz/frames/" + name)); }

Structure sample_cell() { return PwInput(frame_sample("pw.in")).structure(); }

std::vector<AtomFrame> frames_in(const std::string& text) { return parse_frames(text, sample_cell); }

testing::AssertionResult refused_with(const std::string& name, std::string_view from, std::string_view to,
                                      const std::string& words) {
  return fails_with(words, [&] { frames_in(replace_all(frame_sample(name), from, to)); });
}

}  // namespace

TEST(Frames, EveryFormatGivesTheSameDisplacementsAndForces) {
  for (const char* name : {"forces.xyz", "pw.out", "vasprun.xml", "DFSET"}) {
    FrameCollector collector(sample_cell());
    for (const AtomFrame& frame : frames_in(frame_sample(name))) collector.add(frame);
    const ForceSet set = collector.force_set();
    ASSERT_EQ(set.forces.cols(), 2) << name;
    for (const long n : {0, 1}) {
      const double sign = n == 0 ? 1 : -1;
      EXPECT_LT(
          relative_error(Vector3(set.displacements.block<3, 1>(0, n)), sign * angstrom * Vector3(0.01, 0.02, -0.03)),
          1e-4)
          << name;
      EXPECT_LT(relative_error(Vector3(set.forces.block<3, 1>(3, n)),
                               sign * electronvolt / angstrom * Vector3(0.1, 0.2, -0.3)),
                1e-5)
          << name;
    }
  }
}

TEST(Frames, AFileThatIsCutShortIsRefusedOrLosesWholeCellsOnly) {
  for (const char* name : {"pw.out", "vasprun.xml", "DFSET"}) {
    const std::string text = frame_sample(name);
    const std::vector<AtomFrame> whole = frames_in(text);
    for (std::size_t length = 0; length < text.size(); ++length) try {
        for (int n = 0; const AtomFrame& frame : frames_in(text.substr(0, length)))
          EXPECT_EQ(frame.forces, whole.at(n++).forces) << name << " " << length;
      } catch (const Error&) {
      }
  }
}

TEST(Frames, ARunThatDidNotConvergeOrFinishIsRefused) {
  EXPECT_TRUE(refused_with("pw.out", "convergence has been achieved", "convergence NOT achieved", "did not converge"));
  EXPECT_TRUE(refused_with("pw.out", "3.1E-11", "3.1E-06", "did not converge"));
  EXPECT_TRUE(refused_with("pw.out", "Forces acting", "", "tprnfor"));
  EXPECT_TRUE(refused_with("vasprun.xml", "\">60<", "\">2<", "did not converge"));
  EXPECT_TRUE(refused_with("vasprun.xml", "</modeling>", "", "not finished"));
}

TEST(Frames, ExtendedXyzObeysItsPropertiesHoweverTheyAreSpelt) {
  const AtomFrame plain = frames_in(frame_sample("forces.xyz")).front();
  for (const auto& [from, to] : {std::pair("forces:R", "MACE_forces:R"),
                                 {"Lattice=", "lattice = "},
                                 {"Properties", "note=\"Properties=a \\\" b\" PROPERTIES"},
                                 {"\"4 0 0 0 3 0 0 0 3\"", "[[4, 0, 0], [0, 3, 0], [0, 0, 3]]"}}) {
    const AtomFrame frame = frames_in(replace_all(frame_sample("forces.xyz"), from, to)).front();
    EXPECT_EQ(frame.forces, plain.forces) << to;
    EXPECT_EQ(frame.structure.lattice, plain.structure.lattice) << to;
  }
  EXPECT_TRUE(refused_with("forces.xyz", "momenta:R:3:forces", "dft_forces:R:3:ml_forces", "rename"));
  EXPECT_TRUE(refused_with("forces.xyz", "momenta:R:3:", "", "after an atom"));
  EXPECT_TRUE(refused_with("forces.xyz", "forces:R", "dipoles:R", "no forces"));
  EXPECT_TRUE(refused_with("forces.xyz", "Lattice", "Box", "plain XYZ"));
}

TEST(Frames, ACellOfAnotherCrystalOrSupercellIsRefused) {
  const auto collected = [](std::string_view from, std::string_view to, const std::string& words) {
    return fails_with(words, [&] {
      FrameCollector(sample_cell()).add(frames_in(replace_all(frame_sample("forces.xyz"), from, to)).front());
    });
  };
  EXPECT_TRUE(collected("\"4 0 0", "\"4.02 0 0", "strained"));
  EXPECT_TRUE(collected("\"4 0 0", "\"8 0 0", "room for 4"));
  EXPECT_TRUE(collected("\nAs", "\nSb", "one to each site"));
}

TEST(PwInput, EveryWayToGiveACellReadsAlike) {
  const Structure plain = sample_cell();
  EXPECT_TRUE(same_cell(parse_alm_input(frame_sample("alm.in")), plain, 1e-6 * angstrom));
  EXPECT_TRUE(same_cell(parse_alm_input(replace_all(frame_sample("alm.in"), " ", "\t")), plain, 1e-6 * angstrom));
  for (const char* text : {"&SYSTEM ibrav=8,celldm (1)=7.5589045d0 celldm(2)=.75,\ncelldm(3)=0.75, nat=2 ! "
                           "a/b\n/\nATOMIC_POSITIONS\nB 0 0 0\nAs 1/2 3/8 3/8",
                           "&system ibrav=0, nat=2 /\natomic_positions (angstrom)\nB 0 0 0 0 0 0\n# x\nAs 2 1.5 "
                           "1.5\nCELL_PARAMETERS{angstrom}\n4 0 0\n0 3 0\n0 0 3",
                           "&system ibrav=0, A=2, nat=2 /\nCELL_PARAMETERS alat\n2 0 0\n0 1.5 0\n0 0 "
                           "1.5\nATOMIC_POSITIONS alat\nB 0 0 0\nAs 1 .75 .75"})
    EXPECT_TRUE(same_cell(PwInput(text).structure(), plain, 1e-6 * angstrom)) << text;
  EXPECT_TRUE(fails_with("list every atom",
                         [] { PwInput(replace_all(frame_sample("pw.in"), "{crystal}", "crystal_sg")).structure(); }));
}

TEST(CalculatorInputs, HoldTheCellAndWhatTheTemplateSaysForItsSize) {
  const Structure cell = repeated(sample_cell(), Vector3i(2, 2, 2).asDiagonal());
  const PwInput written(pw_files(PwInput(frame_sample("pw.in")), cell, "one").at("one.in"));
  EXPECT_TRUE(same_cell(written.structure(), cell, 1e-9 * angstrom));
  EXPECT_EQ(written.number("nbnd"), 48);
  EXPECT_EQ(written.card("k_points")->lines.front(), "3 4 4 1 1 1");
  EXPECT_NE(written.text().find("pseudo_dir = '../a, b/!c'"), std::string::npos);

  Reporter silent;
  const FileSet files = vasp_files({{"POTCAR", " VRHFIN =B: s2p1\n VRHFIN =As: s2p3\n"}}, cell, "one");
  EXPECT_TRUE(same_cell(parse_poscar(files.at("one/POSCAR"), {}, silent), cell, 1e-9 * angstrom));
  EXPECT_TRUE(fails_with("POTCAR is for", [&] { vasp_files({{"POTCAR", "VRHFIN =As:\nVRHFIN =B:"}}, cell, "one"); }));
}

}  // namespace viscoheat::test
