dist_pkgdata_DATA = \
	data/anisotropic.hjb \
	data/anisotropic-3d.hjb \
	data/boundary-layer.hjb \
	data/corner.hjb \
	data/discontinuous.hjb \
	data/disk.hjb \
	data/reaction.hjb \
	data/torsion.hjb
dist_man_MANS += man/cordes-problem.5
