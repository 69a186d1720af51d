"""Django's settings. What differs between installations comes from the environment."""

import django_stubs_ext

from warm import environment
from warm.environment import env

django_stubs_ext.monkeypatch()

DATA_DIR = environment.data_dir()
FIXTURES_DIR = environment.bundled("fixtures")
SECRET_KEY = environment.secret_key(DATA_DIR)
DEBUG = env.bool("WARM_DEBUG", default=False)
PUBLIC_URL = environment.public_url()
ALLOWED_HOSTS = environment.allowed_hosts(PUBLIC_URL)
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = PUBLIC_URL.startswith("https:")
# Warm does not speak TLS itself, so an https address means that a proxy stands in front.
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if SESSION_COOKIE_SECURE else None
DATABASES = {"default": environment.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "warm",
    "warm.accounts",
    "factors",
    "factors.derivations",
    "scenarios",
    "scenarios.imports",
    "scenarios.reports",
    "scenarios.runs",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "simple_history",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
]

ROOT_URLCONF = "warm.urls"
WSGI_APPLICATION = "warm.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [environment.bundled("templates")],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "warm.accounts.access.page_context",
            ],
            "builtins": ["warm.templatetags.figures"],
        },
    }
]

FORM_RENDERER = "warm.forms.Renderer"

# WhiteNoise serves the files from where they are installed, so there is no collectstatic step.
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "calculator"
LOGOUT_REDIRECT_URL = "calculator"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]

LANGUAGE_CODE = "en-us"
USE_I18N = False
TIME_ZONE = env.str("WARM_TIME_ZONE", default="UTC")

DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 1024 * 1024
# The calculator posts one field for each material, pathway and alternative.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 100_000

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["warm.accounts.authentication.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["warm.accounts.authentication.IsMember"],
    "DEFAULT_PARSER_CLASSES": ["warm.api.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["warm.api.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "warm.api.Pagination",
    "DEFAULT_SCHEMA_CLASS": "warm.schema.AutoSchema",
    "EXCEPTION_HANDLER": "warm.api.exception_handler",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
    "URL_FORMAT_OVERRIDE": None,
}

SPECTACULAR_SETTINGS = {
    "TITLE": "Warm API",
    "DESCRIPTION": (
        "Compare ways of handling waste by their greenhouse gas emissions. "
        "Calculations and published factors need no token; "
        "for the rest, send `Authorization: Token ...`."
    ),
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
}

CELERY_BROKER_URL, CELERY_BROKER_TRANSPORT, CELERY_BROKER_TRANSPORT_OPTIONS = environment.broker(DATA_DIR)
CELERY_ACCEPT_CONTENT = ["json"]
CELERY_TASK_SERIALIZER = "json"
# The state of work lives in the database, which is also where lost messages are noticed.
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CHANNEL_ERROR_RETRY = True
# A worker process fetches nothing while it runs a task, so it needs no limit. With one, an acknowledgement
# that fails while Redis is down would hold its place for good, and the worker would never fetch again.
CELERY_WORKER_PREFETCH_MULTIPLIER = 0
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
UPKEEP_SECONDS = env.float("WARM_UPKEEP_SECONDS", default=2.0)
HEARTBEAT_FILE = env.str("WARM_HEARTBEAT_FILE", default="")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"console": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
}
