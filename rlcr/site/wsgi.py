import gc
import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "rlcr.site.settings")
gc.set_threshold(20_000)  # As the command does: a page makes many objects and little garbage.
application = get_wsgi_application()
