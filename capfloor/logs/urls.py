from django.urls import include, path

from capfloor.logs import answer_views, views
from capfloor.logs.models import Flows

_of_project = [
    path("reading/", views.reading_rules, name="reading_rules"),
    path("logs/new/", views.add_log, name="add_log"),
    path("logs/new/<int:upload_pk>/", views.check_log, name="check_log"),
    path("logs/<int:log_pk>/", views.log, name="log"),
    path("logs/<int:log_pk>/remove/", views.remove_log, name="remove_log"),
    path("demand/new/", views.add_demand, name="add_demand"),
    path("demand/<int:demand_pk>/remove/", views.remove_demand, name="remove_demand"),
    path("flows/new/", views.add_demand, {"kind": Flows}, name="add_flows"),
    path(
        "flows/<int:demand_pk>/remove/", views.remove_demand, {"kind": Flows}, name="remove_flows"
    ),
    path("answers/", answer_views.answer, name="answer"),
    path("logs/<int:log_pk>/answers/", answer_views.answer, name="answer_in_log"),
    path("outages/<str:key>/correct/", answer_views.correct, name="correct_row"),
    path("outages/new/", views.add_outage, name="add_outage"),
]
urlpatterns = [
    path("projects/<int:pk>/outturn/", include(_of_project)),
]
