# From the folder of a force-constant run to a report. man viscoheat-pipelines lists the variables.
VISCOHEAT_HOME := $(shell f='$(subst ','\'',$(MAKEFILE_LIST))'; for _ in $$f; do [ -f "$$f" ] || f=$$(printf %s "$$f" | cut -d' ' -f2-); done; realpath -s "$$(dirname "$$f")/..")
include $(subst $() ,\ ,$(VISCOHEAT_HOME))/pipelines/common.mk

# No mesh is used unless something that is set needs one.
needs_mesh := $(strip $(MESH) $(SMEARING) $(MESH_TOLERANCE) $(MESH_SECONDS) $(filter-out iterative,$(SOLVER)) \
  $(filter --mesh% --refine% --smearing% --solver% --eigenvectors% --thin%,$(SCATTER_OPTIONS)))
asked_accuracy := $(strip $(ACCURACY))
ifneq ($(and $(asked_accuracy),$(needs_mesh)),)
$(error ACCURACY uses no mesh: leave out MESH, SMEARING, MESH_TOLERANCE, MESH_SECONDS and SOLVER, or set them empty)
endif

four_phonons := $(if $(filter 1 yes true on,$(FOUR_PHONONS)),--four-phonons)
ifneq ($(and $(four_phonons),$(needs_mesh)),)
$(error FOUR_PHONONS uses no mesh: leave out MESH, SMEARING, MESH_TOLERANCE, MESH_SECONDS and SOLVER, or set them empty)
endif

SOURCE ?= .
SMEARING ?= auto
TEMPERATURES ?= 50,70,100,150,200,300,400,600
SOLVER ?= iterative
MESH ?= auto
MESH_TOLERANCE ?= 0.05
MESH_SECONDS ?= 300

source_files = $(call source_state,$(vh_source) $(IMPORT_OPTIONS))
vh_source = $(or $(call vh_argument,SOURCE),.)
import = $(PHONON_IMPORT) $(vh_source) $(call option,--title,$(TITLE)) $(IMPORT_OPTIONS)
ifndef vh_has_crystal
$(eval $(call step,crystal.nc,$(IMPORT_FILES),import,source_files))
endif

# RATES may be a run's folder or that of one temperature in it, and may be written among the options.
vh_rates = $(or $(call vh_argument,RATES),$(patsubst --rates=%,%,$(filter --rates=%,$(subst --rates ,--rates=,$(strip $(SCATTER_OPTIONS))))))
find_rates = { find -L $(vh_rates) -maxdepth 2 -name 'BTE.w_4ph*'; find -L $(vh_rates) $(vh_rates)/.. -maxdepth 1 -name 'BTE.qpoints*'; } | sort
rate_files = $(if $(vh_rates),$(call state_of,$(find_rates)))

scatter_options = $(call vh_argument,RATES,--rates) $(call option,--rate-formula,$(RATE_FORMULA))$(if $(four_phonons), $(four_phonons)) $(SCATTER_OPTIONS)
chosen_mesh = $(or $(strip $(MESH)),auto)
chosen_smearing = $(or $(strip $(SMEARING)),auto)
# $(call scatter_with,SMEARING,TEMPERATURES): a run on a mesh that is still to be named.
scatter_with = $(SCATTER_DIAG) $(OUT)/crystal.nc --smearing $(1) -T $(2) --solver $(or $(SOLVER),iterative) $(scatter_options)
scatter_anywhere = $(call scatter_with,$(chosen_smearing),$(TEMPERATURES))
one_run = $(call vh_argument,CACHE,--cache) $(if $(with_boltzmann),--boltzmann)

# $(call by_ladder,TASK): the command that runs mesh after mesh.
by_ladder = $(call script,ladder.sh) $(1) $(OUT) $(call quoted,$(MESH_TOLERANCE)) $(call quoted,$(MESH_SECONDS)) $(scatter_anywhere)
climb = $(call by_ladder,climb)
best_coefficients = $(VISC_COEFFS) "$$($(call script,ladder.sh) best $(OUT))"

