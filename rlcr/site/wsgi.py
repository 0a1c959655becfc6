import os

from django.core.wsgi import get_wsgi_application

from rlcr.site.memory import collect_seldom

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "rlcr.site.settings")
collect_seldom()
application = get_wsgi_application()
