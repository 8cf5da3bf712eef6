# The runs of pw.x and ph.x for the inputs in RUNS. An input is rewritten only if it changes, so its time counts.
.DELETE_ON_ERROR:
vh_cells := $(patsubst %.in,%.out,$(sort $(wildcard $(RUNS)/cell-*.in)))
vh_matrices := $(patsubst %.in,%.dyn,$(sort $(wildcard $(RUNS)/wavevector-*.in)))

$(RUNS)/finished: $(RUNS)/harmonic.fc $(RUNS)/cells $(vh_cells)
	@printf '%s\n' $(vh_cells) > $@

$(RUNS)/harmonic.fc: $(RUNS)/wavevectors $(vh_matrices)
	@$(ESPRESSO) q2r $@ $(vh_matrices)

$(RUNS)/wavevector-%.dyn: $(RUNS)/wavevector-%.in $(RUNS)/unit.in
	@$(ESPRESSO) ph $@

$(RUNS)/cell-%.out: $(RUNS)/cell-%.in
	@$(ESPRESSO) pw $@
