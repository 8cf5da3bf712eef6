# A hot spot in a block, with one relaxation time for each mode, beside GiftBTE where its BTE_CPU is on PATH. It must be a release
# that has three dimensions, such as 1.0.0-beta. Each row is followed by the heater's mean rise in temperature.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"
files=$ROOT/tests/bench/giftbte
export LC_ALL=C

heading "A hot spot in a block, with --single-mode: every core"
awk -f "$files/bands.awk" | ncgen -o modes.nc
for tolerance in 0.02 0.003; do
  measure "viscoheat to $tolerance" bte-solve modes.nc --single-mode --device "$files/device.toml" --tolerance "$tolerance" -o ours.nc
  ncdump -v average_temperature,estimated_error ours.nc |
    awk '$1 == "average_temperature" { rise = $3 - 300 } $1 == "estimated_error" { error = $3 } END { print "    " rise " K, estimated error " error }'
done

command -v BTE_CPU > /dev/null || { echo "  BTE_CPU is not on PATH" && exit 0; }
mkdir input
awk -v form=table -f "$files/bands.awk" > input/bands.dat
printf '%s\n' State= Steady Order= 2 IterativeScheme= Synthetic MatrixSolver= LU MaxNumIter= 100000 \
  ResidualTemp= 1e-5 ResidualFlux= 1e-2 > input/CONTROL
printf '%s\n' GeometryDimension: 3 ScaleX: 1e-9 ScaleY: 1e-9 ScaleZ: 1e-9 BCFile: input/walls.dat MeshType: MSH \
  MeshFile: input/bricks.msh HeatType: REGION HeatFile: input/heat.dat > input/GEOMETRY
printf '%s\n' '2 #' '' 'index type value' '1 1 0' '2 3 0' > input/walls.dat
printf '%s\n' '2 #' '1 0' '2 2e18' > input/heat.dat
# Each is the bricks along the heater, and the angles along each edge of an octant.
for fineness in 2,2 2,4 3,2 4,2; do
  awk -v n="${fineness%,*}" -f "$files/bricks.awk" > input/bricks.msh
  printf '%s\n' MaterialNumber= 1 BandNumber= 8 'MaterialFile 1= DATABASE' input/bands.dat '' GeometryMaterialType= '1 1' '2 1' '' \
    MaterialDimension= 3 Ntheta= "${fineness#*,}" Nphi= "${fineness#*,}" > input/PHONON
  measure "GiftBTE, $fineness" mpirun --allow-run-as-root -np "$(nproc)" --oversubscribe BTE_CPU
  awk '$1 < 1e-8 && $2 < 1e-8 && $3 < 1e-8 { sum += $4; count++ } END { print "    " sum / count " K, " NR " cells" }' Temperature.dat
done
