#!/usr/bin/env bats
# bte-solve --device in three dimensions.

load common

# A film on silicon under the flux cos kx cos ky, between four mirrors.
setup_file() {
  export SILICON=$BATS_FILE_TMPDIR/silicon.nc FILM=$BATS_FILE_TMPDIR/film.toml
  phonon-import -q "$EXAMPLES/silicon" | scatter-diag -q --boltzmann --mesh 5 --smearing 10cm-1 -T 100 -o "$SILICON" 2> /dev/null
  cat > "$BATS_FILE_TMPDIR/film.geo" << 'END'
SetFactory("OpenCASCADE");
Box(1) = {0, 0, -4, 1, 1, 4};
Box(2) = {0, 0, 0, 1, 1, 0.02};
BooleanFragments{ Volume{1, 2}; Delete; }{}
e = 1e-3;
Physical Volume("silicon") = {1};
Physical Volume("film") = {2};
Physical Surface("top") = Surface In BoundingBox{-e, -e, 0.02 - e, 2, 2, 1};
Physical Surface("base") = Surface In BoundingBox{-e, -e, -5, 2, 2, -4 + e};
Physical Surface("mirrors") = {Surface In BoundingBox{-e, -e, -5, e, 2, 1}, Surface In BoundingBox{1 - e, -e, -5, 2, 2, 1},
                               Surface In BoundingBox{-e, -e, -5, 2, e, 1}, Surface In BoundingBox{-e, 1 - e, -5, 2, 2, 1}};
MeshSize{ PointsOf{ Volume{:}; } } = 1;
MeshSize{ PointsOf{ Volume{2}; } } = 0.25;
END
  cat > "$FILM" << 'END'
temperature = "100 K"
probes = [[0, 0, 0.02]]
geometry = { unit = "um", file = "film.geo" }
region = [{ name = "film", group = "film", thermal_conductivity = "20 W/(m K)", specific_heat = "1 MJ/(m3 K)" }]
interface = [{ between = ["film", "crystal"], conductance = "200 MW/(m2 K)" }]
boundary = [{ group = "top", heat_flux = "1e9 * cos(pi * x) * cos(pi * y)" }, { group = "base", temperature = "100 K" },
  { group = "mirrors", slip_length = "inf" }]
END
}

# steady CONTACT RISE OPTION...
steady() {
  bte-solve -q "$SILICON" --device "$FILM" --set "interface.1.contact=$1" -o d.nc "${@:3}"
  near "$(value d.nc probe_temperature | awk '{ print $1 - 100 }')" "$2" 0.02
}

# periodic CONTACT AMPLITUDE DEGREES
periodic() {
  bte-solve -q "$SILICON" --device "$FILM" --set "interface.1.contact=$1" --set frequency.frequencies=500MHz -o d.nc
  near "$(value d.nc probe_temperature_amplitude)" "$2" 0.02
  near "$(value d.nc probe_temperature_phase | awk '{ print $1 * 45 / atan2(1, 1) }')" "$3" 0.6 1
}

@test "a film on silicon under two cosines is as with the whole matrix, and is drawn" {
  [[ $(bte-solve "$SILICON" --device "$FILM" --dry-run) == *memory* ]]
  steady grey 9.101 --vtu d.vtu
  grep -q 'Name="temperature_kinetic"' d.vtu
  vhe-plot -q d.nc --slice y=0 -o d.png
  [[ -s d.png ]]
}

# bats test_tags=long
@test "so it is with a low pass, and at 500 MHz" {
  steady low_pass 8.509
  periodic grey 7.102 -29.06
  periodic low_pass 6.780 -27.07
}

@test "a solid has no thickness, and its mirrors must be the crystal's" {
  refuses 1 "thickness" bte-solve "$SILICON" --device "$FILM" --set thickness=1um -o d.nc
  refuses 1 "no mirror plane" bte-solve "$SILICON" --device "$FILM" --set crystal.angle=20deg --dry-run
}