ifeq ($(chosen_mesh),auto)
top_rung := $(if $(needs_mesh),relaxons.nc,densest.nc)
limit = visc-coeffs --extrapolate $(OUT)/mesh_*x*x*.nc
$(eval $(call step,limit.nc,$(OUT)/$(top_rung),limit))
ladder_table = $(call script,ladder.sh) table $(OUT)
$(eval $(call table,ladder,$(OUT)/limit.nc,ladder_table))
# The Boltzmann equation has no limit to take, and gets a run of its own on the automatic mesh.
compact = $(scatter_anywhere) --boltzmann
$(eval $(call step,compact.nc,$(OUT)/crystal.nc,compact,rate_files))
endif

ifeq ($(needs_mesh),)
$(eval $(call step,densest.nc,$(OUT)/crystal.nc,climb,rate_files))
sample = $(SCATTER_DIAG) $(OUT)/crystal.nc --accuracy $(call quoted,$(or $(asked_accuracy),5%)) -T $(TEMPERATURES) \
  $(scatter_options) $(one_run)
# If nobody has asked for an accuracy or for four phonons, the meshes stand in where it cannot be had, as for a free layer.
scatter = $(sample) $(if $(asked_accuracy)$(four_phonons),,-o $(OUT)/relaxons.nc || $(call by_ladder,rescue) $(if $(with_boltzmann),--boltzmann))
coefficients = $(best_coefficients)
introduction = The last table gives each coefficient with its uncertainty. A table without uncertainties is from one \
  mesh, since the coefficients then have no limit.
else ifeq ($(chosen_mesh),auto)
scatter = $(climb)
$(OUT)/coefficients.nc: $(OUT)/limit.nc
coefficients = $(best_coefficients)
introduction = The coefficients are the limits from the meshes in the first table. If one there has no limit, all are \
  those of the densest mesh.
ladder_part = $(OUT)/ladder.csv 'The meshes, their limit and its uncertainty'
RELAXONS ?= $(OUT)/compact.nc
else
scatter = $(scatter_anywhere) --mesh $(chosen_mesh) $(one_run)
coefficients = $(VISC_COEFFS) $(OUT)/relaxons.nc
introduction = The mesh is $(chosen_mesh), and the smearing $(chosen_smearing). One mesh may be 20% or more from the limit, which \
  ACCURACY finds in place of MESH and SMEARING.
endif
RELAXONS ?= $(OUT)/relaxons.nc
$(eval $(call step,relaxons.nc,$(OUT)/crystal.nc,scatter,rate_files))
$(eval $(call step,coefficients.nc,$(OUT)/relaxons.nc,coefficients))

deviation = $(FDN_MAP) $(OUT)/coefficients.nc $(call option,--lengths,$(LENGTHS)) \
  $(call option,--grain-size,$(GRAIN_SIZE)) $(FDN_OPTIONS)
$(eval $(call step,fdn.nc,$(OUT)/coefficients.nc,deviation))

sound = $(SECOND_SOUND) $(OUT)/coefficients.nc $(call option,--periods,$(PERIODS)) $(call option,--size,$(GRAIN_SIZE)) \
  --conductivity $(or $(CONDUCTIVITY),total)
$(eval $(call step,second-sound.nc,$(OUT)/coefficients.nc,sound))

$(eval $(call figure,dispersion,crystal.nc))
$(eval $(call figure,linewidths,relaxons.nc,--figure linewidths))
$(eval $(call figure,accumulation,relaxons.nc,--figure accumulation))
$(eval $(call figure,coefficients,coefficients.nc,$$(call option,--size,$$(GRAIN_SIZE))))
$(eval $(call figure,fdn,fdn.nc))
$(eval $(call figure,second-sound,second-sound.nc))

coefficient_table = visc-coeffs $(OUT)/coefficients.nc --csv
$(eval $(call table,coefficients,$(OUT)/coefficients.nc,coefficient_table))

