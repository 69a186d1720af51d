"""Django's settings. What differs between installations comes from the environment."""

from datetime import timedelta

import django_stubs_ext

from warm import environment
from warm.environment import env, flag, whole_number

django_stubs_ext.monkeypatch()

PRODUCTION = environment.is_production()
DATA_DIR = environment.data_dir()
FIXTURES_DIR = environment.bundled("fixtures")
SECRET_KEY = environment.secret_key(DATA_DIR)
DEBUG = flag("WARM_DEBUG", False)
PUBLIC_URL = environment.public_url()
ALLOWED_HOSTS = environment.allowed_hosts(PUBLIC_URL)
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = PUBLIC_URL.startswith("https:")
# Warm does not speak TLS itself, so an https address means that a proxy stands in front.
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if SESSION_COOKIE_SECURE else None
TRUSTED_PROXIES = whole_number("WARM_PROXIES", int(SESSION_COOKIE_SECURE))
SECURE_SSL_REDIRECT = SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = PRODUCTION
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if PRODUCTION else 0
# Health checks do not come through the proxy.
SECURE_REDIRECT_EXEMPT = ["^healthz$"]
CSRF_FAILURE_VIEW = "warm.errors.stale_form"
DATABASES = {"default": environment.database(DATA_DIR)}
# For API requests and commands that name no set. Another value changes what they mean.
DEFAULT_FACTOR_SET = env.str("WARM_DEFAULT_FACTOR_SET", default="").strip() or "warm-16"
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
    "axes",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "simple_history",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "warm.protection.content_policy.content_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "warm.logs.request_log",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "warm.protection.middleware.limits",
    "simple_history.middleware.HistoryRequestMiddleware",
    "axes.middleware.AxesMiddleware",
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
            "builtins": ["warm.templatetags.figures", "warm.documents.html", "factors.templatetags.labels"],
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
        "script-src": ["'self'"],
        "style-src": ["'self'"],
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

# How long a deleted scenario can be brought back; 0 is for ever.
DELETED_DAYS = whole_number("WARM_DELETED_DAYS", 30, most=36_500)
# From a session's last change. Unsaved drafts are kept in it, and go with it.
SESSION_COOKIE_AGE = 14 * 24 * 3600

SIGN_UP = flag("WARM_SIGN_UP", True)
PASSWORD_RESET_TIMEOUT = 24 * 3600
vars().update(environment.mail())
SENDS_MAIL = "EMAIL_BACKEND" in vars()
DEFAULT_FROM_EMAIL = env.str("WARM_EMAIL_FROM", default="warm@localhost")
EMAIL_TIMEOUT = 10

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
LOCKOUT_MINUTES = whole_number("WARM_LOCKOUT_MINUTES", 15)
AXES_FAILURE_LIMIT = whole_number("WARM_LOCKOUT_ATTEMPTS", 5)
AXES_COOLOFF_TIME = timedelta(minutes=LOCKOUT_MINUTES)
# The pair, so that a stranger cannot lock a user out, nor one user a whole office.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_CLIENT_IP_CALLABLE = "warm.protection.clients.address"
AXES_LOCKOUT_CALLABLE = "warm.errors.locked_out"
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = AXES_VERBOSE = False

# Requests a minute; 0 is no limit. Each view declares which it counts against.
RATE_LIMITS = {
    kind: whole_number(f"WARM_RATE_{kind.upper()}", default)
    for kind, default in {"anonymous": 6000, "user": 12000, "files": 120, "account": 60}.items()
}
RATE_USER_CALLABLE = "warm.accounts.authentication.user_id"

LANGUAGE_CODE = "en-us"
USE_I18N = False
TIME_ZONE = environment.time_zone()

DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 1024 * 1024
MOST_UPLOAD_BYTES = whole_number("WARM_MOST_REQUEST_MB", 250) * 1024 * 1024
# A client is dropped once it is this many seconds behind the slowest pace.
CLIENT_SECONDS = whole_number("WARM_CLIENT_SECONDS", 20, least=1, most=3600)
SLOWEST_BYTES_A_SECOND = 1000
# The calculator posts one field for each material, pathway and alternative.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 100_000

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["warm.accounts.authentication.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["warm.accounts.authentication.IsMember"],
    "DEFAULT_PARSER_CLASSES": ["warm.api.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["warm.api.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "warm.api.Pagination",
    "DEFAULT_SCHEMA_CLASS": "warm.schema.AutoSchema",
    # OPTIONS would describe a serializer, and the routes have none. The schema describes them.
    "DEFAULT_METADATA_CLASS": None,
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
# Celery takes its one address straight from the environment, but these two from here.
CELERY_BROKER_READ_URL = CELERY_BROKER_WRITE_URL = CELERY_BROKER_URL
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
WORKER_NICENESS = whole_number("WARM_WORKER_NICENESS", 10, least=-20)
HEARTBEAT_FILE = env.str("WARM_HEARTBEAT_FILE", default="")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"class": "warm.logs.JsonFormatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        # Its warnings repeat what the request log says of each 4xx.
        "django.request": {"level": "ERROR"},
        "warm.requests": {"level": "INFO" if flag("WARM_REQUEST_LOG", PRODUCTION) else "WARNING"},
    },
}
