check_PROGRAMS += tests/api/equations tests/api/refusals tests/api/schwarz
dist_check_SCRIPTS += tests/api/symbols.sh
EXTRA_DIST += tests/api/public.h tests/api/released.txt

# Built for tests/faults/allocations.sh.
EXTRA_PROGRAMS += tests/api/client
check_DATA += tests/api/client$(EXEEXT)
