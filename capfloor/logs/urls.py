from django.urls import include, path

from capfloor.logs import views

_of_project = [
    path("reading/", views.reading_rules, name="reading_rules"),
    path("logs/new/", views.add_log, name="add_log"),
    path("logs/new/<int:upload_pk>/", views.check_log, name="check_log"),
    path("logs/<int:log_pk>/", views.log, name="log"),
    path("logs/<int:log_pk>/remove/", views.remove_log, name="remove_log"),
    path("demand/new/", views.add_demand, name="add_demand"),
    path("demand/<int:demand_pk>/remove/", views.remove_demand, name="remove_demand"),
    path("outages/new/", views.add_outage, name="add_outage"),
]
urlpatterns = [
    path("projects/<int:pk>/outturn/", include(_of_project)),
]
