from django.urls import include, path

from config import views
from config.api import api_urls
from config.search import search

handler500 = views.server_error
urlpatterns = [
    path("", include("accounts.signin_urls")),
    path("", include("accounts.urls")),
    path("", include("runs.urls")),
    path("", include("equipment.urls")),
    path("", include("projects.urls")),
    path("", include("projects.options.urls")),
    path("", include("projects.originals.urls")),
    path("", include("targets.urls")),
    path("", include("targets.impact.urls")),
    path("", include("capfloor.urls")),
    path("", include("capfloor.comparison.urls")),
    path("", include("capfloor.portfolio.urls")),
    path("", include("studies.urls")),
    path("", include("manual.urls")),
    path("start/", views.start, name="start"),
    path("search/", search, name="search"),
    path("health/", views.health, name="health"),
    path("api/v1/", api_urls()),
]
