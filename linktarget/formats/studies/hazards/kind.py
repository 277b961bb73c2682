from collections.abc import Mapping

from linktarget.engine.studies.hazards.results import HazardsResult, hazard_results
from linktarget.engine.studies.hazards.schema import HazardsStudy, check_study
from linktarget.formats.report import Report
from linktarget.formats.studies.files import Files
from linktarget.formats.studies.hazards.report import hazards_report
from linktarget.formats.studies.kinds import Kind


class Hazards(Kind[HazardsStudy, HazardsStudy, Mapping[str, object], HazardsResult, HazardsResult]):
    study_type = inputs_type = HazardsStudy

    def prepare(self, study: HazardsStudy, files: Files) -> HazardsStudy:
        check_study(study)
        return study

    def work(self, inputs: HazardsStudy, chunk: Mapping[str, object]) -> HazardsResult:
        return hazard_results(inputs)

    def report(self, inputs: HazardsStudy, result: HazardsResult) -> Report:
        return hazards_report(inputs, result)


KIND = Hazards()
