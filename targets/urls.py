from django.urls import include, path

from targets.cases import views as cases
from targets.consultation import views as consultation
from targets.views import deciding, filing, overview, records, review

app_name = "targets"

_of_submission = [
    path("", review.submission_page, name="submission"),
    path("withdraw/", review.withdraw, name="withdraw"),
    path("assign/", review.assign, name="assign"),
    path("request-changes/", review.request_changes, name="request-changes"),
    path("recommend/", review.recommend, name="recommend"),
    path("approve/", deciding.decide, {"is_approval": True}, name="approve"),
    path("reject/", deciding.decide, {"is_approval": False}, name="reject"),
    path("minded-to/", deciding.propose, name="propose"),
    path("amend/", deciding.amend, name="amend"),
    path("case/", cases.case_page, name="case"),
    path("case/start/", cases.start, name="start-case"),
    path("case/preview/", cases.preview, name="preview-case"),
    path("responses/new/", consultation.add_response, name="add-response"),
    path("decision.docx", records.decision_document, name="decision-document"),
    path(
        "public-decision.docx",
        records.decision_document,
        {"is_public": True},
        name="public-decision",
    ),
    path("comment/", review.comment, name="comment"),
    path("report/", records.report, name="report"),
    path("public/", records.public_report, name="public"),
    path("public.<slug:kind>", records.public_design, name="public-file"),
    path("verify/", records.verify, name="verify"),
    path("record.json", records.record, name="record"),
    path("download.<slug:kind>", records.design, name="download"),
    path("attachments/<int:number>/", records.evidence, name="evidence"),
]
_of_shared_case = [
    path("", cases.shared_page, name="shared-case"),
    path("take/", cases.take, name="take-case"),
    path("report/", cases.report, name="case-report"),
    path("record.json", cases.record, name="case-record"),
    path("download.<slug:kind>", cases.design, name="case-file"),
]
urlpatterns = [
    path("projects/<int:pk>/overview/", overview.overview, name="overview"),
    path("cases/<int:pk>/", include(_of_shared_case)),
    path("responses/<int:pk>/", consultation.change_response, name="response"),
    path("responses/<int:pk>/file/", consultation.file, name="response-file"),
    path("register/<int:pk>/decision.docx", records.published_decision, name="published-decision"),
    path("register/<int:pk>/case/", cases.published_report, name="published-case"),
    path("register/<int:pk>/case.<slug:kind>", cases.published_design, name="published-case-file"),
    path("projects/<int:pk>/filing/", filing.task_list, name="filing"),
    path("projects/<int:pk>/filing/attach/", filing.attach, name="attach"),
    path("projects/<int:pk>/filing/queries/", filing.settle_queries, name="queries"),
    path("projects/<int:pk>/filing/submit/", filing.submit, name="submit"),
    path("attachments/<int:pk>/", filing.attachment, name="attachment"),
    path("attachments/<int:pk>/remove/", filing.detach, name="detach"),
    path("submissions/", review.queue, name="queue"),
    path("submissions.xlsx", records.several, name="several"),
    path("submissions/<int:pk>/", include(_of_submission)),
    path("comments/<int:pk>/reply/", review.reply, name="reply"),
    path("register/", records.register, name="register"),
    path("register.csv", records.register_csv, name="register-csv"),
    path("register/<int:pk>/", records.published_report, name="published"),
    path("register/<int:pk>/verify/", records.verify_entry, name="verify-entry"),
    path("register/<int:pk>/download.<slug:kind>", records.published_design, name="published-file"),
]
