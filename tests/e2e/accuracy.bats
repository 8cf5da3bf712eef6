#!/usr/bin/env bats
# scatter-diag --accuracy as a user meets it. The values for silicon and diamond are from a separate program.

load common

setup_file() {
  cd "$BATS_FILE_TMPDIR" || return 1
  phonon-import -q "$EXAMPLES/silicon" --mass-variance 2.007e-4 -o si.nc
  scatter-diag -q si.nc --accuracy 10% --seed 3 -o coarse.nc
}

SI=$BATS_FILE_TMPDIR/si.nc
COARSE=$BATS_FILE_TMPDIR/coarse.nc

# xx FILE VARIABLE ROW: the first component at that temperature.
xx() {
  value "$1" "$2" "temperature,$3" | head -n 1
}

@test "silicon converges from 5 to 300 K, and every coefficient has an uncertainty" {
  scatter-diag -q "$SI" --accuracy 2% -T 5,20,300 --rate-formula v/4e-3 | visc-coeffs -o c.nc
  row=0
  for kappa in 543 4707 141.9; do
    near "$(xx c.nc conductivity $row)" $kappa 0.03
    for name in conductivity viscosity momentum_dissipation; do
      near "$(xx c.nc ${name}_uncertainty $row)" 0 0.02 "$(xx c.nc $name $row)"
    done
    row=$((row + 1))
  done
  [ "$(ncdump -h c.nc | grep -c 'double .*_uncertainty(')" -eq 13 ]
  visc-coeffs c.nc --size 1um -T 100 --csv | grep -q uncertainty_kappa_C
  refuses 1 "a limit already" visc-coeffs --extrapolate c.nc c.nc c.nc
}

@test "diamond's viscosity without isotopes converges" {
  phonon-import -q "$EXAMPLES/diamond" --isotopes none | scatter-diag -q --accuracy 0.02 | visc-coeffs -o c.nc
  near "$(value c.nc viscosity i,0 j,1 k,0 l,1)" 1.677e-3 0.04
}

@test "a sample that misses the crossings of bands still covers the coherences of a mesh" {
  need_reference_data
  phonon-import -q "$REFERENCE_DATA/aln-phono3py" -o aln.nc
  scatter-diag -q aln.nc -T 100,300 --rate-formula v/1e-5 --accuracy 8% --seed 2 | visc-coeffs -o sample.nc
  scatter-diag -q aln.nc --rate-formula v/1e-5 --mesh 15,15,9 | visc-coeffs -o mesh.nc
  zz() { value "$1" "$2" | tail -n 1; }
  near "$(zz sample.nc conductivity_coherences)" "$(zz mesh.nc conductivity_coherences)" 2 \
    "$(zz sample.nc conductivity_coherences_uncertainty)"
}

# like_a_mesh CRYSTAL FREE_PATH PERIOD TIMES: every coefficient and a grating, beside those of a mesh of 21³.
like_a_mesh() {
  local name way
  for way in accuracy=3% mesh=21; do
    scatter-diag -q "$1" --$way --rate-formula "v/$2" --boltzmann --rank 120 -o r.nc
    visc-coeffs r.nc -o "${way%=*}.nc"
    bte-solve -q r.nc --grating "$3" --times "$4" -o "${way%=*}_grating.nc"
  done
  for name in specific_{heat,momentum} coupling_velocity conductivity{,_sma,_ballistic} viscosity{,_sma,_ballistic} \
    momentum_dissipation{,_boundary}; do
    # The mesh itself is good to about 1%.
    near "$(xx accuracy.nc "$name" 0)" "$(xx mesh.nc "$name" 0)" 1 \
      "$(awk "BEGIN { print 3 * $(xx accuracy.nc "${name}_uncertainty" 0) + 0.01 * $(xx mesh.nc "$name" 0) }")"
  done
  paste <(value accuracy_grating.nc grating_signal) <(value mesh_grating.nc grating_signal) |
    while read -r ours theirs; do near "$ours" "$theirs" 0.015 1 || exit 1; done
}

@test "diamond with small grains, in which in-scattering adds a fifth, agrees with a dense mesh" {
  phonon-import -q "$EXAMPLES/diamond" -o diamond.nc
  like_a_mesh diamond.nc 1e-6 1um 20ps,50ps,100ps,300ps
}

# bats test_tags=long
@test "a polar crystal with small grains agrees with a dense mesh" {
  need_reference_data
  phonon-import -q "$REFERENCE_DATA/gaas-shengbte" -o gaas.nc
  like_a_mesh gaas.nc 1e-7 0.3um 50ps,200ps,500ps
}

# bats test_tags=long
@test "the rare processes of BAs are found at a coarse accuracy too" {
  need_reference_data
  phonon-import -q "$REFERENCE_DATA/bas-shengbte" -o bas.nc
  for accuracy in 4 12; do scatter-diag -q bas.nc --accuracy $accuracy% --rate-formula v/1e-5 | visc-coeffs -o $accuracy.nc; done
  near "$(xx 12.nc conductivity_sma 0)" "$(xx 4.nc conductivity_sma 0)" 2 "$(xx 12.nc conductivity_sma_uncertainty 0)"
}

