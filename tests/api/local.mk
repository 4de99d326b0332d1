check_PROGRAMS += tests/api/equations tests/api/evolve tests/api/models \
	tests/api/refusals tests/api/released tests/api/schwarz tests/api/guest
dist_check_SCRIPTS += tests/api/programs.sh tests/api/symbols.sh
EXTRA_DIST += tests/api/public.h tests/api/released.txt tests/api/0.1.0/cordes.h

# Built for tests/faults/allocations.sh, and for programs.sh.
EXTRA_PROGRAMS += tests/api/client tests/api/solver
check_DATA += tests/api/client$(EXEEXT) tests/api/solver$(EXEEXT)
