from django.urls import include, path

app_name = "capfloor"
urlpatterns = [
    path("", include("capfloor.terms.urls")),
    path("", include("capfloor.years.urls")),
    path("", include("capfloor.logs.urls")),
    path("", include("capfloor.outturn.urls")),
    path("", include("capfloor.periods.urls")),
    path("", include("capfloor.settlement.urls")),
]
