"""Every growth law that has an equation. A new one is registered here, and nowhere else."""

from probfm.material.laws import nasgro, power, sigmoidal

LAWS = {
    law.name: law
    for law in (
        power.PARIS,
        power.WALKER,
        power.MODIFIED_WALKER,
        sigmoidal.SIGMOIDAL,
        nasgro.NASGRO,
    )
}
