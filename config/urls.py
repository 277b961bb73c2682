from django.urls import include, path

urlpatterns = [
    path("", include("accounts.signin_urls")),
    path("", include("accounts.urls")),
    path("", include("runs.urls")),
    path("", include("equipment.urls")),
    path("", include("projects.urls")),
    path("", include("targets.urls")),
    path("", include("targets.impact.urls")),
    path("", include("studies.urls")),
    path("", include("config.front")),
]
