dist_pkgdata_DATA = \
	data/american-put.hjb \
	data/anisotropic-3d.hjb \
	data/anisotropic.hjb \
	data/ball.hjb \
	data/basket3.hjb \
	data/basket4.hjb \
	data/bermudan.hjb \
	data/boundary-layer.hjb \
	data/butterfly.hjb \
	data/corner.hjb \
	data/discontinuous.hjb \
	data/disk.hjb \
	data/dividends.hjb \
	data/double-integrator.hjb \
	data/eikonal.hjb \
	data/ergodic.hjb \
	data/exit-time.hjb \
	data/flat-monge-ampere.hjb \
	data/game.hjb \
	data/growth.hjb \
	data/heston.hjb \
	data/household.hjb \
	data/huggett.hjb \
	data/max-call.hjb \
	data/merton.hjb \
	data/monge-ampere.hjb \
	data/option.hjb \
	data/pendulum.hjb \
	data/pucci.hjb \
	data/reaction.hjb \
	data/regimes.hjb \
	data/regulator.hjb \
	data/room.hjb \
	data/torsion.hjb \
	data/uncertain-pair.hjb \
	data/cube.msh \
	data/square.msh

# By this link the programs find the examples before they are installed.
all-local: link-examples
link-examples:
	@test -d bin/cordes-data || { $(MKDIR_P) bin && rm -f bin/cordes-data && \
	    ln -s '$(abs_srcdir)/data' bin/cordes-data; }
.PHONY: link-examples
CLEANFILES += bin/cordes-data
