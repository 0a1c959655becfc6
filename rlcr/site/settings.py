"""Settings, from the environment alone. docs/operations.md lists the variables."""

from pathlib import Path
from typing import Any

import django_stubs_ext
import environ
from csp.constants import NONE, SELF

from rlcr.site import data_folder

django_stubs_ext.monkeypatch()
env = environ.Env()
PACKAGE = Path(__file__).resolve().parent.parent

DATA_DIR = data_folder.made(env.str("RLCR_DATA_DIR", "") or "~/.local/share/rlcr")
SECRET_KEY = env.str("RLCR_SECRET_KEY", "") or data_folder.secret_key(DATA_DIR)
DEBUG = env.bool("RLCR_DEBUG", False)
SITE_URL = env.str("RLCR_SITE_URL", "http://127.0.0.1:8000").rstrip("/")
ALLOWED_HOSTS = ["127.0.0.1", "localhost"]

# Bottom floor first. Each may have `urls`, `api`, `tasks` and `demo` modules, which the site finds.
PROJECT_APPS = [
    "rlcr.web",
    "rlcr.clock",
    "rlcr.accounts",
    "rlcr.market",
    "rlcr.cases",
    "rlcr.eligibility",
    "rlcr.changes",
    "rlcr.desk",
    "rlcr.site",
    "audits",
    "recovery",
]
INSTALLED_APPS = [
    *PROJECT_APPS,
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "django_filters",
    "django_htmx",
    "ninja",
]
MIDDLEWARE = [
    "rlcr.site.health.probes",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "rlcr.clock.middleware.arrival_time",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "rlcr.web.refusals.RefusalMiddleware",
]
ROOT_URLCONF = "rlcr.site.urls"

# Data

DATABASES: dict[str, dict[str, Any]] = {
    "default": env.db_url("DATABASE_URL", f"sqlite:///{DATA_DIR / 'rlcr.sqlite3'}"),
}
DATABASES["default"].update(CONN_MAX_AGE=600, CONN_HEALTH_CHECKS=True)
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # IMMEDIATE takes the write lock up front, which is what locks a case on SQLite.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
STORAGES = {
    "default": {
        "BACKEND": "django.core.files.storage.FileSystemStorage",
        "OPTIONS": {
            "location": DATA_DIR / "evidence",
            "file_permissions_mode": 0o600,
            "directory_permissions_mode": 0o700,
        },
    },
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

# Pages

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A wheel holds the templates inside the package; a checkout has them beside it.
        "DIRS": [next(d for d in (PACKAGE / "templates", PACKAGE.parent / "templates") if d.is_dir())],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.static", "rlcr.web.formats", "rlcr.web.components"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "rlcr.clock.middleware.context",
                "rlcr.accounts.navigation.context",
            ],
        },
    }
]
FORM_RENDERER = "rlcr.web.forms.Renderer"
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True  # A handful of files, so there is no collectstatic step.
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:", "blob:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "frame-ancestors": [NONE],
    }
}
TIME_ZONE = "America/Los_Angeles"
USE_I18N = False

# Sign-in

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "/"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*", "password2*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_EMAIL_VERIFICATION = "none"

# Mail and background work

EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
EMAIL_FILE_PATH = DATA_DIR / "mail"
DEFAULT_FROM_EMAIL = env.str("RLCR_FROM_EMAIL", "rlcr@localhost")
REDIS_URL = env.str("REDIS_URL", "")
SWEEP_SECONDS = env.float("RLCR_SWEEP_SECONDS", 60)
