#!/usr/bin/env bats
# Limits with error bars, thinning, added rates and accumulations, as a user meets them.

load common

setup_file() {
  cd "$BATS_FILE_TMPDIR" || return 1
  phonon-import -q "$EXAMPLES/silicon" -o si.nc
  for mesh in 9 11 13; do scatter-diag -q si.nc --mesh $mesh -T 200,300 -o si$mesh.nc; done
}

SI=$BATS_FILE_TMPDIR/si

# first FILE VARIABLE: its first component at the last temperature.
first() {
  value "$1" "$2" temperature,-1 | head -n 1
}

# column NAME: that column of the CSV table on standard input.
column() {
  awk -f "$ROOT/pipelines/scripts/columns.awk" -f <(echo "{ print cell(\"$1\") }")
}

@test "a limit is an ordinary coefficients file, with the converged value inside its error bar and the densest mesh outside" {
  visc-coeffs "${SI}11.nc" -o coefficients11.nc
  visc-coeffs --extrapolate "${SI}13.nc" coefficients11.nc "${SI}9.nc" --size 1um -o limit.nc
  error=$(first limit.nc conductivity_uncertainty)
  limit=$(first limit.nc conductivity)
  near "$limit" 141.9 1 "$error" # the value without a mesh, as in accuracy.bats
  near "$limit" 141.9 0.1
  near "$error" 0 0.15 141.9
  visc-coeffs "${SI}13.nc" -o densest.nc
  awk -v limit="$limit" -v error="$error" '{ exit !($1 > 0 && $1 < limit - error) }' <<< "$(first densest.nc conductivity)"
  [ "$(ncdump -h limit.nc | grep -c 'double .*_uncertainty(')" -eq 16 ]
  fdn-map limit.nc --lengths 1um -o fdn.nc
  visc-coeffs limit.nc --csv > limit.csv
  near "$(column uncertainty_kappa_P_W_per_mK < limit.csv | tail -n 1)" "$error" 1e-8
  run visc-coeffs --table limit.csv -o again.nc
  [ "$status" -eq 0 ] && [ -z "$output" ]
}

@test "runs of other crystals or settings have no limit" {
  phonon-import -q "$EXAMPLES/silicon" --isotopes none | scatter-diag -q --mesh 7 -o pure.nc
  scatter-diag -q "$SI.nc" --mesh 7 --smearing 20cm-1 -o wide.nc
  scatter-diag -q "$SI.nc" --mesh 7 --rate-formula 1e9 -o doped.nc
  refuses 1 "different crystals.*isotopes" visc-coeffs --extrapolate pure.nc "${SI}9.nc" "${SI}11.nc"
  refuses 1 "smearings" visc-coeffs --extrapolate wide.nc "${SI}9.nc" "${SI}11.nc"
  refuses 1 "added rates" visc-coeffs --extrapolate doped.nc "${SI}9.nc" "${SI}11.nc"
  visc-coeffs "${SI}13.nc" -T 250,300 | visc-coeffs -o between.nc
  refuses 1 "between.nc has interpolated" visc-coeffs --extrapolate between.nc "${SI}9.nc" "${SI}11.nc"
  visc-coeffs "${SI}13.nc" -T 300 -o chosen.nc
  visc-coeffs --extrapolate chosen.nc "${SI}9.nc" "${SI}11.nc" -o limit.nc
  refuses 2 "three or more" visc-coeffs --extrapolate "${SI}9.nc" "${SI}11.nc"
  refuses 2 "need --extrapolate" visc-coeffs "${SI}9.nc" "${SI}11.nc"
}

@test "the viscosity of a free layer has no limit" {
  need_reference_data
  phonon-import -q "$REFERENCE_DATA/graphene-d3q" --thickness 0.335nm -o layer.nc
  for mesh in 15 21 31; do scatter-diag -q layer.nc --mesh $mesh,$mesh,1 -T 100 -o r$mesh.nc; done
  visc-coeffs --extrapolate r*.nc --csv > limit.csv 2> messages
  grep -q "viscosity xxxx.*does not converge" messages
  [ -z "$(column mu_iiii_Pa_s < limit.csv)" ] && [ -n "$(column C_pg_per_um_ns2_K < limit.csv)" ]
}

