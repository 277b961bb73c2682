from django.urls import include, path

from capfloor.periods.models import Outcome
from capfloor.settlement import views

_of_link = [
    path("", views.settlement, name="settlement"),
    path("regime/", views.regime, name="regime"),
    path("revenue/", views.revenue, name="revenue"),
    path("file/<int:number>/", views.file_settlement, name="file_settlement"),
]
_CLOSINGS = {
    "confirm": Outcome.CONFIRMED,
    "return": Outcome.RETURNED,
    "withdraw": Outcome.WITHDRAWN,
}
_of_period = [
    path("", views.filed_settlement, name="filed_settlement"),
    path("verify/", views.verify, name="verify_settlement"),
    *(
        path(f"{verb}/", views.close, {"outcome": outcome}, name=f"{verb}_settlement")
        for verb, outcome in _CLOSINGS.items()
    ),
]
urlpatterns = [
    path("price-indices/", views.prices, name="prices"),
    path("projects/<int:pk>/settlement/", include(_of_link)),
    path("settlements/<int:pk>/", include(_of_period)),
]
