# The paper's three tables and eleven figures, in one page. QUICK=1 uses coarse meshes.
VISCOHEAT_HOME := $(shell f='$(subst ','\'',$(MAKEFILE_LIST))'; for _ in $$f; do [ -f "$$f" ] || f=$$(printf %s "$$f" | cut -d' ' -f2-); done; realpath -s "$$(dirname "$$f")/..")
include $(subst $() ,\ ,$(VISCOHEAT_HOME))/pipelines/common.mk

# Each tool uses every core, and a complete spectrum takes gigabytes.
.NOTPARALLEL:

crystals := graphite diamond silicon
examples := $(VISCOHEAT_HOME)/examples
ifeq ($(strip $(QUICK)),1)
graphite_mesh := --mesh 15,15,3 --smearing 12cm-1
diamond_mesh := --mesh 13 --smearing 14cm-1
silicon_mesh := --mesh 11 --smearing 4cm-1
map_lengths := 16log
meshes := These results are from coarse meshes, and have not converged.
else
graphite_mesh := --mesh 49,49,3 --smearing 5.657cm-1
diamond_mesh := --mesh 27 --smearing 5.657cm-1
silicon_mesh := --mesh 27 --smearing 1.414cm-1
map_lengths := 25log
meshes := The meshes and smearings are those of the paper.
endif

graphite_map := --lengths 1um:200um:$(map_lengths) --grain-size 10um -T 50:100:10,85,125:300:25
diamond_map := --lengths 0.1um:100um:$(map_lengths) -T 50,70,100:300:50,350,400:600:100,800,1000
silicon_map := --lengths 0.1um:100um:$(map_lengths) -T 50:100:10,125:300:25,400

# ---- Ours from the force constants, and the published tables -------------------------------------------------------

define crystal_steps
$(1)_published = $$(VISC_COEFFS) --published $(1)
$(1)_published_table = $$($(1)_published) --csv
$(1)_import = $$(PHONON_IMPORT) $$(call quoted,$$(examples)/$(1)) --title $(1)
$(1)_sources = $$(call source_state,$$(call quoted,$$(examples)/$(1)))
$(1)_scatter = $$(SCATTER_DIAG) $$(OUT)/$(1)-crystal.nc $$($(1)_mesh)
$(1)_sweep = $$($(1)_scatter) -T "$$$$(sed '1d; s/,.*//' $$(OUT)/$(1)-published.csv | paste -sd ,)"
$(1)_spectrum = $$($(1)_scatter) -T 300 --solver dense
$(1)_coefficients = $$(VISC_COEFFS) $$(OUT)/$(1)-relaxons.nc
$(1)_table = $$($(1)_coefficients) --csv
$(1)_compared = awk -f $$(call script,columns.awk) -f $$(call script,compare.awk) $$(OUT)/$(1)-published.csv $$(OUT)/$(1).csv
$(1)_deviation = $$(FDN_MAP) $$(OUT)/$(1)-published.nc $$($(1)_map) --solve --conductivity total
$$(eval $$(call step,$(1)-published.nc,,$(1)_published))
$$(eval $$(call table,$(1)-published,,$(1)_published_table))
$$(eval $$(call step,$(1)-crystal.nc,,$(1)_import,$(1)_sources))
$$(eval $$(call step,$(1)-relaxons.nc,$$(OUT)/$(1)-crystal.nc $$(OUT)/$(1)-published.csv,$(1)_sweep))
$$(eval $$(call step,$(1)-spectrum.nc,$$(OUT)/$(1)-crystal.nc,$(1)_spectrum))
$$(eval $$(call step,$(1).nc,$$(OUT)/$(1)-relaxons.nc,$(1)_coefficients))
$$(eval $$(call table,$(1),$$(OUT)/$(1)-relaxons.nc,$(1)_table))
$$(eval $$(call table,$(1)-compared,$$(OUT)/$(1)-published.csv $$(OUT)/$(1).csv,$(1)_compared))
$$(eval $$(call step,$(1)-map.nc,$$(OUT)/$(1)-published.nc,$(1)_deviation))
endef
$(foreach crystal,$(crystals),$(eval $(call crystal_steps,$(crystal))))

