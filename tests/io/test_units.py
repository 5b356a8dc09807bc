import pytest
from hypothesis import given
from hypothesis import strategies as st

from probfm import units as u


@pytest.mark.parametrize(
    ("dimension", "si", "spellings"),
    [
        (
            u.SPEED,
            50,
            ["50 Hz", "3000 rpm", "3000 RPM", "314.159265 rad/s", "3000 1/min", "50 rev/s"],
        ),
        (u.LENGTH, 0.0254, ["1 in", "25.4mm", "1000 mils", "25400 µm", "2.54D-2 m", "1 inches"]),
        (u.STRESS, 6.894757e6, ["1 ksi", "1000 psi", "6.894757 N/mm²", "6.894757 MPA"]),
        (u.INTENSITY, 1e6, ["1 MPa*m^0.5", "1 MPa√m", "1 MPa sqrt(m)", "1 MPa·m^(1/2)"]),
        (u.INTENSITY, 1.098843e6, ["1 ksi√in", "34.7485 N/mm^1.5", "1 ksi-in^.5"]),
        (u.TEMPERATURE, 373.15, ["100 degC", "100 °C", "212 °F", "373.15 K", "671.67 degR"]),
        (u.PER_VOLUME, 1000, ["1000 /m^3", "1e-6 per mm3", "1000 m⁻³"]),
        (u.DENSITY, 7800, ["7.8 g/cm³", "7.8e-9 t/mm^3", "0.2817929 lb/in**3"]),
        (u.HEATING, 5 / 9, ["1 degF/s", "60 °F/min", "1 degR/s"]),
        (u.THERMAL_STRESS, 1e6, ["1 MPa/K", "1 MPa/degC", "1 N/(mm^2*°C)", "1 (mm^2*K/N)^-1"]),
        (u.PER_MASS, 2.204623e-6, ["1 per million lb", "2.204623e-3 /t"]),
        (u.ENERGY, 175.1268, ["1 lbf/in", "1 in*lbf/in^2", "0.1751268 kJ/m^2"]),
        (u.DENSITY, 515.3788, ["1 slug/ft^3", "1 lbf*s^2/ft^4"]),
    ],
)
def test_spellings(dimension, si, spellings):
    for text in spellings:
        assert u.parse_quantity(text, dimension) == pytest.approx(si, rel=2e-6), text


@pytest.mark.parametrize(
    ("text", "dimension", "message"),
    [
        ("100", u.LENGTH, "needs a unit"),
        ("100 MPa", u.LENGTH, "does not fit"),
        ("500 mPa", u.STRESS, "did you mean 'MPa'"),
        ("60 MPa", u.INTENSITY, "does not fit"),
        ("1,500 mm", u.LENGTH, "thousands separator"),
        ("50 /s", u.SPEED, "does not fit"),
        ("1 mm^999/m^998", u.LENGTH, "does not fit"),
        ("1 m^999/mm^998", u.LENGTH, "does not fit"),
        ("1e400 mm", u.LENGTH, "too large"),
        ("nan mm", u.LENGTH, "must be a number"),
    ],
)
def test_refusals(text, dimension, message):
    with pytest.raises(ValueError, match=message):
        u.parse_quantity(text, dimension)


@given(st.lists(st.sampled_from([*"m/*^() .-019√²", "MPa", "in", "degC", "sqrt"]), max_size=8))
def test_any_unit_is_read_or_refused(parts):
    try:
        assert u.parse_quantity("2 " + "".join(parts), u.LENGTH) > 0
    except ValueError as error:
        assert str(error)
