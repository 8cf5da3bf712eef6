#!/usr/bin/env bash
# seed.sh FOLDER TOOLS: writes small valid inputs for each fuzz target, from the examples and a one-atom crystal.
set -euo pipefail
examples=$(realpath "$(dirname "$0")/../../examples")
tools=$(realpath "$2")
mkdir -p "$1"/{espresso,d3q,shengbte,phonopy,forces,alamode,tdep,tables,device,stack}
cp -r "$examples/../tests/fuzz/frames" "$1"
cd "$1"

identity=$'1 0 0\n0 1 0\n0 0 1'
cell=$'1 1 1 5.67 0 0 0 0 0\n1 \'Si \' 25598.4\n1 1 0 0 0'
{
  printf '%s\n' "$cell" "T 1.5" "$identity" 1 "$identity" "2 1 1"
  printf '%s 1 1\n1 1 1 1.0E-01\n2 1 1 -1.0E-01\n' {1..3}\ {1..3}
} > espresso/text
cat > espresso/xml << EOF
<Root><GEOMETRY_INFO><NUMBER_OF_ATOMS>1</NUMBER_OF_ATOMS><CELL_DIMENSIONS>5.67 0 0 0 0 0</CELL_DIMENSIONS>
<AT>$identity</AT><TYPE_NAME.1>Si</TYPE_NAME.1><MASS.1>28</MASS.1><ATOM.1 INDEX="1" TAU="0 0 0"/></GEOMETRY_INFO>
<DIELECTRIC_PROPERTIES><EPSILON>$identity</EPSILON><ZSTAR><Z_AT_.1>$identity</Z_AT_.1></ZSTAR></DIELECTRIC_PROPERTIES>
<INTERATOMIC_FORCE_CONSTANTS><MESH_NQ1_NQ2_NQ3>1 1 1</MESH_NQ1_NQ2_NQ3><alpha_ewald>1</alpha_ewald>
<s_s1_m1_m2_m3.1.1.1.1.1><IFC>$identity</IFC></s_s1_m1_m2_m3.1.1.1.1.1></INTERATOMIC_FORCE_CONSTANTS></Root>
EOF

{
  printf '%s\n' "$cell" "T F F F" "$identity" "$identity" "2 1 1 centered"
  printf '%s 1 1\n2\n0 0 0 0.1\n-1 0 0 -0.1\n' {1..3}\ {1..3}
} > d3q/mat2R
{
  printf '%s\n' "$cell" F "2 1 1"
  printf '%s 1 1 1\n1\n0 0 0 1 0 0 5.8-112\n' {1..3}\ {1..3}\ {1..3}
} > d3q/dense
printf '%s\n' "sparse representation" "$cell" F "2 1 1" 1 "2 0 0 0 -1 0 0" "1 2 3 0.5" "3 3 3 1d-2" > d3q/sparse
printf '%s\n' '&tkinput' "file_mat2 = 'mat2R', file_mat3 = '../mat3R'" 'isotopic_disorder = .true. volume_factor = 2' / \
  ISOTOPES > d3q/input

cat > shengbte/control << 'EOF'
&allocations nelements=1, natoms=1, ngrid(:)=3*4 &end
&crystal lfactor=3.0d-1 ! nm
  lattvec(:,1)=1 0 0, lattvec(1:3,2)=0,1,0 lattvec(1,3)=2*0 1
  elements="Si" types=1 positions=3*0 masses=28 scell=2 1 1 epsilon=9*2 born(:,:,1)=9*1 /
&flags autoisotopes=.false. espresso=T /
EOF
printf '%s\n' "1 2" "1 1" "$identity" "1 2" "$identity" > shengbte/second
{
  printf '%s\n' 1 "" 1 "3 0 0" "0 0 0" "1 1 1"
  printf '%s 1.0e+00\n' {1..3}\ {1..3}\ {1..3}
} > shengbte/third
{
  printf '%s\n' 1 "" 1 "3 0 0" "0 0 0" "0 -3 0" "1 1 1 1"
  printf '%s 1.0e+00\n' {1..3}\ {1..3}\ {1..3}\ {1..3}
} > shengbte/fourth

