from django.urls import path
from django.views.generic import TemplateView

app_name = "projects"
urlpatterns = [
    path("projects/", TemplateView.as_view(template_name="base.html"), name="list"),
    path("projects/<int:pk>/", TemplateView.as_view(template_name="base.html"), name="result"),
]
