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
dist_man_MANS += man/cordes-problem.5
