# `make fuzz` runs libFuzzer on each parser; see tests/fuzz/run.sh.  It compiles
# the library once more, by clang, whatever the build's own compiler is.  Each
# such object is remade when the ordinary one is, which knows the headers.
FUZZ_CC = clang
FUZZ_CFLAGS = -std=c11 -g -O1 -fsanitize=address,undefined \
	-fno-sanitize-recover=all
fuzz_compile = $(FUZZ_CC) $(DEFS) -I. $(AM_CPPFLAGS) $(CPPFLAGS) $(FUZZ_CFLAGS)
fuzz_objects = $(libcordes_la_OBJECTS:.lo=.fo)

SUFFIXES = .fo
.lo.fo:
	$(AM_V_GEN)$(fuzz_compile) -fsanitize=fuzzer-no-link -c -o $@ \
		$(srcdir)/$*.c

tests/fuzz/parsers: $(srcdir)/tests/fuzz/parsers.c $(fuzz_objects)
	$(AM_V_GEN)$(MKDIR_P) tests/fuzz && $(fuzz_compile) -fsanitize=fuzzer \
		-o $@ $(srcdir)/tests/fuzz/parsers.c $(fuzz_objects) $(LDFLAGS) $(LIBS)

fuzz: all tests/fuzz/parsers
	@$(AM_TESTS_ENVIRONMENT) $(SHELL) $(srcdir)/tests/fuzz/run.sh
.PHONY: fuzz

EXTRA_DIST += tests/fuzz/parsers.c tests/fuzz/run.sh tests/fuzz/seeds.sh
CLEANFILES += tests/fuzz/parsers $(fuzz_objects)
