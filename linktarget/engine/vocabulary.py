"""The model's fixed choices, in the report's words."""

from linktarget.engine.schema import Choice


class Status(Choice):
    """How well founded a value is."""

    PUBLISHED = "published"
    INFERRED = "inferred"
    ASSUMED = "assumed"


class EquipmentClass(Choice):
    CONVERTER = "converter"
    TRANSFORMER = "transformer"
    BREAKER = "breaker"
    OTHER = "other"
    HVDC_SUBSEA_CABLE = "hvdc-subsea-cable"
    HVDC_ONSHORE_CABLE = "hvdc-onshore-cable"
    AC_SUBSEA_CABLE = "ac-subsea-cable"
    AC_ONSHORE_CABLE = "ac-onshore-cable"

    @property
    def is_cable(self) -> bool:
        return self.endswith("cable")

    @property
    def is_subsea(self) -> bool:
        return "subsea" in self

    @property
    def is_hvdc_cable(self) -> bool:
        return self.startswith("hvdc")

    @property
    def group(self) -> str:
        """The workbook's Class column, and the sheet that holds the entry (GHD 2016, B.2.1)."""
        if self.is_cable:
            return "Cable"
        return "Converter" if self is EquipmentClass.CONVERTER else "Other"

    @property
    def label(self) -> str:
        words = self.replace("-", " ").capitalize()
        return words.replace("Hvdc ", "HVDC ").replace("Ac ", "AC ")


class Layout(Choice):
    """How poles and return path are connected. Each standard arrangement has its own."""

    MONOPOLE = "monopole"
    SYMMETRICAL_MONOPOLE = "symmetrical-monopole"
    BIPOLE_METALLIC_RETURN = "bipole-metallic-return"
    BIPOLE_NO_RETURN = "bipole-no-return"
    AC = "ac"

    @property
    def manual_name(self) -> str:
        return {
            Layout.BIPOLE_METALLIC_RETURN: "Bipole with metallic earth return",
            Layout.BIPOLE_NO_RETURN: "Bipole without metallic earth return",
            Layout.AC: "AC",
        }.get(self, super().manual_name)

    @property
    def poles(self) -> int:
        return 2 if self.startswith("bipole") else 1


class Site(Choice):
    ROUTE = "route"
    A = "a"
    B = "b"
    BOTH = "both"


class FailureRate(Choice):
    AVERAGE = "average"
    LOW = "low"
    HIGH = "high"

    @property
    def manual_name(self) -> str:
        return "Medium" if self is FailureRate.AVERAGE else super().manual_name


class Laying(Choice):
    SPACED = "spaced"
    BUNDLED = "bundled"


class Burial(Choice):
    STANDARD = "standard"
    UNBURIED = "unburied"
    DEEP = "deep"


class RepairTime(Choice):
    AVERAGE = "average"
    HIGH = "high"


class Weather(Choice):
    AVERAGE = "average"
    WORST = "worst"


class ConverterCase(Choice):
    BASE = "base"
    BEST = "best"
    WORST = "worst"

    @property
    def manual_name(self) -> str:
        return "Medium" if self is ConverterCase.BASE else super().manual_name


class MaintenanceCase(Choice):
    BASE = "base"
    LEAST = "least"
    MOST = "most"

    @property
    def manual_name(self) -> str:
        return {"base": "Average", "least": "Less Frequent", "most": "More Frequent"}[self]


class CapRule(Choice):
    DIFFERENCE = "difference"
    RATIO = "ratio"
