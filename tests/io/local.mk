check_PROGRAMS += tests/io/decimal tests/io/mtx tests/io/msh tests/io/bundle
dist_check_SCRIPTS += \
	tests/io/options.sh \
	tests/io/inputs.sh \
	tests/io/outputs.sh \
	tests/io/versions.sh \
	tests/io/collection.sh
EXTRA_DIST += tests/io/common.sh tests/io/random.h tests/io/version1.tar
EXTRA_DIST += \
	tests/io/version2-checkpoint.tar \
	tests/io/version2-dg.tar \
	tests/io/version2-restricted.tar \
	tests/io/version2-evolved.tar \
	tests/io/version2-periodic.tar \
	tests/io/version2-process.tar \
	tests/io/version2-stopped.tar

# Built for the shell tests, but not a test itself.
EXTRA_PROGRAMS += tests/io/filter
check_DATA = tests/io/filter$(EXEEXT)
