"""The usual options, as first drafts of the form. They hold no price, nor any time."""

from typing import NamedTuple

from linktarget.engine.design import Design
from linktarget.engine.vocabulary import Burial, EquipmentClass, Laying, Layout
from web.document_forms import Document


class ReadyMade(NamedTuple):
    """`part` is the part of the form that it fills in."""

    name: str
    about: str
    part: str
    changes: Document


def ready_made(design: Design) -> dict[str, ReadyMade]:
    arrangements = design.dataset.arrangements
    metallic = (
        k for k, each in arrangements.items() if each.layout is Layout.BIPOLE_METALLIC_RETURN
    )
    used = [item.equipment for item in design.items]
    transformers = (key for key in used if design.class_of(key) is EquipmentClass.TRANSFORMER)
    spare = {"equipment": next(transformers, used[0]), "stock": 1}
    metallic_return = "One pole carries on when the other's cable fails, if the cables are spaced."
    with_return: Document = {"arrangement": next(metallic, None)}
    if any(item.laying is Laying.BUNDLED for item in design.items):
        with_return = {**with_return, "laying": Laying.SPACED}
        metallic_return += " This link's are bundled, so it spaces them too."
    if design.layout.poles == 1:
        metallic_return += " It makes this link a bipole, so count its transformers again."
    usual = {
        "metallic-return": ReadyMade("Metallic return", metallic_return, "design", with_return),
        "spaced-cables": ReadyMade(
            "Spaced cables",
            "A fault takes one cable, not the bundle. It helps only with a metallic return.",
            "design",
            {"laying": Laying.SPACED},
        ),
        "deeper-cables": ReadyMade(
            "Deeper cables",
            "Deep burial cuts the faults that anchors and fishing gear cause.",
            "design",
            {"burial": Burial.DEEP},
        ),
        "spare": ReadyMade(
            "Spare",
            "A fault need not wait for its order to arrive. Give the time that an order takes.",
            "spares",
            {"spares": [spare]},
        ),
        "repair-agreement": ReadyMade(
            "Repair agreement",
            "A vessel mobilises in a fixed time. Without one, that takes 15 days of the usual 65.",
            "repairs",
            {},
        ),
    }
    if design.layout is Layout.AC:
        del usual["metallic-return"], usual["spaced-cables"]
    if design.network is None:
        return usual
    leg = next(iter(design.network.legs))
    second = "A leg is built twice, with all its items, so that one carries on without the other."
    larger = "With one pole or circuit out, a larger leg keeps more. Give its new rating."
    return {
        "second-circuit": ReadyMade("Second circuit", second, "network", {"second_circuit": leg}),
        "larger-leg": ReadyMade("Larger leg", larger, "network", {"ratings": [{"place": leg}]}),
    } | usual
