from tests.equipment.routes import STEWARD, of_draft
from tests.rules import Rule

RULES = {
    "impact:review": Rule(STEWARD, of_draft()),
    "impact:start": Rule(STEWARD, of_draft(), "post"),
}
