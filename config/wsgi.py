from django.core.wsgi import get_wsgi_application

application = get_wsgi_application()

from runs.dispatch import start_sweeping  # noqa: E402 (models need Django to have started)

start_sweeping()
