"""Which of the regulator's words are published with a decision, and that none is confidential."""

from collections.abc import Mapping

from linktarget.engine.confidential import justifications, repeated_sentences
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.rulings import key_of
from targets.consultation.lookup import responses_to
from targets.models import Case, Submission


def confidential_departures(submission: Submission) -> set[str]:
    """Return the keys of the departures whose justifications, and so rulings, are confidential."""
    departures = submission.record["assessment"]["departures"]
    return {key_of(tuple(each["path"])) for each in departures if "public_summary" in each}


def texts_published_with_reasons(submission: Submission, case: Case | None) -> dict[str, str]:
    """Return what goes out beside a decision's own reasons, by a label that says where it is."""
    texts = {}
    if case:
        withheld = confidential_departures(submission)
        for each in submission.record["assessment"]["departures"]:
            if (key := key_of(tuple(each["path"]))) not in withheld:
                texts[f"The case's reason on {each['subject']}"] = case.reasons.get(key, "")
        texts["The case's reasons for other changes"] = case.other_reasons
    for number, response in enumerate(responses_to(submission), 1):
        if not response.is_confidential:
            texts[f"Response {number}, from {response.respondent}"] = response.text
            texts[f"The answer to response {number}"] = response.answer
    return {label: text for label, text in texts.items() if text}


def check_reasons(submission: Submission, reasons: Mapping[str, str], *, are_public: bool) -> None:
    """Refuse reasons that repeat a confidential sentence to someone who may not read it.

    The developer reads them in any case, so they never quote a confidential response. `reasons`
    are keyed by their fields, or else by words that say where they are.
    """
    secrets = [
        (f"the response from {each.respondent}", each.text)
        for each in responses_to(submission).filter(is_confidential=True)
    ]
    if are_public:
        marked = (each for each in justifications(submission.design()) if each.is_confidential)
        secrets += [(f"the justification of {each.subject}", each.text) for each in marked]
    problems = []
    for place, text in reasons.items():
        for source, secret in secrets:
            for sentence in repeated_sentences(secret, [text]):
                message = f"This repeats “{sentence}” from {source}, which is confidential."
                where = ((place,), "") if place.isidentifier() else ((), place)
                problems.append(Problem(f"{message} Reword it.", *where))
    if problems:
        raise InputError(problems)


def check_decision_texts(
    submission: Submission, reasons: Mapping[str, str], case: Case | None, *, are_public: bool
) -> None:
    """Check a decision's own reasons, and all that is published with them."""
    others = texts_published_with_reasons(submission, case) if are_public else {}
    check_reasons(submission, {**reasons, **others}, are_public=are_public)
