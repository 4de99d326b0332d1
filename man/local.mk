dist_man_MANS += \
	man/assemble.1 \
	man/condest.1 \
	man/hjb-adapt.1 \
	man/hjb-eval.1 \
	man/hjb-evolve.1 \
	man/hjb-forward.1 \
	man/hjb-simulate.1 \
	man/hjb-solve.1 \
	man/krylov.1 \
	man/mkmesh.1 \
	man/newton-gmres.1 \
	man/schwarz-setup.1
if CAIRO
dist_man_MANS += man/hjb-plot.1
endif

# --program-prefix leaves the names of these alone.
notrans_dist_man_MANS = \
	man/cordes.3 \
	man/cordes-bundle.5 \
	man/cordes-mesh.5 \
	man/cordes-problem.5 \
	man/cordes.7 \
	man/cordes-monotone.7 \
	man/cordes-mpi.7 \
	man/cordes-performance.7 \
	man/cordes-tutorial.7

# The installed pages call the programs by their installed names.
EXTRA_DIST += build-aux/rename.awk
install-data-hook: install-renamed-pages
install-renamed-pages:
	@old=`$(program_names)`; new=`$(installed_names)`; \
	test "$$old" = "$$new" || \
	for page in $(dist_man_MANS) $(notrans_dist_man_MANS); do \
	    section=$${page##*.}; name=`basename $$page .$$section`; \
	    case ' $(dist_man_MANS) ' in *" $$page "*) \
	        name=`echo $$name | sed '$(transform)'`;; esac; \
	    file="$(DESTDIR)$(mandir)/man$$section/$$name.$$section"; \
	    echo " renaming the programs in $$file"; \
	    old=$$old new=$$new $(AWK) -f $(srcdir)/build-aux/rename.awk \
	        $(srcdir)/$$page >"$$file" || exit; \
	done
.PHONY: install-renamed-pages