@test "a thinned run is within its estimate of the whole one, on one rank or two" {
  options=(--mesh 13 -T "200,300" --thin 300 --seed 7 --threads 1)
  scatter-diag "$SI.nc" "${options[@]}" -o thin.nc 2> messages
  [ "$(sed -n 's/.*list has \([0-9]*\).*/\1/p' messages)" -le $((300 * 6 * 84 * 101 / 100)) ]
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 mpirun --oversubscribe -n 2 \
    "$BUILD/tests/mpi/scatter-diag" -q "$SI.nc" "${options[@]}" --rate-formula 1e-3 -o ranks.nc
  for run in thin.nc ranks.nc "${SI}13.nc"; do visc-coeffs "$run" -o "c_${run##*/}"; done
  for name in conductivity viscosity momentum_dissipation; do
    near "$(first c_thin.nc $name)" "$(first c_si13.nc $name)" 0.015
    near "$(first c_thin.nc $name)" "$(first c_si13.nc $name)" 2 "$(first c_thin.nc ${name}_sampling_error)"
    near "$(first c_ranks.nc $name)" "$(first c_thin.nc $name)" 1e-7
  done
}

@test "a job that is too large names --thin, and then fits" {
  refuses 1 "With --thin 300 it would need" scatter-diag "$SI.nc" --mesh 81 --memory 8GB
  scatter-diag "$SI.nc" --mesh 81 --memory 8GB --thin 300 --dry-run
  refuses 2 "needs --thin" scatter-diag "$SI.nc" --seed 2
}

@test "the mesh is automatic unless it is given" {
  scatter-diag "$SI.nc" --dry-run | grep -q '^mesh  *19,19,19,'
  scatter-diag "$SI.nc" --mesh auto --refine 2 --dry-run | grep -q '^mesh  *3[79],3[79],3[79],'
  refuses 2 "needs --mesh auto" scatter-diag "$SI.nc" --mesh 9 --refine 2
}

@test "FourPhonon's rates give its conductivity, and shorten the slow relaxon of BAs" {
  need_reference_data
  phonon-import -q "$REFERENCE_DATA/bas-shengbte" -o bas.nc
  scatter-diag -q bas.nc --mesh 16 --rates "$REFERENCE_DATA/bas-fourphonon" 2> messages | visc-coeffs -o four.nc
  near "$(first four.nc conductivity_sma)" 838.94 0.05
  near "$(first four.nc conductivity)" 1221.9 0.10
  run ! grep -q "slow relaxon" messages
  scatter-diag -q bas.nc --mesh 15 --rates "$REFERENCE_DATA/bas-fourphonon/T300K" | visc-coeffs -o other.nc
  near "$(first other.nc conductivity)" 1221.9 0.10
  scatter-diag -q bas.nc --mesh 11 -o three.nc 2> messages
  grep -q "one slow relaxon" messages
  cp -r --no-preserve=mode "$REFERENCE_DATA/bas-fourphonon" holes
  sed -i -E '400,$ s/[^ ]+ *$/0/' holes/T300K/BTE.w_4ph
  scatter-diag bas.nc --mesh 7 --rates holes --dry-run 2>&1 | grep "warning: 474 of the 870 rates"
  refuses 1 "not at 200 K" scatter-diag -q bas.nc --mesh 7 -T 200 --rates "$REFERENCE_DATA/bas-fourphonon"
  refuses 1 "another crystal" scatter-diag -q "$SI.nc" --mesh 7 --rates "$REFERENCE_DATA/bas-fourphonon"
}

@test "a constant added rate adds itself to D, and a bad formula is refused" {
  scatter-diag -q "$SI.nc" --mesh 9 --rate-formula 'T * 1e8' -o added.nc
  near "$(value added.nc linewidth_extra | tail -n 1)" 3e10 1e-12
  near "$(first added.nc momentum_dissipation)" "$(first "${SI}9.nc" momentum_dissipation | awk '{ printf "%.12g", $1 + 3e10 }')" 1e-9
  refuses 2 "no formula in omega, v, T" scatter-diag "$SI.nc" --rate-formula 'w^4'
  refuses 1 "no BTE.qpoints" scatter-diag "$SI.nc" --rates .
}

@test "a run is kept when the advice about long waves cannot be given" {
  # Both rates are sound for every mode of the mesh, but not for longer waves.
  for rate in '1e9*log(omega/1e12)' '1e3*sqrt(omega-2e12)'; do
    scatter-diag -q "$SI.nc" --mesh 7 --rate-formula "$rate" -o kept.nc 2> messages
    grep -q "cannot tell whether this mesh misses long waves: --rate-formula gives" messages
    visc-coeffs kept.nc -o c.nc
    near "$(first c.nc conductivity)" 75 0.2
    rm kept.nc
  done
  refuses 1 "rate must be" scatter-diag -q "$SI.nc" --mesh 7 --rate-formula '1e9*log(omega/5e13)'
}

