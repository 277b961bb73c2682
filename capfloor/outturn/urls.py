from django.urls import include, path

from capfloor.outturn import this_year_views, views

_of_project = [
    path("", views.outturn, name="outturn"),
    path("this-year/", this_year_views.this_year, name="this_year"),
    path("download/", views.outturn_download, name="outturn_download"),
    path("reporting-year/", views.calendar, name="calendar"),
    path("rule-changes/dismiss/", views.dismiss_rule_changes, name="dismiss_rule_changes"),
    path("limitations/", views.limitations, name="limitations"),
    path("outages/<slug:key>/", views.outage, name="outage"),
    path("outages/<slug:key>/evidence/", views.evidence, name="evidence"),
    path("outages/<slug:key>/discard/", views.discard, name="discard"),
]
urlpatterns = [
    path("projects/<int:pk>/outturn/", include(_of_project)),
]
