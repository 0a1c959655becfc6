from rlcr.desk.models.calendar import Subscription
from rlcr.desk.models.feed import FeedItem, FeedRound
from rlcr.desk.models.search import FileText, Words
from rlcr.desk.models.views import SavedView

__all__ = ["FeedItem", "FeedRound", "FileText", "SavedView", "Subscription", "Words"]
