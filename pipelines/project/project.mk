# The demo, paper, experiment, install and deb targets; part of the top-level Makefile, and not installed.

IN_PIPELINE = VISCOHEAT_BIN='$(abspath $(BUILD))/bin'

DEMO_TOOLS := phonon-import scatter-diag visc-coeffs fdn-map second-sound vhe-solve bte-solve vhe-plot

.PHONY: demo paper
demo: $(DEMO_TOOLS:%=$(BUILD)/bin/%) | have-plot ## take graphite from force constants to a device
	@$(MAKE) -C examples/graphite $(IN_PIPELINE) OUT=$(if $(filter /%,$(BUILD)),,../../)$(BUILD)/demo \
	  MESH= SMEARING= ACCURACY=8% RATE_FORMULA=v/1e-3 TEMPERATURES=50,70,100,140,200,300 \
	  SCATTER_OPTIONS='--boltzmann --components xy'
	@PATH='$(abspath $(BUILD))/bin':"$$PATH" pipelines/project/demo.sh $(BUILD)/demo
	@printf '\nThe device is in %s, a thermal grating in %s, and the rest in %s.\n' \
	  $(addprefix $(BUILD)/demo/,device.png grating.png report.html)

PAPER_OUT = $(BUILD)/paper$(if $(filter 1,$(QUICK)),-quick)
paper: $(TOOLS) | have-plot ## recompute the paper's tables and figures; QUICK=1 for coarse meshes
	@$(MAKE) -f pipelines/paper.mk $(IN_PIPELINE) OUT=$(PAPER_OUT)
	@echo 'The paper is in $(PAPER_OUT)/index.html.'

.PHONY: experiment
experiment: $(TOOLS) | have-plot ## set the example crystals beside measurements
	@$(MAKE) -f pipelines/experiment.mk $(IN_PIPELINE) OUT=$(BUILD)/experiment
	@echo 'The figures and the tables of distances are in $(BUILD)/experiment.'

# ---- Installing ---------------------------------------------------------------------------------------------------

PREFIX ?= /usr/local
INSTALLING = BUILD='$(BUILD)' PREFIX='$(PREFIX)' DESTDIR='$(DESTDIR)'

.PHONY: install uninstall deb
install: $(TOOLS) $(MAN_PAGES) ## install under PREFIX (default /usr/local), staged in DESTDIR
	@$(INSTALLING) pipelines/project/install.sh install

uninstall: ## remove what install put there
	@$(INSTALLING) pipelines/project/install.sh uninstall

deb: $(TOOLS) $(MAN_PAGES) | have-deb ## build a Debian package in build/
	@BUILD='$(BUILD)' VERSION=$(VERSION) pipelines/project/deb.sh
