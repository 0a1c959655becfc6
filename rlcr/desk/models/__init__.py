from rlcr.desk.models.search import FileText, Words
from rlcr.desk.models.views import SavedView

__all__ = ["FileText", "SavedView", "Words"]
