#!/usr/bin/env bats
# Layered and round samples, sweeps, and device files that are easy to get wrong.
# shellcheck disable=SC2154

load common

setup_file() {
  cd "$BATS_FILE_TMPDIR" || return 1
  visc-coeffs --published graphite -o published.nc
  visc-coeffs --published diamond -o diamond.nc
  phonon-import -q "$EXAMPLES/graphite-model" | scatter-diag -q --mesh 9,9,3 --smearing 20cm-1 -T 100 | visc-coeffs -o graphite.nc
}

setup() {
  cd "$BATS_TEST_TMPDIR" && cp "$BATS_FILE_TMPDIR"/*.nc .
}

# awkward NAME [OPTION]...: solves one of the reference's awkward devices, with its messages in $output.
awkward() {
  run vhe-solve -q "${COEFFICIENTS:-published.nc}" --device "$REFERENCE_DATA/awkward/devices/$1.toml" "${@:2}" -o d.nc
  echo "$output"
}

# signal VARIABLE STEP KELVIN DEGREES: the amplitude is within 0.2%, and the phase within 0.1°.
signal() {
  near "$(value d.nc "$1_amplitude" "frequency,$2")" "$3" 2e-3
  near "$(value d.nc "$1_phase" "frequency,$2" | awk '{ print $1 * 45 / atan2(1, 1) }')" "$4" 0.1 1
}

@test "gold on graphite gives the reference's thermoreflectance signal" {
  solve=(vhe-solve -q graphite.nc --device "$EXAMPLES/devices/thermoreflectance/device.toml" --tolerance 1e-3
    --set walls=published --set 'frequency.frequencies=10MHz,100MHz' -o d.nc)
  "${solve[@]}" --set conductivity=total
  signal average_temperature 0 1.2357 -23.64
  signal average_temperature 1 0.32300 -74.00
  signal average_temperature_fourier 0 1.2473 -24.21
  signal average_temperature_fourier 1 0.32276 -74.10
  "${solve[@]}" --set conductivity=diffusive --csv --vtu fields.vtu > d.csv
  signal average_temperature 0 1.3192 -25.96
  signal average_temperature 1 0.32262 -74.93
  [[ $(head -n 1 d.csv) == frequency_Hz,average,temperature_amplitude_K,* ]]
  grep -q 'Name="region"' fields_0001.vtu
  vhe-plot d.nc -o response.png
  vhe-plot d.nc --figure fields -o fields.svg
  grep -q 'r (µm)' fields.svg
}

@test "an axisymmetric device equals its twin in three dimensions, with another crystal from a file" {
  cat > hexagonal.csv << 'EOF'
T_K,symmetry,kappa_P_W_per_mK,kappa_P_zz_W_per_mK,mu_iiii_Pa_s,mu_ijij_Pa_s,mu_iijj_Pa_s,mu_xzxz_Pa_s,mu_yzyz_Pa_s,mu_zxzx_Pa_s,mu_zyzy_Pa_s,mu_zzzz_Pa_s,D_U_per_ns,D_U_zz_per_ns,A_pg_per_um3,A_zz_pg_per_um3,C_pg_per_um_ns2_K,W_um_per_ns,W_zz_um_per_ns
100,general,2000,800,1e-3,6e-4,2e-4,3e-4,3e-4,4e-4,4e-4,5e-4,0.5,0.8,3e-4,2e-4,2e-4,3,2
EOF
  visc-coeffs --table hexagonal.csv -o hexagonal.nc
  cat > wedge.geo << 'EOF'
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 1, 6, Pi / 6};
Cylinder(2) = {0, 0, 1, 0, 0, 0.5, 6, Pi / 6};
Coherence;
e = 1e-3;
Physical Volume("cap") = Volume In BoundingBox{-1, -1, 1 - e, 7, 7, 2};
Physical Volume("base") = Volume In BoundingBox{-1, -1, -1, 7, 7, 1 + e};
top() = Surface In BoundingBox{-1, -1, 1.5 - e, 7, 7, 2};
rim() = Surface In BoundingBox{5, -1, -1, 7, 7, 2};
mirrors() = Surface{:};
mirrors() -= {top(), rim(), Surface In BoundingBox{-1, -1, 1 - e, 7, 7, 1 + e}, Surface In BoundingBox{-1, -1, -e, 7, 7, e}};
Physical Surface("top") = top();
Physical Surface("rim") = rim();
Physical Surface("mirrors") = mirrors();
MeshSize{:} = 1.2;
EOF
  cat > solid.toml << 'EOF'
temperature = 100
conductivity = "total"
geometry = { unit = "um", file = "wedge.geo" }
region = [{ name = "cap", group = "cap", thermal_conductivity = "100 W/mK" }, { group = "base", coefficients = "hexagonal.nc" }]
interface = [{ between = ["cap", "region 2"], conductance = "1 GW/m2K" }]
boundary = [{ group = "top", name = "top", heat_flux = "1e8 * exp(-(x^2 + y^2) / 9)" }, { group = "rim", temperature = 100 },
            { group = "mirrors", slip_length = "inf" }]
average = [{ boundary = "top", weight = "exp(-(x^2 + y^2) / 9)" }]
EOF
  cat > round.toml << 'EOF'
temperature = 100
conductivity = "total"
geometry = { unit = "um", axisymmetric = true, polygon = [[0, 0], [6, 0], [6, 1.5], [0, 1.5]] }
region = [{ name = "cap", polygon = [[0, 1], [6, 1], [6, 1.5], [0, 1.5]], thermal_conductivity = "100 W/mK" }]
interface = [{ between = ["cap", "crystal"], conductance = "1 GW/m2K" }]
boundary = [{ segment = [[0, 1.5], [6, 1.5]], name = "top", heat_flux = "1e8 * exp(-r^2 / 9)" },
            { segment = [[6, 0], [6, 1.5]], temperature = 100 }]
average = [{ boundary = "top", weight = "exp(-r^2 / 9)" }]
EOF
  vhe-solve -q hexagonal.nc --device round.toml --tolerance 1e-5 -o round.nc
  vhe-solve -q published.nc --device solid.toml --tolerance 1e-3 --max-unknowns 60000 -o solid.nc
  for name in average_temperature average_temperature_fourier; do
    near "$(value solid.nc $name)" "$(value round.nc $name)" 1e-3 "$(value round.nc $name | awk '{ print $1 - 100 }')"
  done
  near "$(value solid.nc heat_current boundary,1 | awk '{ print 12 * $1 }')" "$(value round.nc heat_current boundary,1)" 1e-4
  sed -i 's/group = "base"/group = "bass"/' solid.toml
  refuses 1 "no physical volume 'bass'; the mesh has: base, cap" vhe-solve published.nc --device solid.toml
  echo 'Physical Volume("bass") = Volume{:};' >> wedge.geo
  refuses 1 "groups '(cap|bass)' and '(cap|bass)' overlap" vhe-solve published.nc --device solid.toml
}

@test "the awkward formulas and meshes are refused or warned of" {
  need_reference_data
  awkward chained-comparison
  [[ $status -eq 1 && $output == *"&&"* ]]
  awkward missing-coordinate
  [[ $status -eq 0 && $output == *"has z, but this device has only x"* ]]
  awkward unfused
  [[ $status -eq 1 && $output == *"share no nodes"*Coherence* ]]
  cp "$REFERENCE_DATA"/awkward/devices/unfused.{geo,toml} .
  sed -i 's/^Physical Surface/Coherence;\n&/; s/= {4}/= Curve In BoundingBox{-1, -1, -1, 1, 5, 1}/
    s/= {6}/= Curve In BoundingBox{9, -1, -1, 11, 5, 1}/' unfused.geo
  vhe-solve -q published.nc --device unfused.toml -o d.nc
  near "$(value d.nc heat_current_fourier boundary,0)" 4847.744 1e-6
  COEFFICIENTS=diamond.nc awkward two-volumes --order 2 --tolerance 0.5
  [[ $status -eq 0 && $output == *"'GaN', 'diamond' are all solved as the input's crystal"* && $output != *cubic* ]]
}

@test "the awkward film and ribbon are warned of, and the discs are solved on small meshes" {
  need_reference_data
  awkward thin-film
  [[ $status -eq 0 && $output == *"past the ballistic limit"* && $output != *twice* ]]
  awkward wide-ribbon
  [[ $status -eq 0 && $output == *"counts the drift twice"*diffusive* && $output != *ballistic* ]]
  awkward wide-ribbon --set conductivity=total
  [[ $status -eq 0 && $output != *twice* ]]
  awkward disc --max-unknowns 20000 --probe 0,0
  [[ $status -eq 0 && $output != *"not reached"* ]]
  near "$(value d.nc probe_temperature_fourier)" 80.06974619 1e-4 0.07
  awkward disc-transient --max-unknowns 20000 --tolerance 1e-2
  [[ $status -eq 0 && $output != *"not reached"* ]]
}

@test "the user's own Gmsh settings change nothing" {
  printf '%s\n' 'SetFactory("OpenCASCADE");' 'Rectangle(1) = {0, 0, 0, 50, 40};' 'Physical Surface(1) = {1};' \
    'Physical Curve("hot") = {4};' 'Physical Curve("cold") = {2};' 'MeshSize{:} = 20;' > plate.geo
  printf '%s\n' 'temperature = 300' 'probes = [[10, 10]]' 'geometry = { unit = "um", file = "plate.geo" }' \
    'boundary = [{ group = "hot", temperature = 301 }, { group = "cold", temperature = 300 }]' > plate.toml
  vhe-solve -q diamond.nc --device plate.toml --tolerance 1e-2 --csv > clean.csv
  mkdir home
  printf 'Mesh.%s;\n' 'ScalingFactor = 0.001' 'MeshSizeFactor = 0.5' 'RecombineAll = 1' | tee home/.gmshrc > home/.gmsh-options
  printf 'Mesh.%s;\n' 'MshFileVersion = 4.1' 'SaveAll = 1' 'Binary = 1' 'ElementOrder = 3' 'SaveParametric = 1' >> plate.geo
  HOME=$PWD/home GMSH_HOME=$PWD/home vhe-solve -q diamond.nc --device plate.toml --tolerance 1e-2 --csv | diff - clean.csv
  # A file of options beside a script, in a folder with an odd name, from which the script includes another.
  odd="a \"b\\"
  mkdir "$odd" && mv plate.toml "$odd" && mv plate.geo "$odd/shape.geo" && cd "$odd" || return 1
  printf 'Include "shape.geo";' > plate.geo
  echo 'Mesh.ScalingFactor = 1000; Printf("") > "ran";' > plate.geo.opt
  vhe-solve -q ../diamond.nc --device plate.toml --tolerance 1e-2 --csv | diff - ../clean.csv
  [ ! -e ran ]
}

@test "a file of options beside a mesh is not run" {
  need_reference_data
  vhe-solve -q published.nc --device "$REFERENCE_DATA/awkward/devices/options-beside.toml" -o d.nc
  near "$(value d.nc heat_current boundary,0)" 530.9 2e-4
}

@test "second sound and the solved map warn once of the drift counted twice, and take the choice" {
  run second-sound published.nc -T 70,100 --periods 100mm -o s.nc
  [[ ${#lines[@]} -eq 1 && $output == *"75% more than κ. Write --conductivity diffusive"* ]]
  run second-sound published.nc -T 100 --periods 100mm --conductivity Diffusive -o s.nc
  [ -z "$output" ]
  near "$(value s.nc decay_rate)" "$(awk 'BEGIN { print 6059.68 / 333160 * (80 * atan2(1, 1)) ^ 2 }')" 1e-4
  map=(fdn-map -q published.nc -T 70 --lengths 1mm --solve)
  run "${map[@]}" -o total.nc
  [[ ${#lines[@]} -eq 1 && $output == *"counts the drift twice"* ]]
  run "${map[@]}" --conductivity diffusive -o diffusive.nc
  [[ $status -eq 0 && -z $output ]]
  [ "$(value total.nc l2_distance)" != "$(value diffusive.nc l2_distance)" ]
  refuses 2 "applies to --solve" fdn-map published.nc --conductivity total
}

@test "a second sound that is faster than any phonon is warned of" {
  visc-coeffs --published silicon -o silicon.nc
  run second-sound silicon.nc -T 100 --conductivity diffusive -o s.nc
  [[ $status -eq 0 && $output == *"at 100 K"*"29"*"km/s"*"no phonon is that fast"* ]]
  run second-sound graphite.nc --conductivity diffusive -o s.nc
  [[ $status -eq 0 && -z $output ]]
}

@test "second sound takes a list of sizes" {
  sound=(second-sound published.nc -T '70,85' --periods '5um,20um' --times 1ns --conductivity total)
  "${sound[@]}" --size 2um,10um,50um -o s.nc --csv > s.csv
  near "$(value s.nc velocity temperature,1 size,1)" 8751.68 1e-5
  "${sound[@]}" --size 50um -o one.nc
  [ "$(value s.nc grating_signal size,2)" = "$(value one.nc grating_signal)" ]
  [[ $(sed -n 1p s.csv) == T_K,size_m,period_m,* && $(wc -l < s.csv) -eq 13 ]]
  vhe-plot s.nc --size 10um --figure window -o s.png
}

@test "a table that was taken as cubic says so when a job uses its z" {
  visc-coeffs diamond.nc --csv | visc-coeffs --table - -T 300 -o table.nc
  run second-sound table.nc --direction 0,0,1 --conductivity total -o s.nc
  [[ $status -eq 0 && $output == *"taken as cubic"* ]]
  run second-sound table.nc --direction 1,1,0 --conductivity total -o s.nc
  [[ $status -eq 0 && -z $output ]]
}

@test "a sweep gathers one table and one figure, and repeats only what has changed" {
  cat > device.toml << 'EOF'
temperature = 100
conductivity = "total"
geometry = { unit = "um", interval = [0, 100] }
boundary = [{ name = "it's, \"hot\" `touch ran`", point = 0, temperature = 101 }, { point = 100, temperature = 100 }]
EOF
  sweep=(make -f "$ROOT/pipelines/device.mk" PUBLISHED=graphite VISCOHEAT_BIN="$BUILD/bin")
  "${sweep[@]}" SWEEP='boundary.1.temperature=101K 102K'
  [[ $(head -n 1 out/sweep.csv) == boundary.1.temperature,boundary,heat_current_W_per_m2,* ]]
  near "$(awk -F, '$1 == "102K" { print $NF; exit }' out/sweep.csv)" 121193600 1e-8
  [[ -s out/sweep.png && ! -e ran ]]
  run "${sweep[@]}" SWEEP='boundary.1.temperature=101K 102K 103K'
  [[ $output == *=103K* && $output != *"temperature=101K"* && $(wc -l < out/sweep.csv) -eq 7 ]]
  run "${sweep[@]}" SWEEP='grain_size=1 2'
  [[ $status -ne 0 && $output == *"has no unit"* ]]
}

@test "names and values that start with a sign or a quote, or take two lines, stay text in a sweep's figure" {
  cat > device.toml << 'EOF'
temperature = 100
conductivity = "diffusive"
geometry = { unit = "um", interval = [0, 100] }
boundary = [{ name = "-x face", point = 0, heat_flux = "1 W/m2" }, { name = "'cold'\nend\\", point = 100, temperature = 100 }]
EOF
  make -f "$ROOT/pipelines/device.mk" PUBLISHED=graphite VISCOHEAT_BIN="$BUILD/bin" SWEEP='boundary.1.heat_flux=-2MW/m2 3MW/m2'
  [ -s out/sweep.png ]
  vhe-plot out/sweep.csv -o figure.svg --script script
  grep -F ">-x face<" figure.svg
  grep -F ">'cold' end\\<" figure.svg
  grep -qx -e '-2 -2000000' script
}

@test "each warning of an example is explained in its device file" {
  for name in grating paper resonance ribbon side-chamber; do
    make -s -C "$EXAMPLES/devices/$name" OUT="$PWD/$name" VISCOHEAT_BIN="$BUILD/bin" TOLERANCE=1e-2 "$PWD/$name/device.nc" 2> log
    while read -r warning; do
      topic=$(grep -o -E 'Boltzmann equation|nonlinear' <<< "$warning" | head -n 1)
      grep -q "^#.*$topic" "$EXAMPLES/devices/$name/device.toml"
    done < <(grep warning log)
  done
}