@test "the flat optical bands of BAs have the isotope rates that meshes tend to" {
  need_reference_data
  phonon-import -q "$REFERENCE_DATA/bas-shengbte" -o bas.nc
  scatter-diag -q bas.nc --accuracy 3% --components D --rate-formula v/2e-7 | visc-coeffs -o c.nc
  # Meshes of 15³, 23³ and 33³ give 108.2, 113.6 and 116.5 per ns, and so 123 at the end of a line in 1/N.
  near "$(xx c.nc momentum_dissipation 0)" 123e9 2 "$(xx c.nc momentum_dissipation_uncertainty 0)"
}

# bats test_tags=long
@test "rough runs cover the viscosity of the slow relaxon of BAs, and a dry run foretells a finer one" {
  need_reference_data
  phonon-import -q "$REFERENCE_DATA/bas-shengbte" -o bas.nc
  covered=0
  for seed in 1 2 3 4; do
    scatter-diag -q bas.nc --accuracy 40% --seed $seed | visc-coeffs -o c.nc
    if near "$(xx c.nc viscosity 0)" 0.19 2 "$(xx c.nc viscosity_uncertainty 0)"; then covered=$((covered + 1)); fi
  done
  [ $covered -ge 3 ]
  foretold=$(scatter-diag -q bas.nc --accuracy 15% --dry-run | awk '$1 == "points" { print $3 + 0 }')
  taken=$(scatter-diag bas.nc --accuracy 15% -o r.nc 2>&1 | awk '/points with/ { points = $2 } END { print points }')
  ((foretold <= 3 * taken && taken <= 3 * foretold))
}

# bats test_tags=long
@test "modes that a mirror plane keeps from scattering draw a warning, with a mesh and without" {
  need_reference_data
  phonon-import -q "$REFERENCE_DATA/mgo-tdep" -o mgo.nc
  scatter-diag -q mgo.nc -o r.nc 2> messages
  grep -q "much of the heat is in a few modes" messages
  scatter-diag -q mgo.nc --accuracy 50% --components D -o r.nc 2> messages
  grep -q "mirror planes are hardly scattered" messages
  scatter-diag -q mgo.nc --accuracy 50% --rate-formula v/1e-6 -o r.nc 2> messages
  [ ! -s messages ]
}

@test "only the components that are named need reach the accuracy, and the others keep an uncertainty" {
  scatter-diag "$SI" --accuracy 3% --components kappa_xx -o r.nc 2> messages
  [ "$(grep -c 'points with' messages)" -eq "$(grep -c 'κxx at 300 K' messages)" ]
  ncdump -h r.nc | grep -q 'accuracy_components = "kappa_xx"'
  visc-coeffs r.nc -o c.nc
  near "$(xx c.nc conductivity_uncertainty 0)" 0 0.03 "$(xx c.nc conductivity 0)"
  visc-coeffs "$COARSE" -o all.nc
  near "$(xx c.nc viscosity 0)" "$(xx all.nc viscosity 0)" 2 \
    "$(awk "BEGIN { print $(xx c.nc viscosity_uncertainty 0) + $(xx all.nc viscosity_uncertainty 0) }")"
  refuses 2 "names no component" scatter-diag "$SI" --accuracy 3% --components kappa_xy
  refuses 2 "needs --accuracy" scatter-diag "$SI" --components kappa
}

@test "small coherences have an uncertainty of their own size" {
  phonon-import -q "$EXAMPLES/diamond" | scatter-diag -q --accuracy 20% | visc-coeffs -o c.nc
  near "$(xx c.nc conductivity_coherences_uncertainty 0)" 0 2 "$(xx c.nc conductivity_coherences 0)"
}

@test "a file that has lost its sampling errors says so and claims no less, and no bar beats its film" {
  scatter-diag -q "$SI" --accuracy 5% --boltzmann --rank 60 -o whole.nc
  bte-solve -q whole.nc --ribbon 10um --normal 0,0,1 -o film.nc
  for lost in '.*_sampling_error' weight_factor_without_set; do
    ncks -O -x -v "$lost" whole.nc cut.nc
    bte-solve -q cut.nc --ribbon 10um --normal 0,0,1 -o b.nc 2> messages
    grep -q "it was sampled but has no" messages
    awk "BEGIN { exit !($(value b.nc estimated_error) >= $(value film.nc estimated_error)) }"
  done
  bte-solve -q whole.nc --ribbon 1m --thickness 10um -o bar.nc
  awk "BEGIN { exit !($(value bar.nc effective_conductivity) <= $(value film.nc effective_conductivity)) }"
  near "$(value bar.nc effective_conductivity)" "$(value film.nc effective_conductivity)" 2e-3
}

