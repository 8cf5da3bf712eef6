# From a structure to crystal.nc, by Quantum ESPRESSO. man viscoheat-pipelines lists the variables.
VISCOHEAT_HOME := $(shell f='$(subst ','\'',$(MAKEFILE_LIST))'; for _ in $$f; do [ -f "$$f" ] || f=$$(printf %s "$$f" | cut -d' ' -f2-); done; realpath -s "$$(dirname "$$f")/..")
include $(subst $() ,\ ,$(VISCOHEAT_HOME))/pipelines/common.mk

STRUCTURE ?= structure.in
TEMPLATE ?= $(STRUCTURE)
CELL_TEMPLATE ?= $(TEMPLATE)
QMESH ?= 4,4,4
PHONON_DISPLACE ?= phonon-displace
PW ?= pw.x
PH ?= ph.x
Q2R ?= q2r.x
# They only say how a run is started, so no result depends on them.
export RUN PW PH Q2R

# The runs are a Make of their own, since only their inputs tell how many there are. `make clean` spares them.
vh_runs := $(OUT)/espresso
vh_espresso = $(call script,espresso.sh)
vh_displace = $(PHONON_DISPLACE) $(call vh_argument,STRUCTURE)
$(vh_runs)/finished: private .SHELLFLAGS = $(vh_sharing)
$(vh_runs)/finished: FORCE
	@$(vh_espresso) cells $(vh_runs) $(vh_displace) $(call vh_argument,CELL_TEMPLATE,--template) \
	  $(call option,--cutoff,$(CUTOFF)) $(call option,--cutoff4,$(CUTOFF4)) $(DISPLACE_OPTIONS)
	@$(vh_espresso) wavevectors $(vh_runs) $(call quoted,$(QMESH)) $(call quoted,$(PH_OPTIONS)) \
	  $(vh_displace) $(call vh_argument,TEMPLATE,--template)
	@$(MAKE) --no-print-directory -f $(call script,espresso_runs.mk) RUNS=$(vh_runs) ESPRESSO=$(call quoted,$(vh_espresso))

vh_fit = $(PHONON_IMPORT) --fc2 $(vh_runs)/harmonic.fc --forces $$(cat $(vh_runs)/finished) $(call option,--cutoff,$(CUTOFF)) \
  $(call option,--cutoff4,$(CUTOFF4)) $(call option,--title,$(TITLE)) $(IMPORT_OPTIONS)
$(eval $(call step,crystal.nc,$(vh_runs)/finished,vh_fit))
all: $(OUT)/crystal.nc
# crystal.mk may follow, and then goes on from this crystal.
vh_has_crystal := yes
