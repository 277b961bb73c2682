from django.db import models
from django.utils import timezone


class SentWrite(models.Model):
    """A write that carried a key, kept for a day so that a repeat of it gets the same answer."""

    digest = models.CharField(max_length=64, primary_key=True)
    sent_at = models.DateTimeField(default=timezone.now, db_index=True)
    # Encrypted, since it may show a new token. None until the first request has its answer.
    answer = models.BinaryField(null=True)

    def __str__(self) -> str:
        return self.digest
