"""The keys that the analyses of a fleet share."""

from typing import Annotated

from pydantic import Field

from probfm.io.deck import values as v
from probfm.io.deck.section import Section

Life = Annotated[v.Number, v.between(1e-3, 1e12)]
Hours = Annotated[v.Time, v.positive]
ScatterFactor = Annotated[v.Number, v.between(1.01, 1000)]
_Rate = Annotated[v.Number, v.between(1e-6, 1e6)]

HOUR = 3600.0


class ExchangeRates(Section):
    initiation: _Rate = Field(
        description="the reference cycles used per flying hour, until there is a crack"
    )
    propagation: _Rate = Field(
        description="the reference cycles used per flying hour while a crack grows"
    )


class StressCycle(Section):
    min_stress: v.Stress = Field(description="the minimum stress of the cycle, such as '0 MPa'")
    max_stress: Annotated[v.Strength, v.above("min_stress")] = Field(
        description="the maximum stress of the cycle"
    )
    temperature: v.Temperature | None = Field(None, description="the temperature of the cycle")
