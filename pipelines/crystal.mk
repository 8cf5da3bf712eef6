# From the folder of a force-constant run to a report. man viscoheat-pipelines lists the variables.
VISCOHEAT_HOME := $(abspath $(dir $(lastword $(MAKEFILE_LIST)))..)
include $(subst $() ,\ ,$(VISCOHEAT_HOME))/pipelines/common.mk

SOURCE ?= .
SMEARING ?= auto
TEMPERATURES ?= 50,70,100,150,200,300,400,600
SOLVER ?= iterative
ifndef MESH
$(error Set MESH, such as MESH = 19, before the include)
endif

# The names, sizes and times of the files that phonon-import may read.
source_patterns := *.hdf5* *.yaml* *.fc* *.ifc* *mat[23]r* force_constants* control* born* poscar*
source_files := $(shell find -L $(call quoted,$(SOURCE)) -maxdepth 1 -type f \
  \( $(foreach pattern,$(source_patterns),-iname '$(pattern)' -o) -false \) -printf '%f:%s:%T@\n' | sort)

import = $(PHONON_IMPORT) $(call quoted,$(SOURCE)) $(call option,--title,$(TITLE)) $(IMPORT_OPTIONS)
$(eval $(call step,crystal.nc,$(IMPORT_FILES),import,source_files))

scatter = $(SCATTER_DIAG) $(OUT)/crystal.nc --mesh $(MESH) --smearing $(SMEARING) -T $(TEMPERATURES) \
  --solver $(SOLVER) $(call option,--cache,$(CACHE)) $(SCATTER_OPTIONS)
$(eval $(call step,relaxons.nc,$(OUT)/crystal.nc,scatter))

coefficients = $(VISC_COEFFS) $(OUT)/relaxons.nc
$(eval $(call step,coefficients.nc,$(OUT)/relaxons.nc $(wildcard $(firstword $(VISC_COEFFS))),coefficients))

deviation = $(FDN_MAP) $(OUT)/coefficients.nc $(call option,--lengths,$(LENGTHS)) \
  $(call option,--grain-size,$(GRAIN_SIZE)) $(FDN_OPTIONS)
$(eval $(call step,fdn.nc,$(OUT)/coefficients.nc,deviation))

sound = $(SECOND_SOUND) $(OUT)/coefficients.nc $(call option,--periods,$(PERIODS)) $(call option,--size,$(GRAIN_SIZE))
$(eval $(call step,second-sound.nc,$(OUT)/coefficients.nc,sound))

$(eval $(call figure,dispersion,crystal.nc))
$(eval $(call figure,linewidths,relaxons.nc,--figure linewidths))
$(eval $(call figure,coefficients,coefficients.nc,$$(call option,--size,$$(GRAIN_SIZE))))
$(eval $(call figure,fdn,fdn.nc))
$(eval $(call figure,second-sound,second-sound.nc))

coefficient_table = visc-coeffs $(OUT)/coefficients.nc --csv
$(eval $(call table,coefficients,$(OUT)/coefficients.nc,coefficient_table))

report = $(call script,report.sh) $(call quoted,$(or $(TITLE),Viscous heat flow)) \
  'The mesh is $(MESH), and the smearing $(SMEARING). Check with a denser mesh that the results have converged.' \
  $(OUT)/dispersion.png 'Phonon dispersion' \
  $(OUT)/linewidths.png 'Scattering rates' \
  $(OUT)/coefficients.png 'Conductivity, viscosity and the other coefficients' \
  $(OUT)/fdn.png 'Where Fourier’s law fails' \
  $(OUT)/second-sound.png 'Second sound' \
  $(OUT)/coefficients.csv 'Bulk coefficients'
$(eval $(call step,report.html,$(filter $(OUT)/%,$(report)),report))

all: $(OUT)/report.html

# ---- make convergence: a rung for each mesh and smearing ----------------------------------------------------------

MESHES ?= $(MESH)
SMEARINGS ?= $(SMEARING)
LADDER_TEMPERATURES ?= 300
comma := ,
rungs := $(foreach smearing,$(SMEARINGS),$(foreach mesh,$(subst $(comma),x,$(MESHES)),rung_$(mesh)_$(smearing)))

define rung
$(1) = $$(SCATTER_DIAG) $$(OUT)/crystal.nc --mesh $(subst x,$(comma),$(word 2,$(subst _, ,$(1)))) \
  --smearing $(word 3,$(subst _, ,$(1))) -T $$(LADDER_TEMPERATURES) | visc-coeffs --csv
$$(eval $$(call table,$(1),$$(OUT)/crystal.nc,$(1)))
endef
$(foreach name,$(rungs),$(eval $(call rung,$(name))))

ladder = awk -f $(call script,columns.awk) -f $(call script,convergence.awk) $(rungs:%=$(OUT)/%.csv)
$(eval $(call table,convergence,$(rungs:%=$(OUT)/%.csv),ladder))

.PHONY: convergence
convergence: $(OUT)/convergence.csv
	@awk -f $(call script,align.awk) $<
