"""What `probfm check` adds about an FE model: its bodies and sets, and a picture."""

from pathlib import Path

from probfm.analyses.checked_model import model_of
from probfm.analyses.fe.summary import bodies_and_sets
from probfm.analyses.running import Job
from probfm.errors import InputError
from probfm.io.files import write_whole
from probfm.io.outputs import PICTURE, check_output
from probfm.io.result import Summary


def check_picture(picture: Path) -> None:
    if picture.suffix.lower() not in (".png", ".svg"):
        raise InputError(f"{picture}: the picture is PNG or SVG; give --draw such a name")
    try:
        check_output(picture, PICTURE)
    except InputError as error:
        raise InputError(
            *(text.replace("give -o", "give --draw") for text in error.problems)
        ) from None


def about_model(job: Job, picture: Path | None) -> Summary:
    """The bodies and sets of the deck's FE model, which is also drawn if a picture is wanted."""
    fe = model_of(job.analysis)
    if fe is None:
        if picture:
            raise InputError(f"{job.source.path}: --draw needs a deck with an FE model of its own")
        return {}
    summary = bodies_and_sets(fe.model, fe.surface.copies)
    if picture:
        from probfm.report.canvas import encoded, styled  # matplotlib is slow to import
        from probfm.report.model_picture import model_picture

        with styled():
            write_whole(picture, encoded(model_picture(*fe), picture.suffix.lower()[1:]))
        summary["output"] = str(picture)
    return summary
