# The paper's shape as a solid with rough faces, beside the flat device whose faces are a rate, and beside kinetic walls.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"

phonon-import -q "$EXAMPLES/graphite" | scatter-diag -q --accuracy 10% --components xy -T 100 --boltzmann -o graphite.nc
printf '%s\n' 'temperature = "100 K"' 'geometry = { unit = "um", file = "quarter.geo" }' \
  'boundary = [{ group = "hot", temperature = "110 K" }, { group = "cold", temperature = "90 K" },' \
  '  { group = "mirrors", slip_length = "inf" }]' > solid.toml

# quarter THICKNESS: the part above the middle plane, and on one side of the long axis.
quarter() {
  cat << END
SetFactory("OpenCASCADE");
t = $1 / 2; e = 1e-3;
Box(1) = {0, 0, 0, 3, 1.5, t};
Box(2) = {3, 0, 0, 12, 4.5, t};
BooleanUnion(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Physical Volume("graphite") = {3};
Physical Surface("hot") = Surface In BoundingBox{-e, -e, -e, e, 5, t + e};
Physical Surface("cold") = Surface In BoundingBox{15 - e, -e, -e, 16, 5, t + e};
Physical Surface("mirrors") = {Surface In BoundingBox{-e, -e, -e, 16, e, t + e}, Surface In BoundingBox{-e, -e, -e, 16, 5, e}};
MeshSize{ PointsOf{ Volume{:}; } } = 1.2;
END
}

# current FILE LAW FACTOR
current() {
  ncdump -v "heat_current$2" "$1" | awk -v name="heat_current$2" -v factor="$3" '$1 == name { print $3 * factor }'
}

heading "The paper's shape in graphite at 100 K: currents in W for each metre of depth"
for thickness in ${THICKNESSES:-0.08 1 10}; do
  quarter "$thickness" > quarter.geo
  measure "a solid of $thickness µm" bte-solve graphite.nc --device solid.toml --tolerance 0.03 -o solid.nc
  sed 's/^bte-solve:/   /' last.log
  bte-solve -q graphite.nc --device "$EXAMPLES/devices/paper-boltzmann/device.toml" --set "thickness=${thickness}um" -o flat.nc
  for law in "" _kinetic _fourier; do
    echo "    heat_current$law: solid $(current solid.nc "$law" "$(awk -v t="$thickness" 'BEGIN { print 4e6 / t }')"), flat $(current flat.nc "$law" 1)"
  done
done
