"""What the words in a log's type and status columns mean. A doubtful one is a question."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from enum import StrEnum
from functools import lru_cache

from linktarget.engine.errors import quote
from linktarget.engine.questions import Question, question_id
from linktarget.formats.logs.plan import Reader, cells_of, sentence_start
from linktarget.formats.tables import Table
from linktarget.formats.tables.headers import squeeze


class Meaning(StrEnum):
    """The first four are types of outage, and the last two are statuses."""

    FORCED = "forced"
    PLANNED = "planned"
    ACTIVE = "planned active"
    LIMITATION = "limitation"
    LIVE = "live"
    CANCELLED = "cancelled"


TYPES = (Meaning.FORCED, Meaning.PLANNED, Meaning.ACTIVE, Meaning.LIMITATION)
STATUSES = (Meaning.LIVE, Meaning.CANCELLED)
# A publisher's codes, by squeezed word.
Words = Mapping[str, Meaning]

OUTDATED = "an outdated version"
WITHDRAWN = {
    **dict.fromkeys(("cancelled", "canceled", "cancel", "void", "voided", "deleted"), "cancelled"),
    **dict.fromkeys(("rejected", "declined", "refused", "denied"), "rejected"),
    **dict.fromkeys(("revoked", "annulled", "retracted"), "withdrawn"),
    **dict.fromkeys(("superseded", "outdated"), OUTDATED),
    "withdrawn": "withdrawn",
    "dismissed": "dismissed",
}
ENDED = {
    *("closed", "complete", "completed", "finished", "ended", "resolved", "restored", "done"),
    *("cleared", "returnedtoservice"),
}
_LIVE = {
    *ENDED,
    *("", "active", "inactive", "live", "valid", "open", "ongoing", "inprogress", "started"),
    *("confirmed", "approved", "accepted", "published", "implemented", "actual"),
    *("executed", "taken", "occurred", "verified", "ok"),
    *("new", "current", "updated", "revised", "past", "historic", "archived"),
    *("final", "finalised", "finalized", "planned", "scheduled"),
}
BOTH_WAYS = {"", "both", "bothways", "bothdirections", "all", "bidirectional", "na"}
_YES = {"yes", "y", "true", "1", "x"}
_NO = {"no", "n", "false", "0", "na", ""}

_CODES = {
    **dict.fromkeys(("f", "u", "fo", "a54"), Meaning.FORCED),
    **dict.fromkeys(("p", "po", "a53"), Meaning.PLANNED),
}
_LIMITED = re.compile(r"\b(limitation|restriction|curtailment|constraint|tso|ntc)s?\b")
_UNPLANNED = re.compile(r"\b(forced|emergency|(un|non|not) ?(planned|scheduled|foreseen))\b")
_BROKEN = re.compile(r"\b(fault(ed)?|trip(ped|ping)?|disturbance|fail(ure|ed)|breakdown)s?\b")
_PLANNED = re.compile(r"\b(planned|scheduled|foreseen)\b")
_UPKEEP = re.compile(r"\b(maintenance|inspection|overhaul)s?\b")
# The only words that may stand beside one for a limitation, since a limitation costs nothing.
_BESIDE_LIMITED = {
    *("planned", "scheduled", "grid", "onshore", "network", "system", "operator", "so", "eso"),
    *("neso", "transmission", "external", "market", "capacity", "transfer", "import", "export"),
    *("by", "of", "the"),
}
_DOUBTFUL = re.compile(r"\b(no|non|not|corrective|urgent|reactive|unexpected|cancell?ed)\b")
# These only choose the likelier reading, or raise a question. None of them settles one.
_LIKE_PLANNED = re.compile(
    r"plan|program|maint|manten|manut|entretien|wartung|onderhoud"
    r"|vedl[ie]|underhåll|revis|inspe|huolto|service"
)
_LIKE_UNPLANNED = re.compile(
    r"\b(un|on|non|no|ikke|nicht|niet|u|o)[ -]?(ge)?(plan|program)|correcti"
)
_LIKE_FORCED = re.compile(r"forc|forz|fortuit|avar|aver|panne|stör|storing|fe[ij]?l|guast|vika")
_DID_NOT_HAPPEN = re.compile(
    r"\b(cancel|withdrawn|void|postpon|deferred|reschedul|abandon|abort|scrapped|called off"
    r"|duplicate|false alarm|in error|no outage|ann?ul|geannul|storn|abgesagt|entfall|avlys|aflys"
    r"|afgelast|vervall|inställ|peru[ut]|odwoł|reporté|verschob|uitgest|utsatt|udskudt|rinviat"
    r"|aplazad|nicht (statt|durch)|pas eu lieu|non réalis|niet door|ikke (gjen|gen))"
    r"|(\bnot|\bnever|n't) (take|took|happen|go ahead|went|carried|used|needed|required|done"
    r"|executed|proceed|occur)"
)
_MOST_WORDS_ASKED = 50


@lru_cache(maxsize=4096)
def known_type(text: str) -> Meaning | None:
    """Return the type that a phrase plainly gives, as "Forced (F)" does, or else None."""
    if code := _CODES.get(squeeze(text)):
        return code
    text = unicodedata.normalize("NFKC", text)
    phrase = re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)).casefold()
    rest, unplanned = _UNPLANNED.subn(" ", phrase)
    is_planned, is_doubtful = _PLANNED.search(rest), _DOUBTFUL.search(rest)
    if limits := set(_LIMITED.findall(rest)):
        only_names_tso = limits == {"tso"} and (unplanned or is_planned)
        is_plain = (
            set(_LIMITED.sub(" ", rest).split()) <= _BESIDE_LIMITED and "forced" not in phrase
        )
        return Meaning.LIMITATION if is_plain and not only_names_tso else None
    if unplanned or _BROKEN.search(rest):
        is_plain = (
            not is_planned and (unplanned > 0 or not is_doubtful) and "not" not in rest.split()
        )
        return Meaning.FORCED if is_plain and not says_it_did_not_happen(text) else None
    if (is_planned or _UPKEEP.search(rest)) and not (is_doubtful or says_it_did_not_happen(text)):
        return Meaning.ACTIVE if "active" in rest.split() else Meaning.PLANNED
    return None


def hints_at_a_type(text: str) -> bool:
    """Return whether a word looks like a type of outage in some language."""
    plain = text.casefold()
    return bool(known_type(text) or _LIKE_PLANNED.search(plain) or _LIKE_FORCED.search(plain))


def says_it_did_not_happen(text: str) -> bool:
    """Return whether a text looks as if it says so, in any of the languages of the links' ends."""
    return bool(_DID_NOT_HAPPEN.search(text.casefold()))


