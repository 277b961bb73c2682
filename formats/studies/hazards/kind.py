from engine.studies.hazards.results import hazard_results
from engine.studies.hazards.schema import HazardsStudy, check_study
from engine.studies.study import Json
from formats.studies.files import Files
from formats.studies.hazards.report import hazards_report
from formats.studies.kinds import Kind
from formats.studies.report import Report


class Hazards(Kind[HazardsStudy, HazardsStudy]):
    study_type = inputs_type = HazardsStudy

    def prepare(self, study: HazardsStudy, files: Files) -> HazardsStudy:
        check_study(study)
        return study

    def work(self, inputs: HazardsStudy, chunk: Json) -> Json:
        return hazard_results(inputs)

    def report(self, inputs: HazardsStudy, result: Json) -> Report:
        return hazards_report(inputs, result)


KIND = Hazards()
