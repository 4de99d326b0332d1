dist_check_SCRIPTS += \
	tests/pipeline/mkmesh.sh \
	tests/pipeline/spectra.sh \
	tests/pipeline/polynomials.sh \
	tests/pipeline/accuracy.sh \
	tests/pipeline/theorems.sh \
	tests/pipeline/multilevel.sh \
	tests/pipeline/curves.sh \
	tests/pipeline/evolve.sh \
	tests/pipeline/adapt.sh \
	tests/pipeline/gallery.sh \
	tests/pipeline/bundles.sh \
	tests/pipeline/language.sh \
	tests/pipeline/remedies.sh \
	tests/pipeline/refusals.sh \
	tests/pipeline/paper.sh
