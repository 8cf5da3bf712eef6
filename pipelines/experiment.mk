# Silicon beside three measurements: a rod, films and nanowires. Only the rod's diameter is chosen, to match at 5 K.
VISCOHEAT_HOME := $(shell f='$(subst ','\'',$(MAKEFILE_LIST))'; for _ in $$f; do [ -f "$$f" ] || f=$$(printf %s "$$f" | cut -d' ' -f2-); done; realpath -s "$$(dirname "$$f")/..")
include $(subst $() ,\ ,$(VISCOHEAT_HOME))/pipelines/common.mk

ACCURACY ?= 2%
TOLERANCE ?= 0.01
# That of the measurement nearest to 5 K.
matched_temperature := 4.9511
wire_temperatures := 40,65,100,170,300,320
temperatures := 1.6,3,$(matched_temperature),8,13,20,28,$(wire_temperatures),550,1000

# Each tool uses every core.
.NOTPARALLEL:
samples := rod films wires
all: $(OUT)/experiment.png $(samples:%=$(OUT)/%-distances.csv)

measured = $(call quoted,$(VISCOHEAT_HOME)/examples/silicon/measured/$(1).csv)

import = $(PHONON_IMPORT) $(call quoted,$(VISCOHEAT_HOME)/examples/silicon) --title silicon
sources = $(call source_state,$(call quoted,$(VISCOHEAT_HOME)/examples/silicon))
$(eval $(call step,crystal.nc,,import,sources))
# The bulk of a crystal at 2 K is out of reach, so no free path may pass a metre. That is far beyond any of the samples.
scatter = $(SCATTER_DIAG) $(OUT)/crystal.nc --accuracy $(ACCURACY) -T $(temperatures) --rate-formula 'v / 1' --boltzmann
$(eval $(call step,relaxons.nc,$(OUT)/crystal.nc,scatter))

solve = $(BTE_SOLVE) $(OUT)/relaxons.nc --tolerance $(TOLERANCE)
trials = $(solve) --wire 2mm,3mm,4.5mm -T $(matched_temperature) --csv
$(eval $(call table,trials,$(OUT)/relaxons.nc,trials))
diameter = awk -f $(call script,columns.awk) -f $(call script,diameter.awk) $(call measured,rod) $(OUT)/trials.csv
$(eval $(call table,diameter,$(OUT)/trials.csv,diameter))

rod = $(solve) --wire "$$(tail -n 1 $(OUT)/diameter.csv)m"
films = $(solve) --ribbon 10nm:2um:9log --normal 0,0,1 -T 300
wires = $(solve) --wire 22nm,37nm,56nm,115nm -T $(wire_temperatures)
$(OUT)/rod.nc: $(OUT)/diameter.csv

# A table is the pipeline's own if the result beside it is. Folders from earlier releases have no record of that.
$(foreach name,$(samples),$(if $(wildcard $(OUT)/.$(name).nc.command),$(file >>$(OUT)/.$(name).csv.command)))

define sample_steps
$(1)_with_table = $$(vh_keeper) claim $$(OUT)/$(1).csv && $$($(1)) --csv > $$(OUT)/$(1).csv
$$(eval $$(call step,$(1).nc,$$(OUT)/relaxons.nc,$(1)_with_table))
$(1)_distances = $$(VHE_PLOT) $$(OUT)/$(1).nc --measured $$(call measured,$(1)) --csv
$$(eval $$(call table,$(1)-distances,$$(OUT)/$(1).nc,$(1)_distances))
endef
$(foreach sample,$(samples),$(eval $(call sample_steps,$(sample))))

plot_options = --separate --title 'Silicon beside measurements' \
  $(foreach sample,$(samples),--label $(sample) --measured $(call measured,$(sample)))
$(eval $(call figure,experiment,$(samples:%=%.nc),$$(plot_options)))

.PHONY: clean-tables
clean-tables:
	@for name in $(samples); do [ ! -e $(OUT)/.$$name.csv.command ] || rm -f $(OUT)/$$name.csv; done
