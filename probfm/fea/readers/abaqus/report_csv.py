"""A field output report of Abaqus/CAE that was written as CSV."""

import csv
from pathlib import Path

from probfm.fea.readers.abaqus.frames import Columns, Frame, Place, Report, is_section_point
from probfm.fea.readers.contents import Contents, Request, whole_lines
from probfm.text import decode


def read_report_csv(path: Path, content: bytes, request: Request) -> Contents:
    report = Report(path, "Abaqus CSV report", request)
    lines = whole_lines(str(path), decode(content))
    first = next(line for line in lines if "ODB Name" in line)
    delimiter = max(",;\t", key=first.count)
    heading: list[str] = []
    fields: list[Columns] = []
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in ([cell.strip() for cell in row] for row in reader if "".join(row).strip()):
            if cells[0] == "ODB Name":
                heading = cells
                fields = report.fields(reader.line_num, dict(enumerate(cells)))
                if fields and "Node Label" not in heading:
                    raise report.not_nodal(reader.line_num)
            elif fields:
                row = dict(zip(heading, cells, strict=True))
                numbers = cells if delimiter == "," else [cell.replace(",", ".") for cell in cells]
                _add(report, reader.line_num, row, fields, numbers)
    except (ValueError, csv.Error):
        raise report.error(reader.line_num, "cannot read this row; write the file again") from None
    return report.finished()


def _add(
    report: Report, line: int, row: dict[str, str], fields: list[Columns], numbers: list[str]
) -> None:
    if is_section_point(row.get("Section Point", "")):
        return
    if not row["Node Label"]:  # a row of another position, in a report of several
        raise report.not_nodal(line)
    frame = Frame(row["ODB Name"], row.get("Step", ""), row.get("Frame", ""))
    region = ", ".join(filter(None, (row.get("Section Name"), row.get("Material Name"))))
    instance = row.get("Part Instance Name", "")
    element = row.get("Element Label") or None
    for columns in fields:
        report.add(
            line, frame, Place(instance, region, row["Node Label"], element), columns, numbers
        )