# ---- Devices and maps, from the published tables -------------------------------------------------------------------

graphite := $(OUT)/graphite-published.nc
paper_device = $(VHE_SOLVE) $(graphite) --device $(call quoted,$(examples)/devices/paper/device.toml) --tolerance 1e-6 \
  --set conductivity=total
sections = $(paper_device) --cut 1.5,0:1.5,9 --cut 9,0:9,9
profiles = $(sections) --cut 4,0:4,9 --cut 14,0:14,9 --cut 0,4.5:15,4.5
parts = $(FDN_MAP) $(graphite) --grain-size 10um --lengths 1um:100um:41log -T 50:300:5
drift = $(FDN_MAP) $(graphite) --grain-size 10um --lengths 1um,15um,100um -T 50:100:10,125:300:25 --solve --conductivity total
large = $(FDN_MAP) $(OUT)/diamond-published.nc $(subst 100um,10mm,$(diamond_map)) --solve --conductivity total
$(foreach name,sections profiles parts drift,$(eval $(call step,$(name).nc,$(graphite),$(name))))
$(eval $(call step,large.nc,$(OUT)/diamond-published.nc,large))

$(eval $(call figure,figure-1,$(crystals:=.nc),--figure viscosity --size 10um --separate))
$(eval $(call figure,figure-2,$(crystals:=-spectrum.nc),--figure decomposition))
$(eval $(call figure,figure-3,sections.nc,--figure flux))
$(eval $(call figure,figure-4,profiles.nc,--figure difference))
$(eval $(call figure,figure-5,$(crystals:=-map.nc)))
$(eval $(call figure,figure-6,parts.nc,--figure parts -T 85 --length 10um))
$(eval $(call figure,figure-7,$(crystals:=.nc),--figure single-mode --separate))
$(eval $(call figure,figure-8,$(crystals:=.nc) $(crystals:=-published.nc),--figure trends))
$(eval $(call figure,figure-9,graphite.nc,--figure off-plane --size 10um))
$(eval $(call figure,figure-10,drift.nc,--figure drift))
$(eval $(call figure,figure-11,large.nc))

report = $(call script,report.sh) 'Viscous heat equations: the paper, recomputed' \
  'Coefficients are computed from the example force constants, which are not those of the paper. \
  Devices and maps are from the published tables. $(meshes)' \
  $(OUT)/figure-1.png '1. Viscosity and conductivity against temperature, in bulk and at 10 µm' \
  $(OUT)/figure-2.png '2. What each relaxon adds: odd ones conduct, and even ones are viscous' \
  $(OUT)/figure-3.png '3. Heat flux in the graphite device at 70 K' \
  $(OUT)/figure-4.png '4. How far the temperature is from that of Fourier’s law' \
  $(OUT)/figure-5.png '5. The Fourier deviation number beside the L² distance of full solutions' \
  $(OUT)/figure-6.png '6. The parts of the deviation number in graphite' \
  $(OUT)/figure-7.png '7. Exact coefficients against the single-mode approximation' \
  $(OUT)/figure-8.png '8. D, C, A and W, ours and published' \
  $(OUT)/figure-9.png '9. Graphite across its layers' \
  $(OUT)/figure-10.png '10. The estimate of the drift velocity against full solutions' \
  $(OUT)/figure-11.png '11. Diamond up to 10 mm' \
  $(foreach crystal,$(crystals),$(OUT)/$(crystal)-compared.csv 'Our $(crystal) beside the published table')
$(eval $(call step,index.html,$(filter $(OUT)/%,$(report)),report))

all: $(OUT)/index.html
