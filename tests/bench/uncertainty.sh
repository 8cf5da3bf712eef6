# Whether the uncertainties of --accuracy are honest: six seeds beside one run that is far more accurate. And whether
# --dry-run foretells the first of them. CRYSTALS may name some of the folders, and four-phonons.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"
# A folder, the accuracy of the fine run, and those of the seeds, in percent. Crystals that take long get coarser ones.
jobs=("$EXAMPLES"/{silicon,diamond}:1:4+40 "$EXAMPLES/graphite:3:8+40")
[ ! -d "${REFERENCE_DATA:-}" ] ||
  jobs+=("$REFERENCE_DATA"/{gaas-shengbte,nacl-forces}:1:4+40 "$REFERENCE_DATA"/bas-shengbte:1.5:4+40 "$REFERENCE_DATA"/mgo-tdep:2:4+40
    "$REFERENCE_DATA/aln-phono3py:2:8+40")

coverage() {
  awk -F, '
    FNR == 1 { for (n = 1; n <= NF; n++) place[$n] = n; next }
    { for (name in place) {
        if (name !~ /^(kappa_P|kappa_SMA|kappa_C|mu_(iiii|ijij|zzzz|xzxz|zxzx)|D_U)/ || !(("uncertainty_" name) in place)) continue
        error = $place["uncertainty_" name]
        if (NR == FNR) { fine[FNR, name] = $place[name]; of_fine[FNR, name] = error; continue }
        deviation = ($place[name] - fine[FNR, name]) / sqrt(error ^ 2 + of_fine[FNR, name] ^ 2)
        all++; inside += deviation ^ 2 <= 4; sum += deviation } }
    END { printf "    %d of %d within twice their uncertainty; on average %+.2f uncertainties off\n", inside, all, sum / all }' "$@"
}

# check NAME FINE PERCENTS OPTION...: for crystal.nc.
check() {
  local run=(scatter-diag crystal.nc "${@:4}") percent seed foretold taken
  measure "$1 to $2%" "${run[@]}" --accuracy "$2%" --seed 100 -o r.nc
  visc-coeffs -q r.nc --csv > fine.csv 2> /dev/null
  for percent in ${3//+/ }; do
    measure "  the dry run for $percent%" "${run[@]}" --accuracy "$percent%" --dry-run
    foretold=$(sed -n 's/^points *about \([0-9]*\).*/\1/p' last.log) taken=
    for seed in 1 2 3 4 5 6; do
      measure "  the last seed" "${run[@]}" --accuracy "$percent%" --seed $seed -o r.nc > row.log
      taken+=" $(awk '/points with/ { points = $2 } END { print points }' last.log)"
      visc-coeffs -q r.nc --csv > "seed$seed.csv" 2> /dev/null
    done
    cat row.log
    echo "    $foretold points were foretold, and the seeds took$taken"
    coverage fine.csv seed?.csv
  done
}

is_wanted() { [[ " ${CRYSTALS:-$1} " == *" $1 "* ]]; }

heading "κ, its single-mode value, κ_C, μ and D at 100 and 300 K, with a free path of 10 µm"
for job in "${jobs[@]}"; do
  IFS=: read -r source fine percents <<< "$job"
  is_wanted "${source##*/}" || continue
  phonon-import -q "$source" -o crystal.nc 2> /dev/null
  check "${source##*/}" "$fine" "$percents" -T 100,300 --rate-formula v/1e-5
done

if is_wanted four-phonons; then
  heading "The same with four phonons"
  phonon-import -q "$EXAMPLES/silicon" -o crystal.nc
  check "silicon at 1000 K" 1 4+40 -T 1000 --four-phonons --rate-formula v/1e-5
  "$BUILD/bench/layered" crystal.nc
  # Four phonons rule this one, and nearly keep the number of phonons. Only small grains give its μ a limit in reach.
  check "layers of springs at 300 K, in grains of 30 nm" 3 8+40 -T 300 --four-phonons --rate-formula v/3e-8
fi
