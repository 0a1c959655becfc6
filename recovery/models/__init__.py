from recovery.models.claim import Claim
from recovery.models.reminders import ReminderRound
from recovery.models.settlements import SentCorrection, SettlementsFile

__all__ = ["Claim", "ReminderRound", "SentCorrection", "SettlementsFile"]
