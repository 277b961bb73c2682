"""A prepared query gives what the ORM gives. These fail if Django's compiler changes under it."""

from django.db.models import Q

from accounts.models import User
from tests.together import together
from web.prepared import prepared

BUILT = []


@prepared
def named(ids, email, *, is_active):
    BUILT.append(is_active)
    wanted = Q(pk__in=ids) | Q(email=email)
    return User.objects.filter(wanted, is_active=is_active).order_by("pk")


@prepared
def columns(pk):
    return User.objects.filter(pk=pk).values_list("roles", "is_active", "organisation__name")


def test_it_reads_the_database_anew_with_each_call_s_values(people, django_assert_num_queries):
    first, second, third = people.developer, people.rival, people.reviewer
    assert named([first.pk, 0], third.email, is_active=True) == [first, third]
    BUILT.clear()
    with django_assert_num_queries(1):
        (found,) = named([0, second.pk], "' OR 1=1 --", is_active=True)
        assert (found, found.organisation.name) == (second, "Rival company")
    assert not BUILT
    User.objects.filter(pk=second.pk).update(is_active=False)
    assert named([0, second.pk], "", is_active=True) == []
    assert named([second.pk], "", is_active=False) == [second]


def test_values_are_converted_as_the_orm_does(people):
    assert columns(people.steward.pk) == [(["steward"], True, "Regulator")]
    assert columns(10**30) == []


def test_threads_do_not_share_values(committing_db, people):
    users = [people.developer, people.reviewer]
    calls = (lambda user=user: {columns(user.pk)[0][2] for _ in range(50)} for user in users)
    assert together(*calls) == [{"Link company"}, {"Regulator"}]
