"""What a study is about: the revision that it came from, and any example that it still holds."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from linktarget.engine.studies.link import LinkFigures
from linktarget.formats.studies.examples import Extent, Likeness
from projects.models import Revision
from projects.storage import design_of
from runs.models import Run
from studies.example_values import likeness_of
from studies.jobs import input_of
from studies.models import StudyRun
from targets.models import Submission


@dataclass(frozen=True)
class Origin:
    """`present` is the project's latest revision or, for a filed copy, the one that was filed."""

    likeness: Likeness
    revision: Revision | None
    present: Revision | None
    is_filed: bool

    @classmethod
    def of(cls, run: Run, study_run: StudyRun | None) -> Self:
        """For a caller who may see the run. `study_run` is None for a filed copy."""
        given = input_of(run)
        names = given.get("example_values", [])
        likeness = likeness_of(given["study"], given["file_hashes"], names)
        if study_run:
            return cls(likeness, study_run.revision, study_run.study.project.head, is_filed=False)
        filed = Submission.objects.filter(scope=run.scope_id).defer("record").first()
        if filed is None:
            return cls(likeness, None, None, is_filed=True)
        revisions = Revision.objects.filter(project=filed.project_id)
        revision = revisions.filter(number=input_of(run).get("revision", 0)).first()
        return cls(likeness, revision, filed.revision, is_filed=True)

    @property
    def example_warning(self) -> str:
        return describe_likeness(self.likeness)

    @property
    def has_moved_on(self) -> bool:
        return bool(self.revision and self.present and self.revision != self.present)

    @cached_property
    def figures_differ(self) -> bool:
        if not (self.has_moved_on and self.revision and self.present):
            return False
        return LinkFigures.of(design_of(self.revision)) != LinkFigures.of(design_of(self.present))

    @property
    def design_warning(self) -> str:
        if not (self.has_moved_on and self.revision and self.present):
            return ""
        now = "the one filed is" if self.is_filed else "it is now at"
        figures = "have changed" if self.figures_differ else "are the same"
        return (
            f"The design has moved on. This study came from revision {self.revision.number}, and "
            f"{now} revision {self.present.number}. Its rating and outage figures {figures}."
        )

    def warnings(self) -> Iterator[str]:
        return filter(None, (self.example_warning, self.design_warning))


def describe_likeness(likeness: Likeness) -> str:
    """A sentence on what a study has of an example, or nothing."""
    if likeness.extent is Extent.WHOLE:
        return f"This is the example '{likeness.example}'. It says nothing about this link."
    if not likeness.parts:
        return ""
    *first, last = likeness.parts
    parts = f"{', '.join(first)} and {last}" if first else last
    return (
        f"This study still has the {parts} of the example '{likeness.example}', "
        "in whole or in large part."
    )
