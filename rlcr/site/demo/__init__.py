"""Plays the demo's story: each app's scenes, in time order, through the real actions."""

from django.utils import timezone

from rlcr.cases.simulation import move_clock
from rlcr.cases.story import Story
from rlcr.clock.actions import fix_mode
from rlcr.rules.pacific import day_of
from rlcr.site.demo import market
from rlcr.site.discovery import modules_named


def play() -> Story:
    fix_mode(simulation=True)
    story = Story(near=day_of(timezone.now()))
    market.load(story)
    for module in modules_named("demo"):
        module.tell(story)
    for moment, scene in story.scenes():
        move_clock(moment, by=story.admin)
        scene()
    move_clock(story.opening, by=story.admin, running=True)
    return story