# ---- BOLTZMANN=1: gratings, ribbons and films by the Boltzmann equation -------------------------------------------

ifneq ($(with_boltzmann),)
exactly = $(BTE_SOLVE) $(call vh_argument,RELAXONS) $(call option,--grain-size,$(GRAIN_SIZE))
gratings = $(exactly) --grating $(or $(PERIODS),1um:100um:17log)
ribbons = $(exactly) --ribbon $(or $(SIZES),0.1um:1mm:17log)
films = $(exactly) --across $(or $(SIZES),0.1um:1mm:17log)
$(foreach sample,gratings ribbons films,$(eval $(call step,$(sample).nc,$(call vh_input,RELAXONS),$(sample))))

# $(call exact_figure,FILE,FIGURE,CAPTION): draws it, and gives its part of the report.
exact_figure = $(eval $(call figure,$(1)-$(2),$(1).nc,--figure $(2)))$(OUT)/$(1)-$(2).png '$(3)'
boltzmann_part := $(call exact_figure,gratings,signal,A thermal grating by the Boltzmann equation) \
  $(call exact_figure,gratings,window,The window of second sound) \
  $(call exact_figure,gratings,validity,Where the simpler laws hold for a grating) \
  $(call exact_figure,ribbons,conductivity,The conductivity of a ribbon) \
  $(call exact_figure,ribbons,profile,The heat flux across the width of a ribbon) \
  $(call exact_figure,ribbons,validity,Where the simpler laws hold for a ribbon) \
  $(call exact_figure,films,conductivity,The conductivity across a film) \
  $(call exact_figure,films,validity,Where the simpler laws hold for a film)
endif

# ---- The report ---------------------------------------------------------------------------------------------------

report = $(call script,report.sh) $(call quoted,$(or $(TITLE),Viscous heat flow)) \
  '$(introduction)' $(ladder_part) \
  $(OUT)/dispersion.png 'Phonon dispersion' \
  $(OUT)/linewidths.png 'Scattering rates' \
  $(OUT)/accumulation.png 'Which phonons carry the heat and the momentum' \
  $(OUT)/coefficients.png 'Conductivity, viscosity and the other coefficients' \
  $(OUT)/fdn.png 'Where Fourier’s law fails' \
  $(OUT)/second-sound.png 'Second sound' $(boltzmann_part) \
  $(OUT)/coefficients.csv 'Bulk coefficients'
$(eval $(call step,report.html,$(filter $(OUT)/%,$(report)),report))

all: $(OUT)/report.html

# ---- make convergence: a rung for each mesh and smearing ----------------------------------------------------------

MESHES ?= $(chosen_mesh)
SMEARINGS ?= $(chosen_smearing)
LADDER_TEMPERATURES ?= 300
comma := ,
rungs := $(foreach smearing,$(SMEARINGS),$(foreach mesh,$(subst $(comma),x,$(MESHES)),rung_$(mesh)_$(smearing)))

define rung
$(1) = $$(call scatter_with,$(word 3,$(subst _, ,$(1))),$$(LADDER_TEMPERATURES)) \
  --mesh $(subst x,$(comma),$(word 2,$(subst _, ,$(1))))
$(1)_table = visc-coeffs $$(OUT)/$(1).nc --csv
$$(eval $$(call step,$(1).nc,$$(OUT)/crystal.nc,$(1),rate_files))
$$(eval $$(call table,$(1),$$(OUT)/$(1).nc,$(1)_table))
endef
$(foreach name,$(rungs),$(eval $(call rung,$(name))))

ladder = awk -f $(call script,columns.awk) -f $(call script,convergence.awk) $(rungs:%=$(OUT)/%.csv)
$(eval $(call table,convergence,$(rungs:%=$(OUT)/%.csv),ladder))

.PHONY: convergence
convergence: $(OUT)/convergence.csv
	@awk -f $(call script,align.awk) $<
