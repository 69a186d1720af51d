"""A caveat stands once in a report: where it first applies."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from scenarios.engine.corrections import FAULT_LEAD
from scenarios.engine.programmes import unsplit_note
from scenarios.engine.sensitivity import LANDFILL_SETTINGS
from scenarios.reports.report import Report
from scenarios.sections import robustness
from warm.documents.model import Chapter, Item, Section


def said_once(report: Report, chapters: Sequence[Chapter], marks: Sequence[str]) -> list[Chapter]:
    """Without the finding and the marks, which open the report, and without any caveat a second time."""
    reader = _Reader(report, marks)
    return [replace(chapter, parts=list(map(reader.read, chapter.parts))) for chapter in chapters]


class _Reader:
    def __init__(self, report: Report, marks: Sequence[str]) -> None:
        result = report.result
        varying = result.notes_on_varying([*LANDFILL_SETTINGS, "haul_miles"])
        notes = [*result.notes, *varying, *unsplit_note(result.evaluation)]
        self.caveats = (*(note.message for note in notes), *robustness.CAVEATS)
        self.told = {report.finding, *marks}
        self.knows_of_fault = any(mark.startswith(FAULT_LEAD) for mark in marks)

    def read(self, section: Section) -> Section:
        sentences = list(self._sentences(section.sentences))
        return replace(section, sentences=sentences, items=list(self._items(section.items)))

    def _sentences(self, sentences: Sequence[str]) -> Iterator[str]:
        for position, sentence in enumerate(sentences):
            if sentence in self.told:
                # What follows a finding must not take its place.
                yield from [""] if position == 0 else []
                continue
            is_fault = sentence.startswith(FAULT_LEAD)
            if is_fault or sentence.endswith(self.caveats):
                self.told.add(sentence)
            # Each figure keeps its own correction.
            yield sentence.removeprefix(FAULT_LEAD).lstrip() if self.knows_of_fault else sentence
            self.knows_of_fault |= is_fault

    def _items(self, items: Sequence[Item]) -> Iterator[Item]:
        for item in items:
            is_fault = item.words.startswith(FAULT_LEAD)
            if is_fault and self.knows_of_fault:
                if item.about:
                    yield replace(item, words="The fault in EPA's workbook is in these factors.")
            elif not any(sentence.endswith(item.words) for sentence in self.told):
                yield item
