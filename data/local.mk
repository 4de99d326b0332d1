dist_pkgdata_DATA = \
	data/anisotropic-3d.hjb \
	data/anisotropic.hjb \
	data/boundary-layer.hjb \
	data/corner.hjb \
	data/discontinuous.hjb \
	data/disk.hjb \
	data/exit-time.hjb \
	data/game.hjb \
	data/monge-ampere.hjb \
	data/option.hjb \
	data/pucci.hjb \
	data/reaction.hjb \
	data/regulator.hjb \
	data/torsion.hjb \
	data/cube.msh \
	data/square.msh

# By this link the programs find the examples before they are installed.
all-local: link-examples
link-examples:
	@test -d bin/cordes-data || { $(MKDIR_P) bin && rm -f bin/cordes-data && \
	    ln -s '$(abs_srcdir)/data' bin/cordes-data; }
.PHONY: link-examples
CLEANFILES += bin/cordes-data