printf '%s\n' title 3.0 "$identity" "Si C" "1 1" "Selective dynamics" Direct "0 0 0 T T T" "0.5 0.5 0.5" > phonopy/poscar
printf '%s\n' "# comment" "${identity//$'\n'/ }" "${identity//$'\n'/ }" > phonopy/born
cat > phonopy/yaml << 'EOF'
phono3py:
  calculator: qe
primitive_cell:
  lattice: [[6, 0, 0], [0, 6, 0], [0, 0, 6]]
  points:
  - {symbol: Si, coordinates: [0, 0, 0], mass: 28}
supercell:
  lattice: [[12, 0, 0], [0, 6, 0], [0, 0, 6]]
  points:
  - {symbol: Si, coordinates: [0, 0, 0]}
  - {symbol: Si, coordinates: [0.5, 0, 0]}
nac:
  born_effective_charge: [[[1, 0, 0], [0, 1, 0], [0, 0, 1]]]
  dielectric_constant: [[2, 0, 0], [0, 2, 0], [0, 0, 2]]
EOF
cat > phonopy/old << 'EOF'
lattice: [[6, 0, 0], [0, 6, 0], [0, 0, 6]]
atoms:
- {symbol: Fe, extended_symbol: Fe1, position: [0, 0, 0], magnetic_moment: [0, 0, 2]}
phono3py:
  version: "3.3.3"
  configuration: {isotope: ".true.", mass_variances: "1e-4"}
EOF
printf '%s\n' "$identity" "$identity" > phonopy/borninfo
printf 'eV/angstrom.au^2' > phonopy/unit
printf '%s\n' title 3.0 "$identity" "ALLOY CM NCM" "1 1 1" Cartesian "0 0 0 2 Si 0.9 Ge 0.1" "1 1 1 Fe 2" "2 1 0 Fe 0 0 2" \
  > phonopy/ucposcar
sed 's/symbol: Si,/mixture: [[Ge, 0.9], [Sn, 0.1]],/; s/^nac:/&\n  method: wang/' phonopy/yaml > phonopy/mixture

printf '%s\n' "# File: 1" "# 1 0.03 0 0" "-1 0 0" "1 0 0" "# File: 2" "# 1 0.03 0 0" "# 2 0 0.03 0" "-1 1 0" "1 -1 0" \
  > forces/pairs
printf '%s\n' "0.01 0 0.02 -1 0 -2" "0 0.03 0 1 0 2" > forces/columns
printf '%s\n' 2 1 "" 1 "0.03 0 0" "-1 0 0" "1 0 0" > forces/counted
cat > forces/systematic << 'EOF'
displacement_pairs:
- atom: 1
  displacement: [0.03, 0, 0]
  forces: [[-1, 0, 0], [1, 0, 0]]
  paired_with:
  - {atom: 1, displacement: [0, 0.03, 0], forces: [[-1, -1, 0], [1, 1, 0]]}
  - {atom: 2, displacements: [[0, 0.03, 0], [0, 0, 0.03]]}
phonon_displacements:
- - {displacement: [0.03, 0, 0], force: [-1, 0, 0]}
  - {displacement: [0, 0.03, 0], force: [1, 0, 0]}
EOF
printf '%s\n' dataset: '  displacements: [[[0.03, 0, 0], [0, 0.03, 0]]]' '  forces: [[[-1, 0, 0], [1, 0, 0]]]' > forces/tables

printf '%s\n' '&general' 'FCSXML = a.xml; MODE = RTA' 'MASS = 28 # Si' 'NONANALYTIC = 3; BORNINFO = b' / \
  '&cell' 5.67 "$identity" / '&analysis' 'ISOTOPE = 1; ISOFACT = 1e-4' / > alamode/input
