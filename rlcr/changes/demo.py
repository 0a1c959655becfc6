from rlcr.cases.story import Plot, Story
from rlcr.changes.automated import demo as automated
from rlcr.changes.manual import demo as manual


def plots(story: Story) -> list[Plot]:
    told = (automated.at_the_threshold, automated.this_week, manual.history, manual.this_morning)
    return [plot(story) for plot in told]
