from tests.equipment.routes import STEWARD, of_draft, of_published
from tests.rules import SIGNED_IN, Rule

_ONLY_CALCULATES = "It only works out the draft as it then is"

RULES = {
    "api:start_effect": Rule(STEWARD, of_draft(), "post", unseen=_ONLY_CALCULATES),
    "api:publish": Rule(STEWARD, of_draft(), "post", {"fingerprint": "", "note": "New."}),
    "api:effect_on_own_projects": [Rule(SIGNED_IN, of_published()), Rule(STEWARD, of_draft())],
    "impact:own": [Rule(SIGNED_IN, of_published()), Rule(STEWARD, of_draft())],
    "impact:review": Rule(STEWARD, of_draft()),
    "impact:start": Rule(STEWARD, of_draft(), "post", unseen=_ONLY_CALCULATES),
}
