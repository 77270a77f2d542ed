"""The report: one PDF for a board, a funder and a contractor."""

from collections.abc import Iterator
from pathlib import Path

from ...model.finished import Finished
from ...support.errors import InputError, some_of
from ...support.holding import holding
from ...support.report import log
from ...support.scratch import scratch_folder
from ..values import title_of
from .assumptions import assumption_chapter
from .blocks import CONTENTS, HEIGHT, NEW_PAGE, WIDTH, Block, breakable, heading, note, one_page, texts_in
from .board import board_page
from .budget import budget_chapter, business_chapter
from .geography import network_map
from .lines import line_diagrams
from .lists import list_chapter
from .metro import metro_map
from .schema import Schema
from .sheets import route_sheets
from .subject import Subject
from .survey import survey_sections
from .typeset import PAPERS, Typesetter

__all__ = ["report_bytes", "write_report"]


def write_report(design: Finished, path: Path, paper: str) -> Path:
    """Write the report or, on any failure, leave the file as it was."""
    pdf = report_bytes(design, paper)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with holding(path.parent), scratch_folder(path.parent) as scratch:
            (scratch / path.name).write_bytes(pdf)
            (scratch / path.name).replace(path)
    except OSError as error:
        raise InputError(
            f"{path} could not be written ({error.strerror}). Close it in other programs, or name another with --out."
        ) from None
    return path


def report_bytes(design: Finished, paper: str) -> bytes:
    """Set the report on "a4" or "letter" paper."""
    if paper.lower() not in PAPERS:
        raise InputError(f'There is no paper "{paper}". Choose {" or ".join(PAPERS)}.')
    subject = Subject(design, Typesetter())
    blocks = report_blocks(subject)
    if lacking := subject.typesetter.unprintable(texts_in(blocks)):
        names = sorted(text for text in subject.users_texts if any(letter in text for letter in lacking))
        log.warning(
            f"No font has the letters {some_of(lacking, 8, ' ')}, so they print as boxes"
            f"{f', as in {some_of(names, 3)}' if names else ''}. Install a font for that script, such as Noto's."
        )
    title = breakable(title_of(design))
    return subject.typesetter.pdf(blocks, title, paper.lower())


def report_blocks(subject: Subject) -> list[Block]:
    """Put the chapters in order."""
    return [
        board_page(subject),
        *_maps(subject),
        *budget_chapter(subject),
        *business_chapter(subject),
        *list_chapter(subject),
        *assumption_chapter(subject),
        *route_sheets(subject, survey_sections(subject)),
    ]


def _maps(subject: Subject) -> Iterator[Block]:
    yield NEW_PAGE
    credit = subject.summary.get("attribution")
    drawn = network_map(subject, WIDTH, HEIGHT - 52, is_detailed=True).block()
    yield one_page([CONTENTS, heading("Map", 1), drawn, note(f"Data: {credit}." * bool(credit))])
    schema = Schema(subject)
    if not schema.graph.number_of_edges():
        return
    drawing, named = metro_map(subject, schema)
    served = sum(map(len, schema.towns_at.values()))
    which = f"It names {named:,} of the {served:,} communities on fibre or radio; the line diagrams have all. "
    yield NEW_PAGE
    yield one_page(
        [heading("Rings and spurs", 1), note(f"{which * (named < served)}It is not to scale."), drawing.block()]
    )
    if named < served:
        yield from (NEW_PAGE, heading("Line diagrams"), *line_diagrams(subject, schema))
