#!/usr/bin/env bats
# Devices from Gmsh, the examples, and the files for other programs.

load common

@test "a plane device extruded between mirrors gives the plane result, from a script and from a mesh" {
  cat > slab.geo << 'EOF'
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 4, 2, 1};
Physical Volume(1) = {1};
Physical Surface("hot") = {1};
Physical Surface("cold") = {2};
Physical Surface(7) = {5, 6};
MeshSize{:} = 1;
EOF
  cat > solid.toml << 'EOF'
temperature = 300
geometry = { unit = "um", file = "slab.geo" }
boundary = [{ group = "hot", temperature = 301 }, { group = "cold", temperature = 299 }, { group = 7, slip_length = "inf" }]
EOF
  cat > plane.toml << 'EOF'
temperature = 300
geometry = { unit = "um", polygon = [[0, 0], [4, 0], [4, 2], [0, 2]] }
boundary = [{ segment = [[0, 0], [0, 2]], temperature = 301 }, { segment = [[4, 0], [4, 2]], temperature = 299 }]
EOF
  gmsh -3 -bin slab.geo -o slab.msh > /dev/null
  sed s/slab.geo/slab.msh/ solid.toml > meshed.toml
  visc-coeffs --published diamond -o c.nc
  vhe-solve -q c.nc --device plane.toml --tolerance 1e-7 -o plane.nc
  for device in solid meshed; do
    vhe-solve -q c.nc --device $device.toml --tolerance 1e-3 -o solid.nc
    near "$(value solid.nc heat_current boundary,0)" "$(value plane.nc heat_current boundary,0)e-6" 1e-3
  done
  vhe-plot solid.nc --slice z=0.5 --figure drift -o slice.png
  sed -i 's/"cold"/"cool"/' solid.toml
  refuses 1 "no physical surface 'cool'" vhe-solve c.nc --device solid.toml
}

@test "a curved plane mesh from Gmsh gives the result of the built-in circle" {
  cat > ring.geo << 'EOF'
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 5};
Disk(2) = {0, 0, 0, 2};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };
Physical Surface("ring") = {3};
Physical Curve("inner") = Curve In BoundingBox{-3, -3, -1, 3, 3, 1};
MeshSize{:} = 0.6;
EOF
  common='temperature = 70\nheat_source = "1e14 W/m3"\nprobes = [[3, 1]]\n'
  echo -e "$common"'geometry = { unit = "um", file = "ring.geo" }\nboundary = [{ group = "inner", temperature = 70 }]' > a.toml
  echo -e "$common"'boundary = [{ circle = 2, temperature = 70 }]\n[geometry]\nunit = "um"' > b.toml
  echo 'circles = [{ centre = [0, 0], radius = 5 }, { centre = [0, 0], radius = 2 }]' >> b.toml
  for device in a b; do visc-coeffs --published graphite | vhe-solve -q --device $device.toml --tolerance 1e-6 -o $device.nc; done
  near "$(value a.nc probe_drift_velocity axis,0)" "$(value b.nc probe_drift_velocity axis,0)" 1e-3
  near "$(value a.nc heat_current)" -6597.3446 1e-4
}

@test "heat flows backwards in the side chamber, where Fourier's does not" {
  visc-coeffs --published graphite | vhe-solve -q --device "$EXAMPLES/devices/side-chamber/device.toml" --probe 18,20.5 -o d.nc
  [[ $(value d.nc probe_heat_flux axis,0) == -* && $(value d.nc probe_heat_flux_fourier axis,0) != -* ]]
}

@test "the stream function rises across a channel by its current" {
  visc-coeffs --published graphite | vhe-solve -q --device "$EXAMPLES/devices/paper/device.toml" -o d.nc
  near "$(value d.nc stream_function | sort -g | tail -n 1)" 27254.8 2e-3
}

@test "a stretched theory and a missed tolerance are warned of" {
  visc-coeffs --published graphite -o c.nc
  sed 's/80 K/120 K/; s/"um"/"nm"/' "$EXAMPLES/devices/paper/device.toml" > device.toml
  run vhe-solve -q c.nc --device device.toml --tolerance 1e-7 --max-unknowns 12000 -o d.nc
  [ "$status" -eq 0 ]
  [[ $output == *"not reached"*"nonlinear = true"*bte-solve* ]]
}

@test "cuts are CSV, and a transient is a series for ParaView" {
  visc-coeffs --published graphite -o c.nc
  vhe-solve -q c.nc --device "$EXAMPLES/devices/ribbon/device.toml" --csv --vtu 'a<b.vtu' > cut.csv
  [ "$(wc -l < cut.csv)" -eq 202 ]
  grep -q 'Name="vorticity"' 'a<b.vtu'
  vhe-solve -q c.nc --device "$EXAMPLES/devices/grating/device.toml" --vtu 'a<b.vtu' -o d.nc
  [ "$(grep -c 'file="a&lt;b_0' 'a<b.pvd')" -eq 101 ]
  [ -s 'a<b_0100.vtu' ]
}
