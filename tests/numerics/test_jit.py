import numba

from probfm.numerics.compiled.jit import imported_modules, kernel


def test_a_cached_kernel_depends_on_every_module_that_it_calls():
    modules = imported_modules("probfm.compute.screening")
    assert modules >= {
        "probfm.fracture.geometry.corner",
        "probfm.numerics.compiled.quads",
        "probfm.numerics.lookup",
    }
    assert "probfm.cli.app" not in modules


def test_a_constant_argument_compiles_no_kernel_of_its_own():
    @kernel
    def twice(number):
        return 2 * number

    @numba.njit
    def total(number):
        return twice(1) + twice(2) + twice(number)

    assert total(3) == 12
    assert numba.config.DISABLE_JIT or len(twice.signatures) == 1
