from probfm.jit import imported_modules


def test_a_cached_kernel_depends_on_every_module_that_it_calls():
    modules = imported_modules("probfm.analyses.volume.sampler")
    assert modules >= {"probfm.fracture.geometry.corner", "probfm.quads", "probfm.tables"}
    assert "probfm.cli.app" not in modules
