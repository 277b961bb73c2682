"""Every setting comes from the environment. docs/it-staff/deploying.md lists the variables."""

import gc
import os
from importlib.metadata import distribution
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ

from config.secret import stored_secret_key
from linktarget.formats.bundled import bundled_folder
from linktarget.formats.text import MEGABYTE

django_stubs_ext.monkeypatch()  # Lets annotations such as Page[Project] run.
env = environ.Env()

DEBUG = env.bool("LINKTARGET_DEBUG", False)
# Only `serve --demo` sets this, after it has checked that it listens on loopback.
DEMO = False
# `serve` sets this while there is no account: the hash of the first administrator's link.
SETUP_SECRET_HASH = ""
DATA_FOLDER = Path(env.str("LINKTARGET_DATA", "linktarget-data")).resolve()
if not (os.environ.get("SECRET_KEY") and env.str("DATABASE_URL", "")):
    DATA_FOLDER.mkdir(mode=0o700, parents=True, exist_ok=True)
SECRET_KEY = os.environ.get("SECRET_KEY") or stored_secret_key(DATA_FOLDER)

# The address that people type. Allowed hosts, cookie flags and links in emails follow from it.
PUBLIC_URL = env.str("LINKTARGET_URL", "http://127.0.0.1:8000").rstrip("/")
ALLOWED_HOSTS = [urlsplit(PUBLIC_URL).hostname, "localhost", "127.0.0.1", "[::1]"]
ALLOWED_HOSTS += env.list("ALLOWED_HOSTS", default=[])
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
# Forwarding headers are believed only where the operator says that a proxy sets them.
ALLAUTH_TRUSTED_PROXY_COUNT = env.int("LINKTARGET_PROXIES", 0)
if ALLAUTH_TRUSTED_PROXY_COUNT:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
if PUBLIC_URL.startswith("https:"):
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_REDIRECT_EXEMPT = ["^health/$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    ACCOUNT_DEFAULT_HTTP_PROTOCOL = "https"

INSTALLED_APPS = [
    "upkeep",  # First, so that its `changepassword` is the one that runs.
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "django_htmx",
    "ninja",
    "web",
    "manual",
    "accounts",
    "runs",
    "equipment",
    "projects",
    "projects.options",
    "targets",
    "targets.impact",
    "studies",
    "capfloor",
    "capfloor.comparison",
    "capfloor.portfolio",
]
MIDDLEWARE = [
    "config.logs.request_id_middleware",
    "config.api_errors.error_shape_middleware",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "accounts.limits.limits_middleware",
    "web.middleware.SignInMiddleware",
    "web.middleware.WriteMiddleware",  # Outside the messages, so that a repeat shows them too.
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "accounts.openid.ProviderFailureMiddleware",
    "web.middleware.RefusalMiddleware",
]
API_SENDER = "accounts.api.user_of_token"
CSRF_FAILURE_VIEW = "web.middleware.form_expired"
ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"

# Database

DATABASES: dict[str, dict[str, Any]] = {
    "default": env.db("DATABASE_URL")
    if env.str("DATABASE_URL", "")
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_FOLDER / "linktarget.sqlite3"}
}
if "sqlite" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL",
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
    }
else:
    DATABASES["default"] |= {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "web_cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    },
    "rates": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    },
}

# Pages

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [bundled_folder("templates")],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.static", "web.templatetags.ui"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "accounts.context.header",
                "config.navigation.navigation",
            ],
        },
    }
]
FORM_RENDERER = "web.forms.Renderer"
LANGUAGE_CODE = "en-gb"
USE_I18N = False  # The site has one language, and looking it up slows every link and number.
TIME_ZONE = env.str("LINKTARGET_TIME_ZONE", "Europe/London")
REQUESTS_A_MINUTE_SIGNED_IN = env.int("LINKTARGET_REQUESTS_A_MINUTE", 1200)
REQUESTS_A_MINUTE_PUBLIC = env.int("LINKTARGET_PUBLIC_REQUESTS_A_MINUTE", 240)
DATA_UPLOAD_MAX_MEMORY_SIZE = 5 * MEGABYTE
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000

STATIC_URL = "/static/"
STATICFILES_DIRS = [
    bundled_folder("static"),
    ("plotly", Path(str(distribution("plotly").locate_file("plotly/package_data")))),
]
WHITENOISE_USE_FINDERS = True  # Served from the installed packages, so there is nothing to collect.

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "style-src": ["'self'", "'unsafe-inline'"],  # plotly styles its charts inline.
        "img-src": ["'self'", "data:", "blob:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "frame-ancestors": ["'none'"],
    }
}

# Signing in

SESSION_ENGINE = "web.sessions"
AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["accounts.signin.Backend"]
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "start"
ACCOUNT_ADAPTER = "accounts.signin.Adapter"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_SUBJECT_PREFIX = "linktarget: "
ACCOUNT_SESSION_REMEMBER = True
MFA_TOTP_ISSUER = "linktarget"

# The provider vouches for an address. It signs in the account with that address, and makes none.
SOCIALACCOUNT_EMAIL_AUTHENTICATION = True
SOCIALACCOUNT_ADAPTER = "accounts.openid.Adapter"
SOCIALACCOUNT_PROVIDERS = {}
if env.str("OIDC_ISSUER", ""):
    SOCIALACCOUNT_PROVIDERS["openid_connect"] = {
        "APP": {
            "provider_id": "sso",
            "name": env.str("OIDC_NAME", "single sign-on"),
            "client_id": env.str("OIDC_CLIENT_ID"),
            "secret": env.str("OIDC_CLIENT_SECRET"),
            "settings": {
                "server_url": env.str("OIDC_ISSUER").strip().rstrip("/"),
                "oauth_pkce_enabled": True,
                "verified_email": env.bool("OIDC_TRUST_EMAIL", False),
            },
        }
    }

# Email

SENDS_EMAIL = bool(env.str("EMAIL_URL", ""))
if SENDS_EMAIL:
    vars().update(env.email("EMAIL_URL"))
DEFAULT_FROM_EMAIL = env.str("EMAIL_FROM", "") or f"linktarget@{urlsplit(PUBLIC_URL).hostname}"
EMAIL_TIMEOUT = 5
ACCOUNT_REAUTHENTICATION_METHODS = ["password", "mfa", *(["code"] if SENDS_EMAIL else [])]

# Background runs

REDIS_URL = env.str("REDIS_URL", "")
# How long a silent worker keeps its chunk before another takes it.
RUN_LEASE_SECONDS = env.float("LINKTARGET_RUN_LEASE_SECONDS", 30)
MOST_OPEN_RUNS = env.int("LINKTARGET_MOST_OPEN_RUNS", 10)

CELERY_BROKER_URL = REDIS_URL or "memory://"
CELERY_TASK_QUEUES: dict[str, dict[str, str]] = {"quick": {}, "long": {}}
CELERY_TASK_DEFAULT_QUEUE = "quick"
CELERY_TASK_IGNORE_RESULT = True
# Together these let a worker take a task only when it has a process free to start it.
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_TASK_ACKS_LATE = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 2, "socket_timeout": 5}
CELERY_WORKER_HIJACK_ROOT_LOGGER = False

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"()": "config.logs.Formatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": []},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
        "config.logs": {"level": "INFO" if env.bool("LINKTARGET_LOG_REQUESTS", False) else "ERROR"},
    },
}

# A long log makes a million small objects and no cycles. At Python's own threshold of 700, looking
# for garbage among them takes as long as the work does.
gc.set_threshold(50_000)