printf '%s\n' '&general' 'FCSFILE = a.h5; FC2FILE = b.xml; KD = Si' / '&kappa' 'LEN_BOUNDARY = 1e-6' / '&kpoint' / > alamode/recent
cat > alamode/xml << 'EOF'
<Data><Structure><NumberOfAtoms>2</NumberOfAtoms><NumberOfElements>1</NumberOfElements>
<AtomicElements><element number="1">Si</element></AtomicElements>
<LatticeVector><a1>11.338 0 0</a1><a2>0 5.669 0</a2><a3>0 0 5.669</a3></LatticeVector>
<Position><pos index="1" element="Si">0 0 0</pos><pos index="2" element="Si">0.5 0 0</pos></Position></Structure>
<Symmetry><NumberOfTranslations>2</NumberOfTranslations>
<Translations><map tran="1" atom="1">1</map><map tran="2" atom="1">2</map></Translations></Symmetry>
<MagneticMoments><mag index="1">0 0 1</mag></MagneticMoments>
<ForceConstants><HARMONIC><FC2 pair1="1 1" pair2="2 1 6">-0.1</FC2></HARMONIC>
<ANHARM3><FC3 pair1="1 1" pair2="1 2 1" pair3="2 3 27">0.1</FC3></ANHARM3>
<ANHARM4><FC4 pair1="1 1" pair2="1 2 1" pair3="1 2 1" pair4="2 3 27">0.1</FC4></ANHARM4></ForceConstants></Data>
EOF

printf '%s\n' "1 atom" "3.1 cutoff" 1 1 "1.0 0 0" "$identity" 3 "$identity" 0.7 1 2.0 1 0 0 0 1 0 0 0 1 > tdep/second
printf '%s\n' 1 3.1 1 1 1 1 "0 0 0" "1 0 0" "0 -1 0" "$identity" "$identity" "$identity" > tdep/third
{
  printf '%s\n' 1 3.1 1 1 1 1 1 "0 0 0" "1 0 0" "0 -1 0" "0 0 0"
  for _ in {1..9}; do echo "$identity"; done
} > tdep/fourth
printf '%s\n' 2 "0.9 28" "0.1 30" > tdep/isotopes

"$tools/visc-coeffs" --published graphite -T 70,80 --csv > tables/plain
tr ',.' ';,' < tables/plain | iconv -t UTF-16 > tables/spreadsheet
gzip < tables/plain > tables/gzip
xz < tables/plain > tables/xz
bzip2 < tables/plain > tables/bzip2
printf 'Wires\nd (nm);T;k;error (%%)\n;°C;W/m-K;\n56;20;25,5;4\n56;30;24 ± 1;\n' > tables/measured
printf '1um,2 µm:4um:1um,1nm:1mm:5log' > tables/list
printf 'B=11:1,N=14:0.5,15:0.5' > tables/isotopes
printf '0 1/2 1/2 1/2 0 1/2 1/2 1/2 0' > tables/matrix

for file in "$examples"/devices/*/device.toml; do cp "$file" "device/$(basename "$(dirname "$file")")"; done
cat > device/holes << 'EOF'
temperature = 70
heat_source = "1e15 * (x < 2)"
crystal = { angle = "30 deg", axis = [0, 0, 1] }
geometry = { unit = "um", polygon = [[0, 0], [6, 0], [6, 4], [0, 4]], holes = [[[1, 1], [2, 1], [1, 2]]], circles = [{ centre = [4, 2], radius = 1 }] }
boundary = [{ circle = 1, conductance = "1 GW/m2K" }, { hole = 1, slip_length = "inf" }]
EOF
printf '%s\n' \$PhysicalNames 1 '1 1 "hot"' \$EndPhysicalNames \$Nodes 6 "1 0 0 0" "2 1 0 0" "3 0 1 0" "4 0.5 0 0" "5 0.6 0.6 0" \
  "6 0 0.5 0" \$EndNodes \$Elements 2 "1 1 2 1 1 1 2" "2 9 2 2 1 1 2 3 4 5 6" \$EndElements > device/mesh

for file in "$examples"/stacks/*/*.toml "$examples"/stacks/*/sweep.csv; do cp "$file" "stack/$(basename "$(dirname "$file")")-${file##*/}"; done
printf 'delay (ps);Vin;Vout\n100;4,0;-1\n200;3,5;-1,1\n' > stack/tdtr

mkdir -p fourphonon
printf '1 1 1 0 0 0\n2 2 2 0.3333333333E+00 0 0\n' > fourphonon/points
printf '0 0\n0.6E+01 0.1E-04\n%.0s' 1 2 3 > fourphonon/rates
