"""The demo's cast and script, all made up. An app's `demo.tell(story)` adds its scenes."""

from collections.abc import Callable, Iterator
from datetime import date, datetime, time
from heapq import heappop, heappush
from itertools import count

from django.contrib.auth.hashers import make_password

from rlcr.accounts.models import SC, Membership, Role, User
from rlcr.rules.business_days import BusinessCalendar
from rlcr.rules.pacific import instant

PASSWORD = "rlcr-demo"
Scene = Callable[[], object]


class Story:
    def __init__(self, near: date) -> None:
        self.today = BusinessCalendar().on_or_before(near)
        self.opening = self.moment(0, "07:20")  # When the visitor walks in.
        self.cast: list[User] = []
        self._script: list[tuple[datetime, int, Scene]] = []
        self._order = count()
        self._password = make_password(PASSWORD)  # Hashed once, because hashing is slow on purpose.

        self.abc = SC.objects.create(scid="ABC", name="ABC Power (made up)")
        self.xyz = SC.objects.create(scid="XYZ", name="XYZ Energy (made up)")
        self.abc_trader = self.user(Role.SUBMITTER, self.abc)
        self.abc_viewer = self.user(Role.VIEWER, self.abc)
        self.xyz_trader = self.user(Role.SUBMITTER, self.xyz)
        self.monitor = self.user(Role.MONITOR)
        self.reviewer = self.user(Role.REVIEWER)
        self.manager = self.user(Role.MANAGER)
        self.admin = self.user(Role.ADMIN)

    def user(self, role: Role, sc: SC | None = None) -> User:
        """Add someone to the cast."""
        side = sc.scid if sc else "ISO"
        user = User.objects.create(
            email=f"{role}@{side.lower()}.example",
            name=f"{side} {'trader' if role == Role.SUBMITTER else role}",
            iso_role="" if sc else role,
            password=self._password,
        )
        if sc:
            Membership.objects.create(user=user, sc=sc, role=role)
        self.cast.append(user)
        return user

    def day(self, business_days: int) -> date:
        """`day(-3)` is three business days before today."""
        return BusinessCalendar().add(self.today, business_days)

    def moment(self, business_days: int, wall_time: str) -> datetime:
        """`moment(-3, "07:45")` is that Pacific time on `day(-3)`."""
        return instant(self.day(business_days), time.fromisoformat(wall_time))

    def at(self, moment: datetime, scene: Scene) -> None:
        """Have a scene played with the clock at `moment`. A scene may add later ones."""
        if moment > self.opening:
            raise ValueError(f"A scene at {moment} would come after the story's opening, {self.opening}.")
        heappush(self._script, (moment, next(self._order), scene))

    def scenes(self) -> Iterator[tuple[datetime, Scene]]:
        """In time order; scenes of one moment in the order added."""
        while self._script:
            moment, _, scene = heappop(self._script)
            yield moment, scene
