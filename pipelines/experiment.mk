# The example crystals beside measurements: a rod, films and nanowires of silicon, diamond, graphite along and across
# its layers, and BAs. Only sizes are chosen: the rod's diameter, to match at 5 K, and a free path of 1 mm in the others.
VISCOHEAT_HOME := $(shell f='$(subst ','\'',$(MAKEFILE_LIST))'; for _ in $$f; do [ -f "$$f" ] || f=$$(printf %s "$$f" | cut -d' ' -f2-); done; realpath -s "$$(dirname "$$f")/..")
include $(subst $() ,\ ,$(VISCOHEAT_HOME))/pipelines/common.mk

ACCURACY ?= 2%
GRAPHITE_ACCURACY ?= 5%
ARSENIDE_ACCURACY ?= 5%
TOLERANCE ?= 0.01
# That of the measurement nearest to 5 K.
matched_temperature := 4.9511
wire_temperatures := 40,65,100,170,300,320
temperatures := 1.6,3,$(matched_temperature),8,13,20,28,$(wire_temperatures),550,1000

# Each tool uses every core.
.NOTPARALLEL:
samples := rod films wires
all: $(OUT)/experiment.png $(OUT)/crystals.png $(OUT)/across.png $(OUT)/arsenide.png $(OUT)/overview.png \
  $(patsubst %,$(OUT)/%-distances.csv,$(samples) diamond along across arsenide-three arsenide-four)

measured = $(call quoted,$(VISCOHEAT_HOME)/examples/silicon/measured/$(1).csv)

import = $(PHONON_IMPORT) $(call quoted,$(VISCOHEAT_HOME)/examples/silicon) --title silicon
sources = $(call source_state,$(call quoted,$(VISCOHEAT_HOME)/examples/silicon))
$(eval $(call step,crystal.nc,,import,sources))
# The bulk of a crystal at 2 K is out of reach, so no free path may pass a metre. That is far beyond any of the samples.
scatter = $(SCATTER_DIAG) $(OUT)/crystal.nc --accuracy $(ACCURACY) -T $(temperatures) --rate-formula 'v / 1' --boltzmann \
  --four-phonons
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

# ---- The others, in bulk. Graphite has no fourth order. -------------------------------------------------------------

diamond_options = --accuracy $(ACCURACY) -T 100,200,300,400 --four-phonons
graphite_options = --accuracy $(GRAPHITE_ACCURACY) -T 100,200,300,400,600,1000,2000
arsenide-three_options = --accuracy $(ARSENIDE_ACCURACY) -T 200,300,400,600
arsenide-four_options = $(arsenide-three_options) --four-phonons
example = $(call quoted,$(VISCOHEAT_HOME)/examples/$(1))

# $(call bulk_steps,NAME,FOLDER)
define bulk_steps
$(1)_import = $$(PHONON_IMPORT) $$(call example,$(2)) --title $(1)
$(1)_sources = $$(call source_state,$$(call example,$(2)))
$(1)_scatter = $$(SCATTER_DIAG) $$(OUT)/$(1)-crystal.nc $$($(1)_options) --components kappa --rate-formula 'v / 1e-3'
$(1)_coefficients = $$(VISC_COEFFS) $$(OUT)/$(1)-relaxons.nc
$$(eval $$(call step,$(1)-crystal.nc,,$(1)_import,$(1)_sources))
$$(eval $$(call step,$(1)-relaxons.nc,$$(OUT)/$(1)-crystal.nc,$(1)_scatter))
$$(eval $$(call step,$(1).nc,$$(OUT)/$(1)-relaxons.nc,$(1)_coefficients))
endef
$(foreach crystal,diamond graphite,$(eval $(call bulk_steps,$(crystal),$(crystal))))
$(foreach name,arsenide-three arsenide-four,$(eval $(call bulk_steps,$(name),boron-arsenide)))

beside_diamond = --measured $(call example,diamond/measured/bulk.csv)
beside_along = --measured $(call example,graphite/measured/along.csv)
beside_across = --figure off-plane --measured $(call example,graphite/measured/across.csv)
diamond_distances = $(VHE_PLOT) $(OUT)/diamond.nc $(beside_diamond) --csv
along_distances = $(VHE_PLOT) $(OUT)/graphite.nc $(beside_along) --csv
across_distances = $(VHE_PLOT) $(OUT)/graphite.nc $(beside_across) --csv
$(eval $(call table,diamond-distances,$(OUT)/diamond.nc,diamond_distances))
$(foreach way,along across,$(eval $(call table,$(way)-distances,$(OUT)/graphite.nc,$(way)_distances)))
$(eval $(call figure,crystals,diamond.nc graphite.nc,--separate $$(beside_diamond) $$(beside_along)))
$(eval $(call figure,across,graphite.nc,$$(beside_across)))

beside_arsenide = --measured $(call example,boron-arsenide/measured/bulk.csv)
three_distances = $(VHE_PLOT) $(OUT)/arsenide-three.nc $(beside_arsenide) --csv
four_distances = $(VHE_PLOT) $(OUT)/arsenide-four.nc $(beside_arsenide) --csv
$(foreach count,three four,$(eval $(call table,arsenide-$(count)-distances,$(OUT)/arsenide-$(count).nc,$(count)_distances)))
arsenide_labels = --title BAs --label 'three phonons' --label 'three and four'
$(eval $(call figure,arsenide,arsenide-three.nc arsenide-four.nc,$$(arsenide_labels) $$(beside_arsenide)))

# ---- All four in one picture, which the README shows. ---------------------------------------------------------------

overview_options = --separate --laws boltzmann --dpi 130 \
  --label diamond $(beside_diamond) --label 'graphite, along its layers' $(beside_along) --label BAs $(beside_arsenide) \
  $(foreach sample,$(samples),--label 'silicon $(sample)' --measured $(call measured,$(sample)))
$(eval $(call figure,overview,diamond.nc graphite.nc arsenide-four.nc $(samples:%=%.nc),$$(overview_options)))

.PHONY: clean-tables
clean-tables:
	@for name in $(samples); do [ ! -e $(OUT)/.$$name.csv.command ] || rm -f $(OUT)/$$name.csv; done
