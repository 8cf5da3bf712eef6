# Devices, beside FreeFEM where that is on PATH.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"
DEVICES=$EXAMPLES/devices
visc-coeffs --published graphite -o graphite.nc
visc-coeffs --published diamond -o diamond.nc

first_current() {
  awk -F, '$1 == "hot" { print $2 }' "$1"
}

# The size and the error of the last solution.
estimate() {
  sed -n 's/^vhe-solve:\( [0-9]* unknowns\)/   \1/p' last.log | tail -n 1
}

# freefem LABEL SHAPE GOAL TOLERANCE DELTA_T PREFIX DIFFUSIVE COEFFICIENT_OPTIONS...
freefem() {
  command -v FreeFem++-nw > /dev/null || { echo "  FreeFem++-nw is not on PATH" && return 1; }
  read -ra coefficients < <(visc-coeffs graphite.nc "${@:8}" --csv | awk -v p="$6" -v diffusive="$7" -f "$ROOT/pipelines/scripts/columns.awk" -f <(echo '{
    OFS = " "; OFMT = "%.12g"; d = 1e9 * cell(p "D_U_per_ns"); c = 1e9 * cell("C_pg_per_um_ns2_K"); w = 1e3 * cell("W_um_per_ns")
    print cell("T_K"), cell(p "kappa_P_W_per_mK") - diffusive * c * w * w / d, cell(p "mu_iiii_Pa_s"), cell(p "mu_ijij_Pa_s"),
      cell(p "mu_iijj_Pa_s"), d, 1e3 * cell("A_pg_per_um3"), c, w }'))
  OPENBLAS_NUM_THREADS=1 measure "$1" FreeFem++-nw -v 0 "$ROOT/tests/bench/device.edp" "$2" "$3" "$4" "${coefficients[@]}" "$5" ||
    return 1
  sed 's/^/    /' last.log
}

heading "The published device, current to 1e-6"
paper=(vhe-solve graphite.nc --device "$DEVICES/paper/device.toml" --set conductivity=total)
"${paper[@]}" -q --tolerance 1e-9 --csv > fine.csv
measure "vhe-solve" "${paper[@]}" --tolerance 1e-6 --threads 1 --csv
ours=$CPU
echo "    current $(first_current last.log); $(first_current fine.csv) to 1e-9"
freefem "FreeFEM, adaptive P2, stopped when within 1e-6 of that" paper "$(first_current fine.csv)" 1e-6 10 effective_ 0 -T 70 --size 10um &&
  ratio "FreeFEM / vhe-solve" "$CPU" "$ours"

heading "The side chamber"
sed '/^\[\[cut/,$d' "$DEVICES/side-chamber/device.toml" > chamber.toml
measure "vhe-solve" vhe-solve graphite.nc --device chamber.toml --tolerance 1e-7 --csv
echo "    current $(first_current last.log)"
vhe-solve -q graphite.nc --device chamber.toml --tolerance 1e-7 --cut 18,10:18,21 --csv |
  awk -F, 'NR > 2 && flux > 0 && $9 <= 0 { print "    vortex " 1e6 * (y + ($4 - y) * flux / (flux - $9)) } { flux = $9; y = $4 }'
freefem "FreeFEM, adaptive P2" chamber 0 1e-6 5 "" 1 -T 50 || true

heading "Coefficients at the local temperature, one thread"
for job in "graphite paper 1e-6" "diamond gan-on-diamond 1e-2"; do
  read -r crystal name tolerance <<< "$job"
  solve=(vhe-solve -q "$crystal.nc" --device "$DEVICES/$name/device.toml" --tolerance "$tolerance" --threads 1 --csv)
  measure "$name, linear" "${solve[@]}"
  linear=$CPU
  measure "$name, nonlinear" "${solve[@]}" --set nonlinear=true
  ratio "nonlinear / linear" "$CPU" "$linear"
done

heading "Maps and solids, two threads"
measure "a 20 × 20 L² map" fdn-map graphite.nc -T 50:145:5 --lengths 1um:1mm:20log --grain-size 10um --solve --conductivity total --threads 2 -o map.nc
measure "the heat spreader, to 1e-4" vhe-solve diamond.nc --device "$DEVICES/spreader/device.toml" --threads 2 -o solid.nc
estimate
measure "GaN on diamond, to 1e-3" vhe-solve diamond.nc --device "$DEVICES/gan-on-diamond/device.toml" --tolerance 1e-3 --threads 2 -o solid.nc
estimate

heading "Thin things, two threads"
phonon-import -q "$EXAMPLES/graphite-model" | scatter-diag -q --mesh 9,9,3 --smearing 20cm-1 -T 100 | visc-coeffs -o layered.nc
measure "gold on graphite, 30 frequencies" vhe-solve layered.nc --device "$DEVICES/thermoreflectance/device.toml" --threads 2 -o film.nc
estimate
cat > strip.toml << 'END'
temperature = 70
heat_source = "1e12 * (x > 436) * (x < 438)"
geometry = { unit = "um", polygon = [[0, 0], [1000, 0], [1000, 1000], [0, 1000]] }
boundary = [{ segment = [[0, 0], [1000, 0]], temperature = 70 }]
END
measure "a heated strip of 2 µm across a sample of 1 mm" vhe-solve graphite.nc --device strip.toml --threads 2 -o strip.nc
estimate

heading "Our own factorisation and mesher, on the published device"
cat > paper.geo << 'END'
x[] = {0, 3, 3, 15, 15, 3, 3, 0};
y[] = {3, 3, 0, 0, 9, 9, 6, 6};
For n In {0:7}
  Point(n + 1) = {x[n], y[n], 0, 1.7};
EndFor
For n In {1:8}
  Line(n) = {n, n % 8 + 1};
EndFor
Curve Loop(1) = {1:8};
Plane Surface(1) = {1};
END
printf '%s\n' 'temperature = 70' 'geometry = { unit = "um", file = "paper.geo" }' > gmsh.toml
"$BUILD/bench/device_solvers" graphite.nc "$DEVICES/paper/device.toml" gmsh.toml

heading "Ten times the unknowns in three dimensions, two threads"
cat > cube.toml << 'END'
temperature = 300
conductivity = "diffusive"
geometry = { unit = "um", file = "cube.geo" }
boundary = [{ group = 1, temperature = 301 }, { group = 2, temperature = 299 }]
END
walls=()
for size in 0.41 0.18; do
  echo "SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 4, 4, 4}; Physical Volume(1) = {1}; Physical Surface(1) = {1};
    Physical Surface(2) = {2}; Mesh.MeshSizeMin = $size; Mesh.MeshSizeMax = $size;" > cube.geo
  measure "a cube of diamond, cells of $size µm" vhe-solve diamond.nc --device cube.toml --tolerance 1e-2 --order 3 --max-unknowns 1500000 --threads 2 -o cube.nc
  estimate
  walls=("$WALL" "${walls[@]}")
done
ratio "growth of the wall time" "${walls[@]}"

heading "Ten times the unknowns in two dimensions"
for size in 0.4 0.125; do
  before=("$CPU" "$OWN")
  sed "s/^unit = .*/&\nmesh_size = \"$size um\"/" "$DEVICES/paper/device.toml" > fine.toml
  measure "mesh_size $size µm" vhe-solve graphite.nc --device fine.toml --tolerance 1e-2 -o fine.nc
  estimate
done
growth "${before[@]}"
