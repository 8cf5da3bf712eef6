# The evidence that heat flows like a fluid in graphite, natural and purified: each figure has the exact result beside
# that with one relaxation time for each mode, in which nothing flows collectively.
ACCURACY = 10%
.DEFAULT_GOAL = pictures
VISCOHEAT_HOME := $(abspath ../..)
include ../../pipelines/common.mk

isotopes_natural = natural
isotopes_purified = C=12:0.9998,13:0.0002
solved = $(BTE_SOLVE) $(OUT)/$(1).nc --tolerance 0.01 $(2)

# $(call sample,CRYSTAL,NAME,OPTIONS)
define sample
$(1)_$(2) = $$(call solved,$(1),$(3))
$$(eval $$(call step,$(1)-$(2).nc,$$(OUT)/$(1).nc,$(1)_$(2)))
endef

define crystal
$(1) = $$(PHONON_IMPORT) ../graphite --isotopes $$(isotopes_$(1)) | $$(SCATTER_DIAG) --accuracy $$(ACCURACY) --components xy \
  -T 30,45,60,80,110,150,200 --boltzmann --rank 120 --rate-formula v/1e-3
$$(eval $$(call step,$(1).nc,,$(1)))
$(call sample,$(1),exact,--ribbon 0.03um:300um:13log)
$(call sample,$(1),single,--ribbon 0.03um:300um:13log --single-mode)
$(call sample,$(1),gratings,--grating 0.03um:100um:12log)
endef
$(foreach name,natural purified,$(eval $(call crystal,$(name))))

ribbons = natural-exact.nc natural-single.nc purified-exact.nc purified-single.nc
named = --laws boltzmann $(foreach name,natural natural purified purified,--label $(name))
$(eval $(call figure,knudsen,$(ribbons),$(named) --figure conductance -T 60))
$(eval $(call figure,ballistic,$(ribbons),$(named) --figure ballistic --size 14um))
$(eval $(call figure,profile,$(ribbons),$(named) --figure profile -T 60 --size 14um))
$(eval $(call figure,window,natural-gratings.nc purified-gratings.nc,--laws boltzmann --label natural --label purified --figure window))

.PHONY: pictures
pictures: $(addprefix $(OUT)/,knudsen.png ballistic.png profile.png window.png)
