check_PROGRAMS += tests/io/decimal tests/io/mtx tests/io/msh tests/io/bundle
dist_check_SCRIPTS += \
	tests/io/options.sh \
	tests/io/inputs.sh \
	tests/io/outputs.sh \
	tests/io/collection.sh
EXTRA_DIST += tests/io/common.sh tests/io/random.h tests/io/version1.tar

# Built for the shell tests, but not a test itself.
EXTRA_PROGRAMS += tests/io/filter
check_DATA = tests/io/filter$(EXEEXT)