@test "each accumulation that is printed ends at its total, and can be drawn" {
  visc-coeffs "${SI}9.nc" -o total.nc
  for against in frequency mean-free-path; do
    visc-coeffs "${SI}9.nc" --accumulate $against -T 300 > sums.csv
    for pair in kappa_xx_W_per_mK=conductivity kappa_SMA_xx_W_per_mK=conductivity_sma mu_xxxx_Pa_s=viscosity \
      mu_SMA_xxxx_Pa_s=viscosity_sma; do
      near "$(column "${pair%=*}" < sums.csv | tail -n 1)" "$(first total.nc "${pair#*=}")" 1e-8
    done
  done
  vhe-plot "${SI}9.nc" --figure accumulation -o sums.svg
  grep -q "mean free path" sums.svg
  refuses 1 "no relaxons at 250 K" visc-coeffs "${SI}9.nc" --accumulate frequency -T 250
}

@test "the rows of the modes, and those of the bands, add up to the totals" {
  sum() { column "$1" | awk '{ sum += $1 } END { printf "%.12g", sum }'; }
  phonon-import -q "$EXAMPLES/graphite-model" | scatter-diag -q --mesh 6,6,4 -T 200,300 --rate-formula 1e9 -o graphite.nc
  visc-coeffs graphite.nc -o total.nc
  visc-coeffs graphite.nc --modes -T 300 > modes.csv
  near "$(sum kappa_xx_W_per_mK < modes.csv)" "$(first total.nc conductivity)" 1e-7
  near "$(sum kappa_yy_W_per_mK < modes.csv)" "$(first total.nc conductivity)" 1e-7
  near "$(sum kappa_zz_W_per_mK < modes.csv)" "$(value total.nc conductivity | tail -n 1)" 1e-7
  near "$(sum kappa_SMA_xx_W_per_mK < modes.csv)" "$(first total.nc conductivity_sma)" 1e-8
  near "$(sum specific_heat_J_per_m3K < modes.csv)" "$(first total.nc specific_heat)" 1e-8
  near "$(sum weight < modes.csv)" "$(awk 'BEGIN { printf "%.12g", 12 - 3 / 144 }')" 1e-8
  [ "$(column rate_added_per_s < modes.csv | sort -u)" = 1000000000 ]
  [ "$(visc-coeffs graphite.nc --modes | wc -l)" -eq $((2 * $(wc -l < modes.csv) - 1)) ]

  visc-coeffs graphite.nc --accumulate frequency --by-band -T 300 > bands.csv
  for band in 1 12; do
    near "$(awk -F, -v band=$band 'NR == 1 || $2 == band' bands.csv | column kappa_xx_W_per_mK | tail -n 1)" \
      "$(awk -F, -v band=$band 'NR == 1 || $5 == band' modes.csv | sum kappa_xx_W_per_mK)" 1e-7
  done
  refuses 2 "needs --accumulate" visc-coeffs graphite.nc --by-band
  refuses 1 "relaxons" visc-coeffs total.nc --modes
}

@test "a list of sizes gives what each size gives alone" {
  visc-coeffs --published graphite -T 70,100 --size 1um,10um -o both.nc --csv > both.csv
  visc-coeffs --published graphite -T 70,100 --size 10um -o one.nc
  near "$(value both.nc conductivity_effective temperature,0 size,1 i,0 j,0)" 2721.34 1e-5
  near "$(value both.nc viscosity_effective temperature,1 size,1 | head -n 1)" "$(first one.nc viscosity_effective)" 1e-12
  [ "$(column size_m < both.csv | paste -sd ' ')" = "1e-06 1e-05 1e-06 1e-05" ]
  visc-coeffs --table both.csv -o again.nc
}

@test "MESH = auto climbs to its tolerance, and the report shows the ladder" {
  export VISCOHEAT_BIN=$BUILD/bin
  printf '%s\n' "SOURCE = $EXAMPLES/diamond" "MESH = auto" "TEMPERATURES = 300,400" "include $ROOT/pipelines/crystal.mk" > Makefile
  make -s -j2 MESH_TOLERANCE=0.08 2> messages
  run ! grep -q "ladder: warning" messages
  [ "$(column mesh < out/ladder.csv | head -n 5 | paste -sd ' ')" = "13x13x13 17x17x17 19x19x19 limit uncertainty" ]
  grep -q '<td>19x19x19</td>' out/report.html
  near "$(value out/coefficients.nc conductivity_uncertainty | head -n 1)" 0 0.08 2500
  make -q MESH_TOLERANCE=0.08
  make -s out/relaxons.nc MESH_TOLERANCE=0.001 MESH_SECONDS=0 TEMPERATURES=300 2> messages
  grep -q "more than the 0 s" messages
  make clean
  [ ! -e out ]
}
