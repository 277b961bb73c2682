from django.urls import path

from runs import views

app_name = "runs"
urlpatterns = [
    path("runs/<uuid:pk>/progress/", views.progress, name="progress"),
    path("runs/<uuid:pk>/cancel/", views.cancel, name="cancel"),
]
