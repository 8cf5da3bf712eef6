# The values of --accuracy beside those of a separate program, whose table REFERENCE_DATA holds in its README.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"

if [ ! -f "${REFERENCE_DATA:-}/README.md" ]; then
  echo "Converged values: skipped, since REFERENCE_DATA does not name the folder that has them."
  exit 0
fi

# cells HEADER: the body of the first table under "Without a mesh" whose header matches, with bars between its cells.
cells() {
  awk -F ' *\\| *' -v header="$1" '/^## / { inside = $0 == "## Without a mesh" }
    inside && $0 ~ header { table = 1; next }
    table && NF < 2 { exit }
    table && $2 !~ /^-/ && $3 != "was" { if ($2 != "") first = $2; printf "%s", first
      for (n = 3; n < NF; n++) { gsub(/,| \(.*/, "", $n); printf "|%s", $n }; print "" }' "$REFERENCE_DATA/README.md"
}

# beside LABEL COLUMN EXPECTED...: the column of the table on standard input, row by row.
beside() {
  awk -v label="$1" -v name="$2" -v expected="${*:3}" -f "$ROOT/pipelines/scripts/columns.awk" -f <(printf %s '{
    split(expected, values, " "); theirs = values[++row]
    printf "  %-28s %4g K %11.5g %11.5g %+7.1f%%\n", label, cell("T_K"), cell(name), theirs, 100 * (cell(name) / theirs - 1) }')
}

# row COLUMN VARIANCE CRYSTAL PATH VALUE...: the values are for 300, 100, 50, 20, 10 and 5 K, or empty.
row() {
  local known=(300 100 50 20 10 5) given=("${@:5}") temperatures="" values=() rate=() accuracy=1% n
  for n in "${!given[@]}"; do
    [ -z "${given[n]}" ] || { temperatures+=,${known[n]} && values=("${given[n]}" "${values[@]}"); }
  done
  [ "$4" = none ] || rate=(--rate-formula "v/$(sed 's/ mm/e-3/; s/ µm/e-6/' <<< "$4")")
  [ "$2" != 0 ] || accuracy=3% # without isotopes, a finer one takes long in cold diamond
  [ "$3" != graphite ] || accuracy=4%
  phonon-import -q "$EXAMPLES/${3/graphite/graphite-model}" --mass-variance "$2" | scatter-diag -q --accuracy $accuracy -T "${temperatures#,}" "${rate[@]}" |
    visc-coeffs -q --csv | beside "$3, $4" "$1" "${values[@]}"
}

printf '\nκ in W/(m K): ours, theirs and the difference\n'
cells '50 K' | while IFS='|' read -ra words; do
  row kappa_P_W_per_mK "$([ "${words[0]}" = silicon ] && echo 2.007e-4 || echo 7.4e-5)" "${words[@]}"
done
printf '\nμ xyxy in Pa s, without isotopes\n'
cells 'L . 300 K . 100 K .$' | while IFS='|' read -ra words; do row mu_ijij_Pa_s 0 "${words[@]}"; done

printf '\nκ of silicon along a film\n'
phonon-import -q "$EXAMPLES/silicon" --mass-variance 2.007e-4 | scatter-diag -q --accuracy 1% -T 100,300 --boltzmann -o r.nc
cells '^. sample' | grep '^film' | while IFS='|' read -r sample warm cold _; do
  size=${sample#film of }
  bte-solve -q r.nc --ribbon "${size// /}" --csv | beside "$sample" effective_conductivity_W_per_mK "$cold" "$warm"
done
