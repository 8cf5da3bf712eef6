# Bash completion for viscoheat's tools. The options come from each tool's own --help.
# shellcheck shell=bash

_viscoheat() {
  local words
  case $3 in
    --asr) words="simple full rotational all none" ;;
    --isotopes) words="natural none source" ;;
    --components) words="kappa mu D xy" ;;
    --conductivity) words="total diffusive" ;;
    --mesh | --smearing | --primitive | --supercell | --count) words="auto" ;;
    --published) words="graphite diamond silicon" ;;
    --example) words="silicon diamond graphite graphite-model boron-arsenide" ;;
    --accumulate) words="frequency mean-free-path" ;;
    --length-unit) words="angstrom bohr" ;;
    --symmetry) words="auto structure constants" ;;
    --laws) words="boltzmann kinetic viscous diffusive fourier" ;;
    --solver) words="iterative dense" ;;
    *) [[ $2 == -* ]] && words=$("$1" --help | sed -n '/^Options/,/^Example/p' | grep -oE -- '--[a-z][a-z0-9-]*' | sort -u) ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "${words:-}" -- "$2")
}

complete -o default -F _viscoheat phonon-displace phonon-import scatter-diag visc-coeffs fdn-map second-sound vhe-solve bte-solve pump-probe vhe-plot
