from rlcr.changes.levels import urls as levels
from rlcr.changes.manual import urls as manual

app_name = "changes"
urlpatterns = [
    *manual.urlpatterns,
    *levels.urlpatterns,
]
