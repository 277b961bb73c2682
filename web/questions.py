"""Reads the answers that a form with `web/_questions.html` in it was sent with."""

from django.http import QueryDict


def posted_answers(data: QueryDict) -> dict[str, str]:
    """Return the chosen answers by question id. Check them by reading the file with them.

    A button gives one answer, or accepts what is taken for a group of questions. Whatever was
    picked from a list comes before either.
    """
    accepted = data.getlist(f"taken-{data['accept']}") if "accept" in data else []
    given = [*accepted, *data.getlist("answer"), *data.getlist("picked")]
    return {id: choice for id, sign, choice in (text.partition("=") for text in given) if sign}
