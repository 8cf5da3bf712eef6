# A clean build, without ccache. BASELINE=REVISION builds that revision beside it.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"
unset MAKEFLAGS MAKELEVEL MFLAGS

heading "A clean build; the peak is that of the largest compile"
measure "make" make -C "$ROOT" BUILD="$SCRATCH/build" CCACHE=
if [ -n "${BASELINE:-}" ]; then
  ours=$CPU
  mkdir baseline && git -C "$ROOT" archive "$BASELINE" | tar -x -C baseline
  measure "make at $BASELINE" make -C baseline CCACHE=
  ratio "CPU time, now over then" "$ours" "$CPU"
fi
