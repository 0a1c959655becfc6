from datetime import date

import pytest

from rlcr.cases.story import Story


@pytest.fixture
def story(db):
    return Story(near=date(2019, 9, 2))  # Labor Day


def test_today_is_the_last_business_day(story):
    assert (story.today, story.day(-1)) == (date(2019, 8, 30), date(2019, 8, 29))


def test_scenes_play_in_time_order_and_may_add_later_ones(story):
    played = []
    story.at(story.moment(0, "07:00"), lambda: played.append("last"))
    story.at(
        story.moment(-2, "07:00"), lambda: story.at(story.moment(-1, "09:00"), lambda: played.append("added"))
    )
    story.at(story.moment(-2, "07:00"), lambda: played.append("first"))
    for _, scene in story.scenes():
        scene()
    assert played == ["first", "added", "last"]


def test_no_scene_comes_after_the_opening(story):
    with pytest.raises(ValueError, match="after the story's opening"):
        story.at(story.moment(0, "07:21"), print)
