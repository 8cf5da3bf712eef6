# The conductivity from force constants, beside phono3py and ShengBTE where those are on PATH.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 RAYON_NUM_THREADS=1

if [ ! -d "${REFERENCE_DATA:-}" ]; then
  echo "Peers: skipped, since REFERENCE_DATA does not name the folder of their files."
  exit 0
fi

# ours FOLDER ISOTOPES MESH SMEARING: the whole chain, with its CPU time left in OURS.
ours() {
  cd "$(mktemp -d -p "$SCRATCH")" && cp -rL --no-preserve=mode "$REFERENCE_DATA/$1"/. .
  measure "viscoheat: import, κ and μ" bash -o pipefail -c \
    "phonon-import -q --isotopes $2 | scatter-diag -q --mesh $3 --smearing $4 | visc-coeffs --csv > ours.csv"
  OURS=$CPU
  echo "    κ = $(tail -n 1 ours.csv | cut -d, -f2)"
}

# beside_phono3py MESH SMEARING_IN_THZ OPTIONS...
beside_phono3py() {
  command -v phono3py-load > /dev/null || { echo "  phono3py-load is not on PATH" && return; }
  measure "phono3py, direct solution: κ" \
    phono3py-load phono3py_disp.yaml --mesh "$1" --lbte --sigma "$2" --sigma-cutoff 4 --ts 300 "${@:3}"
  echo "    κ = $(awk '$1 == "300.0" { print $2; exit }' last.log), version $(awk '$1 == "version:" { print $2; exit }' phono3py.yaml)"
  ratio "phono3py / viscoheat" "$CPU" "$OURS"
}

heading "Silicon from phono3py, 19³, 2 cm⁻¹, 300 K, one thread"
ours silicon-phono3py natural 19 2cm-1
beside_phono3py "19 19 19" 0.0599585 --isotope

for mesh in 9,9,5 17,17,9; do
  heading "AlN from phono3py, $mesh, 10 cm⁻¹"
  ours aln-phono3py none "$mesh" 10cm-1
  beside_phono3py "${mesh//,/ }" 0.299792
done
phonon-import -q --isotopes none -o aln.nc
printf '  kernel on 19,19,11: ' && "$BUILD/bench/kernel_rate" aln.nc 19 19 11 5cm-1

heading "GaAs from ShengBTE, 12³, each code's own smearing"
ours gaas-shengbte natural 12 auto
if command -v ShengBTE > /dev/null; then
  sed -i 's/scalebroad=1.0/scalebroad=0.1/' CONTROL
  measure "ShengBTE, iterative, scalebroad 0.1: κ" ShengBTE
  echo "    κ = $(awk '{ print $2 + 0 }' BTE.KappaTensorVsT_CONV)"
  ratio "ShengBTE / viscoheat" "$CPU" "$OURS"
else
  echo "  ShengBTE is not on PATH"
fi
