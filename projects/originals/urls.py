from django.urls import path

from projects.originals import views

app_name = "originals"

urlpatterns = [
    path("projects/workbook/<slug:token>/", views.check, name="check"),
    path("projects/workbook/<slug:token>/answer/", views.answer, name="answer"),
    path("projects/workbook/<slug:token>/reconciliation.xlsx", views.reconciliation, name="file"),
]
