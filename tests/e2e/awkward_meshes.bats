#!/usr/bin/env bats
# Gmsh files, names and sizes as users bring them.

load common

setup_file() {
  visc-coeffs --published diamond -o "$BATS_FILE_TMPDIR/diamond.nc"
}

# solve DEVICE [OPTION]...: into d.nc, with the messages in $output.
solve() {
  rm -f d.nc
  run vhe-solve -q "$BATS_FILE_TMPDIR/diamond.nc" --tolerance "${TOLERANCE:-1e-2}" -o d.nc --device "$@"
  echo "$output"
}

current() {
  value d.nc heat_current_fourier boundary,0
}

# device FILE [LINE]...: writes device.toml, with 1 K between the groups hot and cold.
device() {
  printf '%s\n' 'temperature = 300' 'conductivity = "diffusive"' "geometry = { unit = \"mm\", file = \"$1\" }" \
    'boundary = [{ group = "hot", temperature = 301 }, { group = "cold", temperature = 300 }]' "${@:2}" > device.toml
}

# Three squares in a row, with the groups hot and cold at the ends.
squares() {
  printf '%s\n' 'SetFactory("OpenCASCADE");' 'For n In {1:3}' 'Rectangle(n) = {n - 1, 0, 0, 1, 1};' 'EndFor' 'Coherence;' \
    'MeshSize{:} = 1;' 'Physical Curve("hot") = Curve In BoundingBox{-1, -1, -1, 0.1, 2, 1};' \
    'Physical Curve("cold") = Curve In BoundingBox{2.9, -1, -1, 4, 2, 1};' "$@"
}

# in_series LENGTH: the conductance of that much diamond, and a length of 1 with 1000 W/(m K).
in_series() {
  value "$BATS_FILE_TMPDIR/diamond.nc" conductivity temperature,300.0 | awk -v n="$1" 'NR == 1 { printf "%.12g", 1 / (n / $1 + 1e-3) }'
}

FILM='region = [{ group = "film", thermal_conductivity = "1000 W/mK" }]'

@test "the awkward meshes give what their authors drew" {
  need_reference_data
  local meshes=$REFERENCE_DATA/awkward/meshes
  for case in one-entity=1387.6 ungrouped=1387.6 saves-and-exits=1387.5 point-above=1387.5 coarse-pore=665.3; do
    solve "$meshes/${case%=*}.toml"
    near "$(current)" "${case#*=}" 1e-3
  done
  solve "$meshes/digit-names.toml"
  near "$(value d.nc probe_temperature_fourier)" 300.99 1e-6
  solve "$meshes/loose-heater.toml"
  [[ $status -eq 1 && $output == *"group 'hot' lies on no element"* ]]
}

@test "a crystal in no group is solved, from a script and from each form of mesh" {
  squares 'Physical Surface("film") = {2};' > bar.geo
  { cat bar.geo && printf '%s\n' 'Mesh 2;' 'Mesh.SaveAll = 1;' 'Save "text.msh";' 'Mesh.Binary = 1;' 'Save "binary.msh";' \
    'PartitionMesh 2;' 'Save "parts.msh";'; } > save.geo
  gmsh save.geo -parse_and_exit > /dev/null
  for file in bar.geo text.msh binary.msh parts.msh; do
    device $file "$FILM"
    solve device.toml
    [ -z "$output" ]
    near "$(current)" "$(in_series 2)" 1e-8
  done
}

@test "so is a solid in no group, and a line" {
  printf '%s\n' 'SetFactory("OpenCASCADE");' 'Box(1) = {0, 0, 0, 1, 1, 1};' 'Box(2) = {1, 0, 0, 1, 1, 1};' 'Coherence;' \
    'MeshSize{:} = 2;' 'Physical Volume("film") = {2};' 'Physical Surface("hot") = {1};' \
    'Physical Surface("cold") = Surface In BoundingBox{1.9, -1, -1, 3, 2, 2};' > solid.geo
  device solid.geo "$FILM"
  TOLERANCE=0.5 solve device.toml --order 2
  near "$(current)" "$(in_series 1)e-3" 1e-4
  printf '%s\n' 'Point(1) = {0, 0, 0}; Point(2) = {1000, 0, 0}; Point(3) = {3000, 0, 0}; Line(1) = {1, 2}; Line(2) = {3, 2};' \
    'Physical Curve("film") = {1}; Physical Point("hot") = {1}; Physical Point("cold") = {3};' > line.geo
  device line.geo "$FILM"
  solve device.toml
  near "$(current)" "$(in_series 2)" 1e-8
}

@test "a hole that is left out of the groups stays a hole, with a warning" {
  squares 'Rectangle(4) = {1.25, 0.25, 0, 0.5, 0.5};' 'BooleanDifference(5) = { Surface{2}; }{ Surface{4}; };' \
    'Physical Surface("plate") = {1, 3, 5};' > tools.geo
  { cat tools.geo && echo 'Delete { Surface{2, 4}; }'; } > clean.geo
  device clean.geo
  TOLERANCE=1e-4 solve device.toml
  [ -z "$output" ]
  expected=$(current)
  device tools.geo
  TOLERANCE=1e-4 solve device.toml
  [[ $output == *"is in no physical group, and is left out"* ]]
  near "$(current)" "$expected" 2e-4
}

@test "in version 2 each element has its own groups, as text or binary" {
  squares 'Physical Surface("film") = {2};' 'Physical Surface("all") = {1:3};' > bar.geo
  gmsh -2 -format msh22 bar.geo -o text.msh > /dev/null
  gmsh -2 -format msh22 -bin bar.geo -o binary.msh > /dev/null
  awk '/EndElements/ { on = 0 } on && NF > 1 { $5 = 0 } /^.Elements/ { on = 1 } { print $0 "\r" }' text.msh > merged.msh
  for file in text.msh binary.msh merged.msh; do
    device $file "$FILM"
    solve device.toml
    near "$(current)" "$(in_series 2)" 1e-8
  done
}

