from django import forms

from web.forms import long_text


class PublishForm(forms.Form):
    # Only released programs send it. A page carries what it showed.
    reviewed = forms.CharField(required=False)
    title = forms.CharField(label="Title", max_length=200)
    note = long_text("Note", help_text="What has changed, and why. It is published with the data.")
    as_default = forms.BooleanField(label="Make it the default for new projects", required=False)