def is_status(text: str) -> bool:
    return squeeze(text) in _LIVE or bool(withdrawn_by(text))


def read_words(
    table: Table, key: str, codes: Words, counts: Sequence[bool], reader: Reader, *, may_guess: bool
) -> list[Meaning]:
    """Return what each row's word means in the column of types or of statuses.

    An unknown word in a row that `counts` is a question, or a fault where we may not guess.
    """
    column, is_type = table[key], key == "type"
    texts = column.texts()
    choices = {
        each.value: each.capitalize()
        for each in ((*TYPES, Meaning.CANCELLED) if is_type else STATUSES)
    }
    # The first row that counts, for each word that has one.
    in_use = {texts[at]: at for at in range(len(texts) - 1, -1, -1) if counts[at]}
    meanings: dict[str, Meaning | None] = {}
    for text in dict.fromkeys(texts):
        known = codes.get(squeeze(text)) or (known_type(text) if is_type else _known_status(text))
        id = question_id(key, text)
        if reader.told(id) is None and not (
            text in in_use
            and (text or is_type)
            and (known or may_guess)
            and len(meanings) < _MOST_WORDS_ASKED
        ):
            meanings[text] = known or (None if text in in_use or not is_type else Meaning.PLANNED)
            continue
        taken, at = known or _likelier(text, is_type), in_use.get(text, 0)
        what = f"The {key} {quote(text)}" if text else "An outage with no type"
        fault = f"{quote(text)} is not a known {key}" if text else "the outage has no type"
        others = (Meaning.LIMITATION, Meaning.CANCELLED, Meaning.FORCED) if is_type else STATUSES
        question = Question(
            id,
            f"{sentence_start(column.place(at) if key in table else table.place(at))}: {fault}, "
            f"and was taken as {taken}. What does it mean?",
            choices,
            taken.value,
            what,
            cells_of(table, [at]),
            [each.value for each in others if each is not taken][
                : 1 + (taken is Meaning.CANCELLED)
            ],
            only_if_it_matters=True,
        )
        meanings[text] = Meaning(reader.ask(question, is_known=known is not None))
    if None in meanings.values():
        column.refuse((i, _unknown(t, is_type)) for i, t in enumerate(texts) if not meanings[t])
    return [meanings[text] or (Meaning.PLANNED if is_type else Meaning.LIVE) for text in texts]


def _known_status(text: str) -> Meaning | None:
    return (
        Meaning.LIVE
        if squeeze(text) in _LIVE
        else Meaning.CANCELLED
        if withdrawn_by(text)
        else None
    )


def _likelier(text: str, is_type: bool) -> Meaning:
    if says_it_did_not_happen(text):
        return Meaning.CANCELLED
    if not is_type:
        return Meaning.LIVE
    is_planned = _LIKE_PLANNED.search(plain := text.casefold()) and not _BROKEN.search(plain)
    return Meaning.PLANNED if is_planned and not _LIKE_UNPLANNED.search(plain) else Meaning.FORCED


def _unknown(text: str, is_type: bool) -> str:
    if not is_type:
        return f"{quote(text)} is not a known status. Write active or cancelled, or match the word."
    fault = f"{quote(text)} is not a type of outage" if text else "The outage has no type"
    return f"{fault}. Write planned, forced or limitation, or match the word."


def withdrawn_by(text: str) -> str:
    """The word with which a text such as "Cancelled by the operator" begins, if it withdraws."""
    first, *rest = re.findall(r"[^\W_]+", text.casefold()) or [""]
    return WITHDRAWN.get(first, "") if first != "cancel" or not rest else ""


def read_flag(text: str) -> bool:
    """True for a word that means yes, and False for no. Any other is a `ValueError`."""
    word = squeeze(text)
    if word in _YES or word == "active" or withdrawn_by(text):
        return True
    if word in _NO or word == "passive":
        return False
    raise ValueError(f"{quote(text)} is unknown. Write yes or no.")
