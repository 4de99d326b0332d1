dist_check_SCRIPTS += \
	tests/faults/matrices.sh \
	tests/faults/members.sh \
	tests/faults/limits.sh \
	tests/faults/systems.sh \
	tests/faults/units.sh \
	tests/faults/warnings.sh \
	tests/faults/attempts.sh \
	tests/faults/meshes.sh \
	tests/faults/losses.sh \
	tests/faults/checkpoints.sh \
	tests/faults/reported.sh \
	tests/faults/allocations.sh \
	tests/faults/collection.sh
EXTRA_DIST += tests/faults/attempts.txt tests/faults/failing.c \
	tests/faults/solved.tar \
	tests/faults/evolved.tar

# It comes before any sanitizer in a process, so it is built without CFLAGS.
# Where it cannot be built, its test is skipped.
check_DATA += tests/faults/failing.so
CLEANFILES += tests/faults/failing.so
tests/faults/failing.so: $(srcdir)/tests/faults/failing.c
	-$(AM_V_CC)$(MKDIR_P) tests/faults && $(CC) -D_GNU_SOURCE -O -shared -fPIC -o $@ \
		$(srcdir)/tests/faults/failing.c -ldl
EXTRA_DIST += tests/faults/systems_common.sh
