from django.urls import include, path

from capfloor.periods import views, workbook_views
from capfloor.periods.models import Outcome

_of_project = [
    path("workbook/", workbook_views.start_for_project, name="start_outturn_workbook"),
    path("file/", views.file_period, name="file_period"),
]
_of_period = [
    path("", views.period, name="period"),
    path("download/", views.period_download, name="period_download"),
    path("workbook/", workbook_views.start_for_period, name="start_period_workbook"),
    path("verify/", views.verify, name="verify"),
    path("record/", views.record_download, name="record"),
    path("limitations/<slug:key>/refuse/", views.refuse_limitation, name="refuse_limitation"),
    path("claims/<int:claim_pk>/decide/", views.decide, name="decide"),
    path("claims/<int:claim_pk>/evidence/", views.claim_evidence, name="claim_evidence"),
    path("confirm/", views.close, {"outcome": Outcome.CONFIRMED}, name="confirm"),
    path("return/", views.close, {"outcome": Outcome.RETURNED}, name="return"),
    path("withdraw/", views.close, {"outcome": Outcome.WITHDRAWN}, name="withdraw"),
]
urlpatterns = [
    path("outturn/workbooks/<uuid:pk>/", workbook_views.workbook_run, name="workbook_run"),
    path("outturn/", views.periods, name="periods"),
    path("projects/<int:pk>/outturn/", include(_of_project)),
    path("outturn/<int:pk>/", include(_of_period)),
]
