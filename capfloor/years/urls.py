from django.urls import path

from capfloor.years import views

urlpatterns = [
    path("projects/<int:pk>/simulations/", views.simulations, name="simulations"),
    path("submissions/<int:pk>/cap-and-floor/", views.submission, name="submission"),
    path("simulations/<uuid:pk>/", views.simulation, name="simulation"),
    path("simulations/<uuid:pk>/download/", views.simulation_download, name="simulation_download"),
]