@test "a result depends on its seed, and not on threads, ranks or a cache" {
  run=(-q "$SI" --accuracy 10% --seed 3)
  scatter-diag "${run[@]}" --threads 1 --cache points -o alone.nc
  truncate -s $(($(stat -c %s points) / 2)) points
  scatter-diag "${run[@]:1}" --cache points -o resumed.nc 2> messages
  grep -q "the cache has the processes of" messages
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 mpirun --oversubscribe -n 2 \
    "$BUILD/tests/mpi/scatter-diag" "${run[@]}" --threads 1 -o ranks.nc
  scatter-diag -q "$SI" --accuracy 10% --seed 4 -o other.nc
  kappa() { visc-coeffs "$1" -o c.nc && xx c.nc conductivity 0; }
  for file in alone.nc resumed.nc ranks.nc; do near "$(kappa $file)" "$(kappa "$COARSE")" 1e-9; done
  run ! near "$(kappa other.nc)" "$(kappa "$COARSE")" 1e-4
}

@test "what needs a mesh or is out of reach is refused, and leaves no file" {
  for option in "--mesh 9" "--refine 2" "--smearing 2cm-1" "--thin 300" "--solver dense"; do
    # shellcheck disable=SC2086
    refuses 2 "needs a mesh" scatter-diag "$SI" --accuracy 2% $option
  done
  for goal in 2 0 0.01% -1 much; do refuses 2 "such as 2%" scatter-diag "$SI" --accuracy=$goal; done
  refuses 1 "of memory" scatter-diag -q "$SI" --accuracy 2% --memory 70MB -o cold.nc
  [ ! -e cold.nc ]
  scatter-diag -q "$SI" --accuracy 3% --dry-run | grep -q '^memory  *about'
}

# bats test_tags=long
@test "a pure crystal in the cold has no limit, and leaves no file" {
  phonon-import -q "$EXAMPLES/silicon" --isotopes none -o pure.nc
  refuses 1 "at 3 K.*rate-formula" scatter-diag -q pure.nc --accuracy 5% -T 3 -o cold.nc
  [ ! -e cold.nc ]
}

@test "a free layer has no limit to converge to" {
  need_reference_data
  printf '%s\n' "SOURCE = $REFERENCE_DATA/graphene-d3q" "IMPORT_OPTIONS = --thickness 0.335nm" "TEMPERATURES = 300" \
    "include $ROOT/pipelines/crystal.mk" > Makefile
  run ! make -s out/relaxons.nc ACCURACY=5% VISCOHEAT_BIN="$BUILD/bin"
  [[ $output == *"free layer have no limit"* ]]
}

@test "a mesh warns where it is far short, and only there" {
  scatter-diag -q "$SI" -T 20,50,300 --rate-formula v/4e-3 -o r.nc 2> messages
  grep -q "κ may be 15% too low or more at 20, 50 K: use --accuracy" messages
  scatter-diag -q "$SI" -T 50,300 --rate-formula v/1e-6 -o r.nc 2> messages
  [ ! -s messages ]
}

@test "thin films of silicon, whose grazing modes carry much, are right and within their estimate" {
  scatter-diag -q "$SI" --accuracy 2% -T 100,300 --boltzmann | bte-solve -q --ribbon 20nm,100nm,1um -o b.nc
  paste <(value b.nc effective_conductivity) <(value b.nc estimated_error) <(printf '%s\n' 36.7 99.3 284.5 31.1 61.7 102.8) |
    while read -r ours estimate theirs; do
      near "$ours" "$theirs" 0.04
      near "$ours" "$theirs" "$(awk "BEGIN { print $estimate + 0.01 }")"
    done
}

@test "meshes stand in for a run without a mesh that fails, unless an accuracy was asked for" {
  # shellcheck disable=SC2016
  printf '%s\n' '#!/bin/bash' '[[ $* != *--accuracy* ]] && exec scatter-diag "$@"' > meshes-only
  chmod +x meshes-only
  printf '%s\n' "SOURCE = $EXAMPLES/diamond" "TEMPERATURES = 600" "SCATTER_DIAG = ./meshes-only" \
    "include $ROOT/pipelines/crystal.mk" > Makefile
  run ! make -s out/relaxons.nc ACCURACY=5%
  [ ! -e out/relaxons.nc ]
  make -s out/coefficients.nc 2> messages
  grep -q "meshes take its place" messages
  [ "$(value out/coefficients.nc conductivity)" = "$(value out/limit.nc conductivity)" ]
  near "$(value out/coefficients.nc conductivity | head -n 1)" \
    "$(scatter-diag -q out/crystal.nc --accuracy 2% -T 600 | visc-coeffs --csv | awk -F, 'NR == 2 { print $2 }')" 0.1
  make -q out/coefficients.nc
  make clean
  [ ! -e out ]
}

@test "a pipeline uses no mesh unless something needs one" {
  printf '%s\n' "SOURCE = $EXAMPLES/diamond" "TEMPERATURES = 300,400" "include $ROOT/pipelines/crystal.mk" > Makefile
  make -s -j2 VISCOHEAT_BIN="$BUILD/bin"
  ncdump -h out/relaxons.nc | grep -q 'accuracy = 0.05'
  grep -q uncertainty_kappa_P out/coefficients.csv
  make -n out/limit.nc out/ladder.csv out/compact.nc | grep -q 'ladder.sh. climb'
  make -n SMEARING=8cm-1 out/relaxons.nc | grep -q 'ladder.sh. climb'
  run ! make -n ACCURACY=2% MESH=9
}
