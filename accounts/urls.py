from django.urls import path

from accounts.views import own, people, trail

app_name = "accounts"
urlpatterns = [
    path("accounts/me/", own.profile, name="profile"),
    path("accounts/tokens/<int:pk>/revoke/", own.revoke_token, name="revoke-token"),
    path("accounts/sessions/end/", own.end_access, name="end-access"),
    path("accounts/sessions/<slug:session_id>/end/", own.end_session, name="end-session"),
    path("accounts/demo/", own.demo_sign_in, name="demo"),
    path("accounts/join/<slug:secret>/", people.accept, name="accept"),
    path("accounts/setup/<slug:secret>/", people.set_up, name="setup"),
    path("notifications/", own.notifications, name="notifications"),
    path("people/", people.people, name="people"),
    path("people/<int:pk>/", people.change_user, name="user"),
    path("organisations/new/", people.new_organisation, name="new-organisation"),
    path("organisations/<int:pk>/", people.organisation, name="organisation"),
    path("organisations/<int:pk>/rename/", people.rename_organisation, name="rename"),
    path("organisations/<int:pk>/invite/", people.invite, name="invite"),
    path("invitations/<int:pk>/cancel/", people.cancel_invitation, name="cancel-invitation"),
    path("audit/", trail.trail, name="audit"),
    path("receipts/<int:number>/", trail.receipt, name="receipt"),
    path("audit.csv", trail.export, name="audit-export"),
]
