"""Pick the stress and the temperature from the named arrays of VTK and XDMF."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from probfm.errors import InputError, suggestion
from probfm.fea.readers.contents import Request, component_of, tensors
from probfm.fea.readers.grids.pieces import Array
from probfm.numerics.arrays import Floats

AT_CELLS = (
    "the stress is given only for whole cells, which hides its peaks; let the solver write it at "
    "the nodes (in dolfinx, interpolate it into a space of the mesh's degree)"
)

_STRESS_NAMES = (
    "s",
    "stress",
    "stresses",
    "sigma",
    "cauchy_stress",
    "cauchystress",
    "nodal_stress",
)
_TEMPERATURE_NAMES = ("nt", "nt11", "t", "temp", "temperature", "ndtemp", "bfe")
_FULL = ("xx", "xy", "xz", "yx", "yy", "yz", "zx", "zy", "zz")
_ROUNDING = 1e-3  # of the peak


@dataclass(frozen=True)
class Names:
    """The arrays that hold the fields."""

    tensor: str | None
    components: Sequence[str]  # an array for each, if there is no tensor
    temperature: str | None

    def have_stress(self, arrays: Collection[str]) -> bool:
        return any(name in arrays for name in (self.tensor, *self.components))


def choose(
    file: str, at_points: Collection[str], at_cells: Collection[str], request: Request
) -> Names:
    if request.stress_field in at_cells and request.stress_field not in at_points:
        raise InputError(f"{file}: {AT_CELLS}")
    tensor = _one_of(file, at_points, request.stress_field, _STRESS_NAMES, "stress")
    temperature = _one_of(
        file, at_points, request.temperature_field, _TEMPERATURE_NAMES, "temperature"
    )
    parts = [name for name in at_points if component_of(_bare(name)) is not None]
    return Names(tensor, () if tensor else parts, temperature)


def is_stress(name: str) -> bool:
    return _usual(name, _STRESS_NAMES) or component_of(_bare(name)) is not None


def is_temperature(name: str) -> bool:
    return _usual(name, _TEMPERATURE_NAMES)


def _usual(name: str, usual: Sequence[str]) -> bool:
    return name.strip().lower().replace(" ", "_") in usual


def _bare(name: str) -> str:
    """FreeCAD writes 'Stress xx component'."""
    return re.sub(r"(?i)[ _]component$", "", name)


def _one_of(
    file: str, names: Collection[str], given: str | None, usual: Sequence[str], what: str
) -> str | None:
    found = [name for name in names if (name == given if given else _usual(name, usual))]
    if given and not found:
        raise InputError(
            f"{file}: no array at the points is called '{given}'; {suggestion(given, names)}"
        )
    if len(found) > 1:
        raise InputError(
            f"{file}: {' and '.join(found)} could be the {what}; choose in fe.fields.{what}"
        )
    return found[0] if found else None


def with_real_parts(file: str, arrays: Mapping[str, Array]) -> dict[str, Array]:
    """A complex build of dolfinx writes each array as real_x and imag_x, or x_real and x_imag."""
    found = dict(arrays)
    for name, array in arrays.items():
        bare = re.sub(r"^real_|_real$", "", name)
        if bare not in arrays:
            imaginary = arrays.get(f"imag_{bare}") or arrays.get(f"{bare}_imag")
            found[bare] = replace(array, load=partial(_real, file, bare, array, imaginary))
    return found


def _real(file: str, name: str, real: Array, imaginary: Array | None) -> Floats:
    values = real.load()
    if imaginary and peak(imaginary.load()) > _ROUNDING * peak(values):
        raise InputError(
            f"{file}: '{name}' is complex, as in a harmonic response; write a static or "
            "transient result"
        )
    return values


def peak(values: Floats) -> float:
    return float(np.abs(values).max(where=np.isfinite(values), initial=0))


def assumed_order(arrays: Mapping[str, Array], names: Names, request: Request) -> Sequence[str]:
    """The format's order, if nothing else names the components."""
    array = arrays.get(names.tensor or "")
    if not array or request.tensor_order or array.components or array.width != len(array.order):
        return ()
    return array.order


def stress_of(file: str, arrays: Mapping[str, Array], names: Names, request: Request) -> Floats:
    if not names.tensor:
        parts = [name for name in names.components if name in arrays]
        for name in (name for name in parts if arrays[name].width != 1):
            raise InputError(f"{file}: '{name}' is no single component; choose in fe.fields.stress")
        return tensors(np.hstack([arrays[name].load() for name in parts]), [*map(_bare, parts)])
    array = arrays[names.tensor]
    values = array.load()
    order = request.tensor_order or array.components or assumed_order(arrays, names, request)
    if not order and _is_plane(values):
        raise InputError(
            f"{file}: '{names.tensor}' is a 2 × 2 tensor, which lacks the hoop stress; write all "
            "3 × 3 components, with x radial, y axial and z hoop"
        )
    if not order and array.width == len(_FULL) and _is_symmetric(values):
        order = _FULL
    if len(order) != array.width or all(component_of(name) is None for name in order):
        raise InputError(
            f"{file}: cannot tell the {array.width} components of '{names.tensor}'; name them "
            "in fe.tensor_order, or choose another array in fe.fields.stress"
        )
    return tensors(values, order)


def _is_symmetric(values: Floats) -> bool:
    matrices = values.reshape(-1, 3, 3)
    with np.errstate(invalid="ignore"):
        return peak(matrices - matrices.swapaxes(1, 2)) <= _ROUNDING * peak(values)


def _is_plane(values: Floats) -> bool:
    """Whether the columns are xx, xy, yx and yy, to which dolfinx adds five zeros."""
    if values.shape[1] not in (4, 9) or values[:, 4:].any() or not values[:, 1:].any():
        return False
    return bool(np.allclose(values[:, 1], values[:, 2], rtol=0, atol=1e-6 * peak(values)))