@test "a region's name comes before another group's number" {
  squares 'Physical Surface("8", 7) = {2};' 'Physical Surface("rest", 8) = {1, 3};' > bar.geo
  device bar.geo "${FILM/film/8}"
  solve device.toml
  near "$(current)" "$(in_series 2)" 1e-8
}

@test "a boundary that is only drawn over the device is refused by name" {
  squares 'Point(50) = {1.2, 0.5, 0}; Point(51) = {1.8, 0.5, 0}; Line(50) = {50, 51};' 'Physical Curve("cold") += {50};' > bar.geo
  device bar.geo
  solve device.toml
  [[ $status -eq 1 && $output == *"group 'cold' lies on no element of the device near (1."* ]]
}

@test "a script's own output, and what strays from the plane, do no harm" {
  mkdir job
  squares 'Physical Surface("film") = {2};' > shape.geo
  printf '%s\r\n' $'\xef\xbb\xbf'"// Don't Exit here" 'Include "../shape.geo"; Print.Width = 100; Save = 2;' \
    'Point(50) = {0, 0, 1}; Point(51) = {1, 0, 1}; Line(50) = {50, 51}; Physical Curve("beam") = {50};' \
    'Mesh.Format = 27; Mesh.SaveTopology = 1; Mesh Save; Save StrCat("own;", ".stl");' 'If (1) Exit; EndIf' 'nonsense' > job/bar.geo
  device job/bar.geo "$FILM"
  solve device.toml
  near "$(current)" "$(in_series 2)" 1e-8
  [ "$(ls -A job)" = bar.geo ]
  printf '%s\n' 'Save "own.msh";' 'nonsense;' > job/bar.geo
  solve device.toml
  [[ $status -eq 1 && $output == *"job/bar.geo', line 2"* ]]
}

@test "a script that scales its output is warned of, since the unit does so too" {
  squares 'Mesh.ScalingFactor = 1e-3;' > bar.geo
  device bar.geo
  solve device.toml
  [[ $output == *"Mesh.ScalingFactor of 0.001"*"3.16"* ]]
}

@test "a thin ring is meshed as finely as its curves need" {
  printf '%s\n' 'SetFactory("OpenCASCADE");' 'Disk(1) = {0, 0, 0, 10}; Disk(2) = {0, 0, 0, 9.5};' \
    'Rotate {{0, 0, 1}, {0, 0, 0}, 0.4} { Surface{2}; }' 'BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };' \
    'MeshSize{:} = 8;' 'rims() = Curve{:};' \
    'Physical Curve("hot") = {rims(0)}; Physical Curve("cold") = {rims(1)}; Physical Surface("film") = {3};' > ring.geo
  device ring.geo "$FILM"
  TOLERANCE=1e-3 solve device.toml
  near "$(current)" "$(awk 'BEGIN { print 8000 * atan2(1, 1) / log(10 / 9.5) }')" 3e-3
}

@test "a heater does nothing before it is on" {
  need_reference_data
  solve "$REFERENCE_DATA/awkward/devices/switched-on.toml" --set transient.outputs=3 --max-unknowns 20000
  near "$(value d.nc average_temperature time,1)" 300 1e-9
}

@test "too many probes, outputs and boundaries are refused by name" {
  printf '%s\n' 'temperature = 300' 'geometry = { unit = "um", polygon = [[0, 0], [5001, 0], [5001, 500], [0, 500]] }' > plate.toml
  solve plate.toml --set "probes=[$(seq -s , -f '[%g, 1]' 0 0.5 4999.5)]" --set transient.end=1us --set transient.outputs=10000
  [[ $status -eq 1 && $output == *"10000 probes"*"10000 outputs are over the limit"* ]]
  solve plate.toml --set 'cut=[{ from = [0, 1], to = [9, 1], points = 20000 }]' --set frequency.frequencies=1MHz:1GHz:1000log
  [[ $status -eq 1 && $output == *"cuts"*"1000 frequencies are over the limit"* ]]
  seq 0 5000 | awk '{ print "[[boundary]]\nsegment = [[" $1 ", 0], [" $1 + 1 ", 0]]\nheat_flux = 0" }' >> plate.toml
  refuses 1 "5001 boundaries, and the limit is 5000" vhe-solve "$BATS_FILE_TMPDIR/diamond.nc" --device plate.toml
  refuses 1 "5001 boundaries, and the limit is 5000" bte-solve --device plate.toml
}

@test "a layer with dots or commas in its name can be set and fitted" {
  local example=$EXAMPLES/stacks/conductors
  bte-solve -q --stack "$example/stack.toml" --measured "$example/sweep.csv" --set layer.gold.thickness=70nm \
    --fit layer.gold.conductance,layer.sapphire.thermal_conductivity -o plain.nc
  { printf '# %0110d\n' 0 | tr 0 . && sed 's/"gold"/"In0.53Ga0.47As"/; s/"sapphire"/"Al2O3, 0.5 mm"/' "$example/stack.toml"; } > odd.toml
  bte-solve -q --stack odd.toml --measured "$example/sweep.csv" --set layer.In0.53Ga0.47As.thickness=70nm \
    --fit 'layer.In0.53Ga0.47As.conductance,layer.Al2O3, 0.5 mm.thermal_conductivity' -o odd.nc
  for n in 0 1; do near "$(value odd.nc fitted_value parameter,$n)" "$(value plain.nc fitted_value parameter,$n)" 1e-12; done
}
