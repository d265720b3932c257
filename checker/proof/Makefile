# Checks every proof, prints the axioms that the theorems rest on, and fails unless they are those of axioms.txt.
SOURCES := $(wildcard *.v)
COQC := coqc -q -noglob -Q . MPL

.PHONY: check clean
.DELETE_ON_ERROR:

check: $(SOURCES:.v=.vo)
	@! grep -nwE 'Admitted|admit|Abort|Axioms?|Parameters?|Conjectures?|Unset|bypass_check' $(SOURCES)
	$(COQC) Theorems.v > axioms.out
	@cat axioms.out
	@sed -n '/^Axioms:$$/d; s/^\([^ ][^ ]*\).*/\1/p' axioms.out | LC_ALL=C sort | diff axioms.txt -

%.vo: %.v
	$(COQC) $< > /dev/null

.depends: $(SOURCES)
	coqdep -Q . MPL $(SOURCES) > $@

clean:
	rm -f *.vo *.vok *.vos .*.aux .*.cache .depends axioms.out

include .depends
