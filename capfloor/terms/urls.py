from django.urls import path

from capfloor.terms import views

urlpatterns = [
    path("projects/<int:pk>/cap-and-floor/", views.incentive, name="project"),
]
