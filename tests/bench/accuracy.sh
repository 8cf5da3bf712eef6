# scatter-diag --accuracy: its time and memory, beside --boltzmann and beside a mesh.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"
for crystal in silicon graphite; do phonon-import -q "$EXAMPLES/$crystal" -o "$crystal.nc"; done
"$BUILD/bench/alloy" silicon.nc 5 1 1 large.nc
from_5=5,7,10,20,30,50,70,100,200,300,500,1000
from_20=20,30,40,50,70,100,150,200,300,400,600,1000

# sweep CRYSTAL ACCURACY TEMPERATURES [OPTION]
sweep() {
  measure "$1 to $2 ${4:-}" scatter-diag "$1.nc" --accuracy "$2" -T "$3" --rate-formula v/4e-3 --threads 2 "${@:4}" -o r.nc
  grep points last.log | tail -n 1 | sed 's/^scatter-diag:/   /'
}

kappa() { visc-coeffs -q r.nc --csv | tail -n 1 | cut -d, -f2; }

heading "12 temperatures up to 1000 K, a free path of 4 mm, two threads"
sweep silicon 2% $from_5
plain=$WALL
sweep silicon 2% $from_5 --boltzmann
ratio "with --boltzmann, over without" "$WALL" "$plain"
sweep silicon 2% $from_5 --four-phonons
ratio "with --four-phonons, over without" "$WALL" "$plain"
sweep silicon 1% $from_5
sweep graphite 3% $from_20
sweep graphite 3% $from_20 --components=xy
if [ -d "${REFERENCE_DATA:-}" ]; then
  phonon-import -q "$REFERENCE_DATA/aln-phono3py" -o AlN.nc
  sweep AlN 3% $from_5
fi

heading "300 K, two threads"
measure "silicon repeated to 10 atoms with random masses, to 5%" scatter-diag large.nc --accuracy 5% --threads 2 -o r.nc
# Without walls, the longest waves alone leave about 1%.
measure "silicon to 1.5%" scatter-diag silicon.nc --accuracy 1.5% --seed 2 --threads 2 -o r.nc
truth=$(kappa)
measure "silicon to 3%" scatter-diag silicon.nc --accuracy 3% --threads 2 -o r.nc
sampled=$CPU
echo "    κ = $(kappa), and to 1.5% $truth"
for mesh in 19 27 35 45 55 61; do
  measure "the mesh $mesh³, with --thin 300" scatter-diag silicon.nc --mesh $mesh --thin 300 --threads 2 -o r.nc
  echo "    κ = $(kappa)"
  if awk -v kappa="$(kappa)" -v truth="$truth" 'BEGIN { exit !(kappa > 0.97 * truth) }'; then break; fi
done
ratio "the first mesh within 3%, or else the last, over --accuracy 3%" "$CPU" "$sampled"
